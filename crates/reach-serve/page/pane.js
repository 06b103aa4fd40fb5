/** One open size or length: its place among the scenarios, and the controls that move it. */

import { call, messageOf } from "./api.js";
import { button, chip, grouped, make, muted, setText } from "./dom.js";
import { outcome, waiting } from "./errand.js";
import { Film } from "./film.js";
import { Query } from "./query.js";
import { sheetView } from "./views.js";

/** @import { Command, Fork, Page, Report, Scenario, Size, Stage, Target } from "./api.js" */

/**
 * @typedef {object} Place
 * @property {string} run
 * @property {number} index
 * @property {boolean} isSheet
 * @property {number} time The chosen state.
 * @property {string} [projection]
 * @property {number | undefined} [errand] Its scenario is on show in place of the listing's.
 */

const SHEET = 12;
/** Searches shorter than this many seconds pass without a progress line. */
const PATIENCE = 0.4;
const FORMATS = { "": "Download", xml: "Alloy XML", dot: "Graphviz DOT", svg: "SVG" };

export class Pane {
  query = new Query();
  /** @type {Film | undefined} The scenario on show. */
  film;
  /** @type {Report | undefined} The search for a branch, while it is slow. */
  #search;
  /** Rises with each move, so that the answer to an earlier one is dropped. */
  #turn = 0;
  #failure = "";
  #command;
  #size;
  #listeners;

  #previous = button("←", () => this.step(-1), "Previous");
  #next = button("→", () => this.step(1), "Next");
  #number = make("input", { type: "number", min: "1", onchange: () => this.#jump() });
  #total = muted("");
  #count = button("Count all", () => this.#act("count"));
  #finding = make("span", { className: "finding grow" });
  #noun = make("span", {});
  #pager = make("span", { className: "pager" }, this.#previous, this.#next, this.#noun, this.#number, this.#total, this.#count);
  #back = Object.assign(button("Back to the list", () => this.#go(this.place.index)), { hidden: true });
  #projection = make("select", { ariaLabel: "Projection", hidden: true, onchange: () => this.#project() });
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
   * @param {{onchange: () => void, onclose: () => void, onwhy: () => void}} listeners
   */
  constructor(command, size, place, listeners) {
    this.#command = command;
    this.#size = size;
    this.#listeners = listeners;
    this.place = place;
    /** @type {Stage} */
    this.stage = { command: command.key, size: size.size, steps: size.steps };
    const length = size.steps === null ? "" : `, ${size.steps} ${size.steps === 1 ? "step" : "steps"}`;
    const title = make("h2", { className: "grow" }, `Size ${size.size}${length}`, muted(` of ${command.kind} ${command.name}`));
    const views = [this.#projection, this.#sheet, this.#table, this.#formats, button("✕", listeners.onclose, "Close")];
    this.element = make(
      "section",
      { className: "pane", tabIndex: -1, ariaLabel: `Size ${size.size}${length} of ${command.name}` },
      make("div", { className: "bar" }, title, ...views),
      make("div", { className: "bar steps" }, this.#pager, this.#back, this.#finding, this.#leader),
      this.#status,
      this.#body,
      this.query.element,
    );
  }

  /** @returns {Target} */
  get #target() {
    const { index, errand, projection } = this.place;
    return { ...this.stage, index, errand, projection };
  }

  get #kind() {
    return this.#command.kind === "check" ? "counterexample" : "scenario";
  }

  get #isEmpty() {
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
    if (this.place.errand !== undefined) return this.#go(this.place.index);
    if ((direction < 0 ? this.#previous : this.#next).disabled) return;
    this.#go(this.#first + direction * this.#stride);
  }

  toggleSheet() {
    Object.assign(this.place, { isSheet: !this.place.isSheet, errand: undefined });
    void this.show();
  }

  toggleTable() {
    this.#table.ariaPressed = String(!this.element.classList.toggle("untabled"));
  }

  /**
   * Shows the scenario that an errand has found.
   * @param {number} errand
   * @param {number} time
   */
  visit(errand, time) {
    Object.assign(this.place, { errand, time, isSheet: false });
    void this.show();
  }

  /**
   * Shows a trace that parts from this one, at the state where it does.
   * @param {Fork} fork
   */
  async fork(fork) {
    if (!this.film?.isTrace) return;
    const turn = this.#begin();
    try {
      const { errand } = await call("branch", { ...this.#target, ...fork });
      const found = await outcome(this.stage, errand, (report) => {
        if (turn !== this.#turn) return void call("abandon", { ...this.stage, errand }).catch(() => {});
        this.#search = report;
        this.#drawControls();
      });
      if (turn !== this.#turn) return;
      if (found.scenario) this.visit(errand, "state" in fork ? fork.state : 0);
      else this.#fail(found.message);
    } catch (error) {
      if (turn === this.#turn) this.#fail(error);
    }
  }

  cancel() {
    if (this.#search) this.#begin();
    void this.#act("cancel");
  }

  close() {
    this.#begin();
    this.element.remove();
    void this.#act("close");
  }

  /**
   * Fetches and draws what belongs at the pane's place.
   * @param {boolean} resume Whether to take up a search that was cancelled.
   */
  async show(resume = true) {
    const turn = this.#begin();
    this.#body.classList.add("stale");
    if (this.place.run !== this.#size.run) Object.assign(this.place, { run: this.#size.run, index: 0 });
    this.#drawPlace();
    try {
      const { errand, projection } = this.place;
      // An errand does not outlive its version of the model.
      const found = errand && (await outcome({ ...this.stage, projection }, errand).catch(() => null));
      if (turn !== this.#turn) return;
      if (found && found.scenario) return this.#drawScenario(found.scenario, [found.message, ...found.caveats]);
      this.place.errand = undefined;
      const request = { ...this.stage, projection, from: this.#first, count: this.#stride };
      let page = await call("scenarios", { ...request, resume });
      while (turn === this.#turn && page.state === "waiting") {
        page = await call("scenarios", { ...request, resume: false });
      }
      if (turn === this.#turn) this.#draw(page);
    } catch (error) {
      if (turn === this.#turn) this.#fail(error);
    }
  }

  /** Drops the answers to whatever was asked before. */
  #begin() {
    this.#failure = "";
    this.#search = undefined;
    return ++this.#turn;
  }

  /** @param {Page} page */
  #draw({ state, scenarios, size }) {
    this.#size = size;
    const [first] = scenarios;
    if (!first && size.complete && this.#first >= size.found && size.found > 0) return this.#go(size.found - 1);

    if (first && !this.place.isSheet) return this.#drawScenario(first, []);

    const pick = (/** @type {number} */ index) => {
      this.place.isSheet = false;
      this.#go(index);
      this.element.focus();
    };
    const what = size.steps === null ? "size" : "size and length";
    const why = button("Why?", this.#listeners.onwhy);
    const none = state === "ready" ? [make("p", {}, `There is no ${this.#kind} of this ${what}.`), why] : [];
    this.film = undefined;
    this.query.follow(null);
    this.#fill(first ? sheetView(scenarios, pick) : make("div", { className: "none" }, ...none), first, []);
  }

  /**
   * @param {Scenario} scenario
   * @param {string[]} finding What an errand says of it.
   */
  #drawScenario(scenario, finding) {
    const onmove = () => {
      this.place.time = film.time;
      this.query.follow({ ...this.#target, time: film.time });
    };
    const film = (this.film = new Film(scenario, { onmove, onfork: (fork) => void this.fork(fork) }));
    this.#fill(film.element, scenario, finding);
    film.show(this.place.time);
  }

  /**
   * @param {HTMLElement} content
   * @param {Scenario | undefined} scenario The first on show.
   * @param {string[]} finding
   */
  #fill(content, scenario, finding) {
    this.#body.replaceChildren(content);
    this.#body.classList.remove("stale");
    const leader = this.film && scenario?.leader;
    this.#leader.replaceChildren(...(leader ? [muted("size from "), chip(leader)] : []));
    this.#formats.hidden = this.#table.hidden = !this.film;
    this.#finding.textContent = finding.join(" ");
    this.#pager.hidden = finding.length > 0;
    this.#back.hidden = finding.length === 0;

    const { projections } = this.#command;
    const options = projections.map((name) => make("option", { value: name }, `By ${name}`));
    this.#projection.replaceChildren(make("option", { value: "" }, "Whole"), ...options);
    this.#projection.value = scenario?.projection ?? "";
    this.#projection.hidden = !scenario || projections.length === 0;
    this.#drawControls();
    this.#listeners.onchange();
  }

  #drawPlace() {
    this.#noun.textContent = this.place.isSheet ? "Page" : this.#kind.replace(/^./, (first) => first.toUpperCase());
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
    this.#number.hidden = this.#noun.hidden = this.#isEmpty;
    this.#count.hidden = complete || counting;

    const isSlow = this.#search !== undefined || (seconds !== null && seconds >= PATIENCE);
    const progress = this.#search
      ? waiting(this.#search)
      : `${counting ? "Counting" : "Searching"} for ${Math.floor(seconds ?? 0)} s, ${grouped(found)} found`;
    const message = this.#failure || (isSlow ? progress : (stopped ?? ""));
    setText(this.#message, message);
    this.#message.className = isSlow && !this.#failure ? "progress grow" : "problem grow";
    this.#status.hidden = !message;
    this.#cancel.hidden = !isSlow;
    this.#resume.hidden = isSlow || (stopped === null && this.film !== undefined);
  }

  /** @param {number} index */
  #go(index) {
    Object.assign(this.place, { index, errand: undefined, time: 0 });
    void this.show();
  }

  #project() {
    Object.assign(this.place, { projection: this.#projection.value, time: 0 });
    this.element.focus();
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
      const { name, text } = await call("download", { ...this.#target, format });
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
    this.#search = undefined;
    this.#drawControls();
  }
}
