/** One open size: its place among the scenarios, and the controls that move it. */

import { call, messageOf } from "./api.js";
import { button, chip, grouped, make, muted, setText } from "./dom.js";
import { Query } from "./query.js";
import { scenarioView, sheetView } from "./views.js";

/** @import { Command, Page, Size, Stage } from "./api.js" */

/** @typedef {{run: string, index: number, isSheet: boolean}} Place */

const SHEET = 12;
/** Searches shorter than this many seconds pass without a progress line. */
const PATIENCE = 0.4;
const FORMATS = { "": "Download", xml: "Alloy XML", dot: "Graphviz DOT", svg: "SVG" };

export class Pane {
  query = new Query();
  /** Rises with each move, so that the answer to an earlier one is dropped. */
  #turn = 0;
  #failure = "";
  #command;
  #size;
  #onchange;

  #previous = button("←", () => this.step(-1), "Previous");
  #next = button("→", () => this.step(1), "Next");
  #number = make("input", { type: "number", min: "1", onchange: () => this.#jump() });
  #total = muted("");
  #count = button("Count all", () => this.#act("count"));
  #leader = make("span", { className: "leader" });
  #sheet = button("Contact sheet", () => this.toggleSheet());
  #table = Object.assign(button("Table", () => this.toggleTable()), { ariaPressed: "true" });
  #formats = make(
    "select",
    { ariaLabel: "Download", onchange: () => this.#download() },
    ...Object.entries(FORMATS).map(([value, text]) => make("option", { value, hidden: !value }, text)),
  );
  #message = make("span", {});
  #cancel = button("Cancel", () => this.cancel());
  #resume = button("Continue", () => this.show());
  #status = make("div", { className: "bar status" }, this.#message, this.#cancel, this.#resume);
  #body = make("div", { className: "body" });

  /**
   * @param {Command} command
   * @param {Size} size
   * @param {Place} place Updated as the pane moves.
   * @param {{onchange: () => void, onclose: () => void}} listeners
   */
  constructor(command, size, place, { onchange, onclose }) {
    this.#command = command;
    this.#size = size;
    this.#onchange = onchange;
    this.place = place;
    /** @type {Stage} */
    this.stage = { command: command.key, size: size.size };
    const title = make("h2", { className: "grow" }, `Size ${size.size}`, muted(` of ${command.name}`));
    const views = [this.#sheet, this.#table, this.#formats, button("✕", onclose, "Close")];
    const steps = [this.#previous, this.#next, this.#number, this.#total, this.#count];
    this.element = make(
      "section",
      { className: "pane", tabIndex: -1, ariaLabel: `Size ${size.size} of ${command.name}` },
      make("div", { className: "bar" }, title, ...views),
      make("div", { className: "bar steps" }, ...steps, make("span", { className: "grow" }), this.#leader),
      this.#status,
      this.#body,
      this.query.element,
    );
  }

  get isEmpty() {
    return this.#size.complete && this.#size.found === 0;
  }

  /** The number of scenarios on show at once. */
  get #stride() {
    return this.place.isSheet ? SHEET : 1;
  }

  /** The first scenario on show. */
  get #first() {
    return this.place.index - (this.place.index % this.#stride);
  }

  /**
   * Takes in what the server knows now.
   * @param {Command} command
   * @param {Size} size
   * @param {boolean} isNewVersion Whether the model or its settings changed.
   */
  update(command, size, isNewVersion) {
    this.#command = command;
    this.#size = size;
    if (isNewVersion) void this.show(size.run !== this.place.run);
    else this.#drawControls();
  }

  /** @param {1 | -1} direction */
  step(direction) {
    if ((direction < 0 ? this.#previous : this.#next).disabled) return;
    this.#go(this.#first + direction * this.#stride);
  }

  toggleSheet() {
    this.place.isSheet = !this.place.isSheet;
    void this.show();
  }

  toggleTable() {
    this.#table.ariaPressed = String(!this.element.classList.toggle("untabled"));
  }

  cancel() {
    void this.#act("cancel");
  }

  close() {
    this.#turn++;
    this.element.remove();
    void this.#act("close");
  }

  /**
   * Fetches and draws what belongs at the pane's place.
   * @param {boolean} resume Whether to take up a search that was cancelled.
   */
  async show(resume = true) {
    const turn = ++this.#turn;
    this.#failure = "";
    this.#body.classList.add("stale");
    if (this.place.run !== this.#size.run) Object.assign(this.place, { run: this.#size.run, index: 0 });
    this.#drawPlace();
    try {
      const request = { ...this.stage, from: this.#first, count: this.#stride };
      let page = await call("scenarios", { ...request, resume });
      while (turn === this.#turn && page.state === "waiting") {
        page = await call("scenarios", { ...request, resume: false });
      }
      if (turn === this.#turn) this.#draw(page);
    } catch (error) {
      if (turn === this.#turn) this.#fail(error);
    }
  }

  /** @param {Page} page */
  #draw({ state, scenarios, size }) {
    this.#size = size;
    const [first] = scenarios;
    if (!first && size.complete && this.#first >= size.found && size.found > 0) return this.#go(size.found - 1);

    const single = this.place.isSheet ? undefined : first;
    const noun = this.#command.kind === "check" ? "counterexample" : "scenario";
    const pick = (/** @type {number} */ index) => {
      this.place.isSheet = false;
      this.#go(index);
      this.element.focus();
    };
    if (single) this.#body.replaceChildren(scenarioView(single));
    else if (first) this.#body.replaceChildren(sheetView(scenarios, pick));
    else this.#body.replaceChildren(make("p", {}, state === "ready" ? `There is no ${noun} of this size.` : ""));
    this.#body.classList.remove("stale");
    this.#leader.replaceChildren(...(single?.leader ? [muted("size from "), chip(single.leader)] : []));
    this.#formats.hidden = this.#table.hidden = !single;
    this.query.follow(single ? { ...this.stage, index: single.index } : null);
    this.#drawControls();
    this.#onchange();
  }

  #drawPlace() {
    this.#number.value = String(this.#first / this.#stride + 1);
    this.#number.ariaLabel = this.place.isSheet ? "Page" : "Scenario number";
    this.#sheet.ariaPressed = String(this.place.isSheet);
    this.#drawControls();
  }

  #drawControls() {
    const { found, complete, seconds, counting, stopped } = this.#size;
    const pages = Math.ceil(found / this.#stride);
    const unit = !this.place.isSheet ? "" : pages === 1 && complete ? " page" : " pages";
    setText(this.#total, found > 0 ? `of ${grouped(pages)}${complete ? "" : "+"}${unit}` : "");
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = complete && this.#first + this.#stride >= found;
    this.#number.hidden = this.isEmpty;
    this.#count.hidden = complete || counting;

    const isSlow = seconds !== null && seconds >= PATIENCE;
    const progress = `${counting ? "Counting" : "Searching"} for ${Math.floor(seconds ?? 0)} s, ${grouped(found)} found`;
    const message = this.#failure || (isSlow ? progress : (stopped ?? ""));
    setText(this.#message, message);
    this.#message.className = isSlow && !this.#failure ? "progress grow" : "problem grow";
    this.#status.hidden = !message;
    this.#cancel.hidden = !isSlow;
    this.#resume.hidden = isSlow;
  }

  /** @param {number} index */
  #go(index) {
    this.place.index = index;
    void this.show();
  }

  #jump() {
    const number = Math.min(Math.max(1, Math.floor(Number(this.#number.value))), 1e12);
    this.#go((number - 1) * this.#stride);
  }

  /** @param {"count" | "cancel" | "close"} action */
  async #act(action) {
    try {
      this.#size = await call(action, this.stage);
      this.#drawControls();
    } catch (error) {
      this.#fail(error);
    }
  }

  async #download() {
    const format = this.#formats.value;
    this.#formats.value = "";
    this.element.focus();
    try {
      const { name, text } = await call("download", { ...this.stage, index: this.place.index, format });
      const href = URL.createObjectURL(new Blob([text]));
      make("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#failure = messageOf(error);
    this.#drawControls();
  }
}
