/** A scenario: the strip of its states, and the chosen one as a drawing with its tables. */

import { Canvas } from "./canvas.js";
import { button, make, muted } from "./dom.js";
import { Marks } from "./marks.js";
import { Strip } from "./strip.js";
import { tablesView } from "./views.js";

/** @import { Fork, Marked, Row, Scenario, Table } from "./api.js" */
/** @import { View } from "./canvas.js" */

/**
 * @typedef {object} Spot The user's place in one scenario.
 * @property {number} time The steps from the first state. It goes on rising round the loop, which past operators can tell.
 * @property {Marked[]} marks
 * @property {View | undefined} [view]
 *
 * @typedef {object} Options
 * @property {string} label
 * @property {() => void} onmove
 * @property {(fork: Fork) => void} [onfork]
 * @property {(marks: Marked[]) => void} [onguide]
 * @property {{before: boolean, after: boolean, leave: (direction: 1 | -1) => void}} [more] The states that are not in the scenario.
 */

export class Film {
  element = make("div", { className: "film" });
  #spot;
  #options;
  #marks;
  #strip;
  #title = make("b", {});
  #tables = make("div", { className: "tables" });
  #previous = button("‹", () => this.step(-1), "Previous state");
  #next = button("›", () => this.step(1), "Next state");

  /**
   * @param {Scenario} scenario
   * @param {Spot} spot Updated as the user moves.
   * @param {Options} options
   */
  constructor(scenario, spot, options) {
    const [{ states, caveats }, { onfork, onguide, more }] = [scenario, options];
    this.scenario = scenario;
    this.#spot = spot;
    this.#options = options;
    this.canvas = new Canvas(spot);
    this.#marks = onguide && new Marks(spot.marks, onguide, () => this.show());
    this.element.append(...caveats.map((caveat) => make("p", { className: "caveat", role: "note" }, caveat)));
    if (states[0]?.name) {
      this.#strip = new Strip(scenario, (time) => this.show(time), !more?.before);
      const forks = onfork && this.isTrace && [
        muted("Another"),
        button("configuration", () => onfork({ branch: "configuration" }), "Another configuration"),
        button("first state", () => onfork({ branch: "first" }), "Another first state"),
        button("way on", () => onfork({ branch: "onward", state: this.state }), "Another way on from this state"),
      ];
      const controls = [this.#previous, this.#next, this.#title, make("span", { className: "grow" })];
      this.element.append(this.#strip.element, make("div", { className: "bar" }, ...controls, ...(forks || [])));
    }
    const stage = make("div", { className: "scenario" }, this.canvas.element, this.#tables);
    stage.onpointerover = ({ target }) => this.#light(stage, target instanceof Element ? target : null);
    stage.onpointerleave = () => this.#light(stage, null);
    this.element.append(stage, this.#marks?.element ?? "");
  }

  get isTrace() {
    return this.scenario.loop !== null;
  }

  /** The index of the chosen state. */
  get state() {
    const [{ states, loop }, { time }] = [this.scenario, this.#spot];
    return time < states.length || loop === null ? time : loop + ((time - loop) % (states.length - loop));
  }

  /** What the chosen state is called. */
  get title() {
    const { time } = this.#spot;
    return `${this.#shown?.name}${time === this.state ? "" : `, after ${time} steps`}`;
  }

  /** Whether the chosen state has been reached by the step that closes the loop. */
  get #isClosing() {
    return this.state === this.scenario.loop && this.#spot.time > this.state;
  }

  get #shown() {
    return this.#isClosing ? this.scenario.closing : this.scenario.states[this.state];
  }

  /** @param {1 | -1} direction */
  step(direction) {
    const time = this.#spot.time + direction;
    if ((direction < 0 ? this.#previous : this.#next).disabled) return;
    if (time < 0 || (!this.isTrace && time === this.scenario.states.length)) this.#options.more?.leave(direction);
    else this.show(time);
  }

  /** @param {number} time */
  show(time = this.#spot.time) {
    const [last, { label, more, onmove }] = [this.scenario.states.length - 1, this.#options];
    this.#spot.time = this.isTrace ? time : Math.min(time, last);
    const state = this.#shown;
    if (!state) return;
    this.#previous.disabled = this.#spot.time === 0 && !more?.before;
    this.#next.disabled = !this.isTrace && this.#spot.time === last && !more?.after;
    this.#title.textContent = this.title;
    this.#strip?.choose(this.state, this.#isClosing);
    const hint = this.#marks ? make("h4", {}, muted("Click a name, an atom or a tuple to keep it or to change it.")) : "";
    this.#tables.replaceChildren(...tablesView(state, this.#mark.bind(this), this.scenario.partial), hint);
    this.canvas.show(state.svg, label);
    onmove();
  }

  /**
   * @param {HTMLElement} element
   * @param {Table} table
   * @param {Row} [row]
   */
  #mark(element, table, row) {
    if (!this.#marks || table.markable === "no" || row?.change === "removed") return element;
    // A whole relation of a projection is the same one in every state.
    const varies = this.#shown?.tables.varying.includes(table) && (row || this.isTrace);
    const when = varies ? { state: this.state, moment: this.#shown?.name ?? null } : { state: 0, moment: null };
    const place = { ...when, table: table.name, atoms: row?.atoms.map(({ text }) => text) ?? null };
    return this.#marks.attach(element, place, !row || table.markable === "yes");
  }

  /**
   * Lights the box, the arrows and the rows of the atom that is pointed at, and brings a row into view.
   * @param {HTMLElement} stage
   * @param {Element | null} target
   */
  #light(stage, target) {
    const atom = target?.closest("[data-atom]")?.getAttribute("data-atom");
    stage.querySelectorAll(".lit").forEach((element) => element.classList.remove("lit"));
    stage.classList.toggle("pointing", typeof atom === "string");
    if (typeof atom !== "string") return;
    for (const element of stage.querySelectorAll("[data-atom], [data-from]")) {
      const isOwn = ["data-atom", "data-from", "data-to"].some((name) => element.getAttribute(name) === atom);
      if (isOwn) (element.closest("tr") ?? element).classList.add("lit");
    }
    const { top, bottom } = this.#tables.getBoundingClientRect();
    const rows = [...this.#tables.querySelectorAll("tr.lit")].map((row) => row.getBoundingClientRect());
    if (rows[0] && !this.#tables.contains(target) && !rows.some((row) => row.top >= top && row.bottom <= bottom)) {
      this.#tables.scrollTop += rows[0].top - (top + bottom) / 2;
    }
  }
}
