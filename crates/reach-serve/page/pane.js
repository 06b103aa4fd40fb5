/** One open size, length or detour: its place among the scenarios, and what moves it. */

import { call, isOurs, messageOf } from "./api.js";
import { button, make, save } from "./dom.js";
import { outcome } from "./errand.js";
import { Film } from "./film.js";
import { looks } from "./looks.js";
import { Pager } from "./pager.js";
import { Query } from "./query.js";
import { Status } from "./status.js";
import { Toolbar, titleOf } from "./toolbar.js";
import { sheetView } from "./views.js";

/** @import { Command, Fork, Page, Scenario, Size, Stage, Target } from "./api.js" */
/** @import { Spot } from "./film.js" */

/**
 * @typedef {object} Place
 * @property {string} run
 * @property {number} index
 * @property {boolean} isSheet
 * @property {number | undefined} [errand] Its scenario is on show in place of the listing's.
 * @property {Spot} spot In the scenario on show.
 * @property {{errand: number | undefined, spot: Spot}[]} trail What was on show before each branch.
 * @property {string} [projection]
 * @property {boolean} [compare]
 * @property {boolean} [isUntabled]
 * @property {string} [query]
 *
 * @typedef {{onchange: () => void, onclose: () => void, onwhy: () => void, ondetour: (size: Size) => void}} Listeners
 */

/** The place at the start of a scenario of the listing. */
export function start() {
  return { errand: undefined, spot: { time: 0, marks: [] }, trail: [] };
}

export class Pane {
  /** @type {Film | undefined} The scenario on show. */
  film;
  /** Rises with each move, so that the answer to an earlier one is dropped. */
  #turn = 0;
  #command;
  #size;
  #place;
  #listeners;
  #toolbar;
  #pager;
  /** @type {Stage} */
  #stage;
  #back = Object.assign(button("Back to the list", () => this.#go(this.#place.index)), { hidden: true });
  #undo = Object.assign(button("Undo", () => this.undo()), { hidden: true });
  #finding = make("span", {});
  #status = new Status(() => this.cancel(), () => this.#resume());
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
    this.#place = place;
    this.#listeners = listeners;
    this.#stage = { command: command.key, size: size.size, steps: size.steps, detour: size.detour };
    this.query = new Query(place);
    this.#toolbar = new Toolbar(size, {
      onproject: (projection) => this.#view({ projection, spot: start().spot }),
      ondownload: (format) => void this.#download(format),
      onsheet: () => this.toggleSheet(),
      ontable: () => this.toggleTable(),
      oncompare: () => this.toggleComparison(),
      onclose: listeners.onclose,
    });
    this.#pager = new Pager(place, {
      ongo: (index) => this.#go(index),
      oncount: () => void this.#act("count"),
      onsample: () => void this.#detour(call("sample", this.#stage)),
    });
    const steps = [this.#pager.element, this.#back, this.#undo, this.#finding, this.#toolbar.views];
    this.element = make(
      "section",
      { className: "pane", tabIndex: -1 },
      this.#toolbar.heading,
      make("div", { className: "bar steps" }, ...steps),
      this.#status.element,
      this.#body,
      this.query.element,
    );
  }

  /** @returns {Target} */
  get #target() {
    const { index, errand, projection } = this.#place;
    return { ...this.#stage, index, errand, projection, looks: looks.chosen };
  }

  /** Whether this tab waits for a search or a count here. */
  get isBusy() {
    const isSearching = this.#size.seconds !== null && isOurs(this.#size);
    return isSearching || this.#status.search !== undefined;
  }

  /**
   * Takes in what the server knows now.
   * @param {Command} command
   * @param {Size} size
   */
  update(command, size) {
    const isNew = command.version !== this.#command.version;
    this.#command = command;
    this.#size = size;
    if (isNew) this.redraw();
    else this.#drawControls();
  }

  /** Shows the same place again. A search that was cancelled stays so. */
  redraw() {
    void this.#show(this.#size.unfinished !== "search");
  }

  /** @param {1 | -1} direction */
  step(direction) {
    if (this.#place.errand === undefined) this.#pager.step(direction);
    else this.#go(this.#place.index);
  }

  toggleSheet() {
    this.#view({ isSheet: !this.#place.isSheet, ...(this.#place.errand !== undefined && start()) });
  }

  toggleTable() {
    this.#place.isUntabled = !this.#place.isUntabled;
    this.#drawControls();
  }

  toggleComparison() {
    if (this.film?.scenario.previous) this.#view({ compare: !this.film.scenario.compared });
  }

  /**
   * Shows the scenario that an errand has found.
   * @param {number} errand
   */
  visit(errand) {
    this.#view({ ...start(), errand, isSheet: false });
  }

  /**
   * Shows a trace that parts from this one, at the last state that it keeps.
   * @param {Fork} fork
   */
  async fork(fork) {
    if (!this.film?.isTrace) return;
    const turn = this.#begin();
    try {
      const { errand } = await call("branch", { ...this.#target, ...fork });
      const found = await outcome(this.#stage, errand, (report) => {
        if (turn !== this.#turn) return void call("abandon", { ...this.#stage, errand }).catch(() => {});
        this.#status.search = report;
        this.#drawControls();
      });
      if (turn !== this.#turn) return;
      if (!found.scenario) return this.#fail(found.message);
      this.#place.trail.push({ errand: this.#place.errand, spot: this.#place.spot });
      this.#view({ errand, spot: { time: "state" in fork ? fork.state : 0, marks: [] } });
    } catch (error) {
      if (turn === this.#turn) this.#fail(error);
    }
  }

  /** Goes back to where the last branch was taken. */
  undo() {
    const earlier = this.#place.trail.pop();
    if (earlier) this.#view(earlier);
  }

  cancel() {
    if (this.#status.search) this.#begin();
    void this.#act("cancel");
  }

  /** @param {boolean} isGone Whether the server has dropped its run. */
  close(isGone) {
    this.#begin();
    this.element.remove();
    if (!isGone) void this.#act("close");
  }

  /**
   * Fetches and draws what belongs at the pane's place.
   * @param {boolean} resume Whether to take up a search that was cancelled.
   */
  async #show(resume) {
    const [turn, place] = [this.#begin(), this.#place];
    this.#body.classList.add("stale");
    if (place.run !== this.#size.run) Object.assign(place, start(), { run: this.#size.run, index: 0, errand: place.errand });
    this.#pager.drawPlace(this.#command.noun);
    this.#drawControls();
    try {
      const about = { ...this.#stage, projection: place.projection, looks: looks.chosen };
      // An errand does not outlive its question.
      const found = place.errand && (await outcome(about, place.errand).catch(() => null));
      if (turn !== this.#turn) return;
      if (found && found.scenario) return this.#drawScenario(found.scenario, [found.message, ...found.caveats]);
      if (place.errand) Object.assign(place, start());
      const request = { ...about, compare: place.compare, from: this.#pager.first, count: this.#pager.stride };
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
    if (!first && size.complete && this.#pager.first >= size.found && size.found > 0) return this.#go(size.found - 1);
    if (first && !this.#place.isSheet) return this.#drawScenario(first, []);

    const what = { guided: " that keeps and changes these", samples: "" }[String(size.kind)];
    const extent = size.steps === null ? " of this size" : " of this size and length";
    const why = size.kind === null ? [button("Why?", this.#listeners.onwhy)] : [];
    const none = state === "ready" ? [make("p", {}, `There is no ${this.#command.noun}${what ?? extent}.`), ...why] : [];
    const pick = (/** @type {number} */ index) =>
      this.#view({ index, isSheet: false, ...(index !== this.#place.index && start()) });
    this.film = undefined;
    this.query.follow();
    this.#fill(first ? sheetView(scenarios, pick, size.kind) : make("div", { className: "none" }, ...none), first, []);
  }

  /**
   * @param {Scenario} scenario
   * @param {string[]} finding What an errand says of it.
   */
  #drawScenario(scenario, finding) {
    const [target, { spot }] = [this.#target, this.#place];
    const onmove = () => {
      const [time, place] = [spot.time, film.isTrace ? [`in ${film.title.toLowerCase()}`] : []];
      this.#status.failure = "";
      this.#drawControls();
      this.query.follow(async (text) => {
        const value = await call("evaluate", { ...target, time, text });
        return { ...value, notes: [...place, ...value.notes] };
      });
    };
    const film = (this.film = new Film(scenario, spot, {
      label: `Drawing of scenario ${scenario.index + 1}`,
      onmove,
      onguide: (marks) => void this.#detour(call("guide", { ...target, marks })),
      onfork: (fork) => void this.fork(fork),
    }));
    this.#fill(film.element, scenario, finding);
    film.show();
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
    this.#pager.element.hidden = finding.length > 0;
    this.#back.hidden = finding.length === 0;
    this.#undo.hidden = this.#place.trail.length === 0;
    this.#toolbar.draw(this.#command, scenario, this.#place.isSheet);
    this.#drawControls();
    this.#listeners.onchange();
  }

  #drawControls() {
    this.element.ariaLabel = `${titleOf(this.#size)} of ${this.#command.name}`;
    this.element.classList.toggle("old", this.#command.old);
    this.#toolbar.table.ariaPressed = String(!this.element.classList.toggle("untabled", this.#place.isUntabled === true));
    this.#toolbar.drawQuestion(this.#command);
    this.#pager.draw(this.#size);
    this.#status.draw(this.#size, this.film !== undefined);
  }

  /** @param {number} index */
  #go(index) {
    Object.assign(this.#place, start(), { index });
    void this.#show(true);
  }

  /** @param {Partial<Place>} change */
  #view(change) {
    Object.assign(this.#place, change);
    this.element.focus();
    this.redraw();
  }

  #resume() {
    void (this.#size.unfinished === "count" ? this.#act("count") : this.#show(true));
  }

  /** @param {Promise<Size>} started */
  #detour(started) {
    this.#status.failure = "";
    return started.then(this.#listeners.ondetour, (error) => this.#fail(error));
  }

  /** @param {"count" | "cancel" | "close"} action */
  async #act(action) {
    try {
      this.#status.failure = "";
      this.#size = await call(action, this.#stage);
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
