/** One open size, length or detour: its place among the scenarios, and the controls that move it. */

import { call, messageOf } from "./api.js";
import { button, grouped, make, muted, save, setText } from "./dom.js";
import { outcome } from "./errand.js";
import { Film } from "./film.js";
import { Query } from "./query.js";
import { Status } from "./status.js";
import { Toolbar, titleOf } from "./toolbar.js";
import { sheetView } from "./views.js";

/** @import { Command, Fork, Marked, Page, Scenario, Size, Stage, Target } from "./api.js" */

/**
 * @typedef {object} Place
 * @property {string} run
 * @property {number} index
 * @property {boolean} isSheet
 * @property {number} time The chosen state.
 * @property {string} [projection]
 * @property {boolean} [compare]
 * @property {number | undefined} [errand] Its scenario is on show in place of the listing's.
 *
 * @typedef {{onchange: () => void, onclose: () => void, onwhy: () => void, ondetour: (size: Size) => void}} Listeners
 */

const SHEET = 12;

export class Pane {
  query = new Query();
  /** @type {Film | undefined} The scenario on show. */
  film;
  /** Rises with each move, so that the answer to an earlier one is dropped. */
  #turn = 0;
  #command;
  #size;
  #listeners;
  #toolbar;

  #previous = button("←", () => this.step(-1), "Previous");
  #next = button("→", () => this.step(1), "Next");
  #noun = make("span", {});
  #number = make("input", { type: "number", min: "1", onchange: () => this.#jump() });
  #total = muted("");
  #count = button("Count all", () => this.#act("count"));
  #samples = button("Samples", () => this.#detour(call("sample", this.stage)));
  #pager = make("span", { className: "pager" });
  #back = Object.assign(button("Back to the list", () => this.#go(this.place.index)), { hidden: true });
  #finding = make("span", {});
  #status = new Status(() => this.cancel(), () => void this.show());
  #body = make("div", { className: "body" });

  /**
   * @param {Command} command
   * @param {Size} size
   * @param {Place} place Updated as the pane moves.
   * @param {Listeners} listeners
   */
  constructor(command, size, place, listeners) {
    this.#command = command;
    this.#size = size;
    this.#listeners = listeners;
    this.place = place;
    /** @type {Stage} */
    this.stage = { command: command.key, size: size.size, steps: size.steps, detour: size.detour };
    this.#toolbar = new Toolbar(command, size, {
      onproject: (projection) => this.#view({ projection, time: 0 }),
      ondownload: (format) => void this.#download(format),
      onsheet: () => this.toggleSheet(),
      ontable: () => this.toggleTable(),
      oncompare: () => this.toggleComparison(),
      onclose: listeners.onclose,
    });
    this.#pager.append(this.#previous, this.#next, this.#noun, this.#number, this.#total, this.#count, this.#samples);
    this.element = make(
      "section",
      { className: "pane", tabIndex: -1, ariaLabel: `${titleOf(size)} of ${command.name}` },
      this.#toolbar.heading,
      make("div", { className: "bar steps" }, this.#pager, this.#back, this.#finding, this.#toolbar.views),
      this.#status.element,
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
    this.#view({ isSheet: !this.place.isSheet, errand: undefined });
  }

  toggleTable() {
    this.#toolbar.table.ariaPressed = String(!this.element.classList.toggle("untabled"));
  }

  toggleComparison() {
    if (this.film?.scenario.previous) this.#view({ compare: !this.film.scenario.compared });
  }

  /**
   * Shows the scenario that an errand has found.
   * @param {number} errand
   * @param {number} time
   */
  visit(errand, time) {
    this.#view({ errand, time, isSheet: false });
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
        this.#status.search = report;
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
    if (this.#status.search) this.#begin();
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
      const { errand, projection, compare } = this.place;
      // An errand does not outlive its version of the model.
      const found = errand && (await outcome({ ...this.stage, projection }, errand).catch(() => null));
      if (turn !== this.#turn) return;
      if (found && found.scenario) return this.#drawScenario(found.scenario, [found.message, ...found.caveats]);
      this.place.errand = undefined;
      const request = { ...this.stage, projection, compare, from: this.#first, count: this.#stride };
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
    Object.assign(this.#status, { failure: "", search: undefined });
    return ++this.#turn;
  }

  /** @param {Page} page */
  #draw({ state, scenarios, size }) {
    this.#size = size;
    const [first] = scenarios;
    if (!first && size.complete && this.#first >= size.found && size.found > 0) return this.#go(size.found - 1);
    if (first && !this.place.isSheet) return this.#drawScenario(first, []);

    const what = { guided: " that keeps and changes these", samples: "" }[String(size.kind)];
    const extent = size.steps === null ? " of this size" : " of this size and length";
    const why = size.kind === null ? [button("Why?", this.#listeners.onwhy)] : [];
    const none = state === "ready" ? [make("p", {}, `There is no ${this.#kind}${what ?? extent}.`), ...why] : [];
    const pick = (/** @type {number} */ index) => this.#view({ index, isSheet: false, time: 0 });
    this.film = undefined;
    this.query.follow(null);
    this.#fill(first ? sheetView(scenarios, pick, size.kind) : make("div", { className: "none" }, ...none), first, []);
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
    const onguide = (/** @type {Marked[]} */ marks) => void this.#detour(call("guide", { ...this.#target, marks }));
    const film = (this.film = new Film(scenario, { onmove, onguide, onfork: (fork) => void this.fork(fork) }));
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
    this.#finding.textContent = finding.join(" ");
    this.#pager.hidden = finding.length > 0;
    this.#back.hidden = finding.length === 0;
    this.#toolbar.draw(this.#command, scenario, this.place.isSheet);
    this.#drawControls();
    this.#listeners.onchange();
  }

  #drawPlace() {
    this.#noun.textContent = this.place.isSheet ? "Page" : this.#kind.replace(/^./, (first) => first.toUpperCase());
    this.#number.value = String(this.#first / this.#stride + 1);
    this.#number.ariaLabel = this.place.isSheet ? "Page" : "Scenario number";
    this.#drawControls();
  }

  #drawControls() {
    const { found, complete, counting, kind } = this.#size;
    const pages = Math.ceil(found / this.#stride);
    const unit = !this.place.isSheet ? "" : pages === 1 && complete ? " page" : " pages";
    setText(this.#total, found > 0 ? `of ${grouped(pages)}${complete ? "" : "+"}${unit}` : "");
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = complete && this.#first + this.#stride >= found;
    this.#number.hidden = this.#noun.hidden = complete && found === 0;
    this.#count.hidden = complete || counting || (kind !== null && kind !== "guided");
    this.#samples.hidden = kind !== null || (complete && found <= SHEET);
    this.#status.draw(this.#size, this.film !== undefined);
  }

  /** @param {number} index */
  #go(index) {
    Object.assign(this.place, { index, errand: undefined, time: 0 });
    void this.show();
  }

  /** @param {Partial<Place>} change */
  #view(change) {
    Object.assign(this.place, change);
    this.element.focus();
    void this.show();
  }

  #jump() {
    const number = Math.min(Math.max(1, Math.floor(Number(this.#number.value))), 1e12);
    this.#go((number - 1) * this.#stride);
  }

  /** @param {Promise<Size>} started */
  #detour(started) {
    return started.then(this.#listeners.ondetour, (error) => this.#fail(error));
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

  /** @param {string} format */
  #download(format) {
    this.element.focus();
    return call("download", { ...this.#target, format }).then(save, (error) => this.#fail(error));
  }

  /** @param {unknown} error */
  #fail(error) {
    Object.assign(this.#status, { failure: messageOf(error), search: undefined });
    this.#drawControls();
  }
}
