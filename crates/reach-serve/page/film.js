/** A scenario: the strip of its states, and the chosen one as a drawing with its tables. */

import { button, make, muted } from "./dom.js";
import { Marks } from "./marks.js";
import { drawing, stateView } from "./views.js";

/** @import { Fork, Marked, Row, Scenario, State, Table } from "./api.js" */

/** The most lines under a state of the strip. */
const MOST_LINES = 4;

/**
 * A name without its module.
 * @param {string} name
 */
function short(name) {
  return name.replace(/^[^"]*\//, "");
}

/**
 * What has come and gone, in lines such as `keys[Guest$0] +Key$2 −Key$1`.
 * @param {Table} table
 */
function changes({ name, rows, owned }) {
  /** @type {Map<string, HTMLElement>} */
  const lines = new Map();
  for (const { atoms, change } of rows.filter(({ change }) => change !== "kept")) {
    const names = atoms.slice(owned && atoms.length > 1 ? 1 : 0).map(({ text }) => short(text));
    const last = make("span", { className: change }, `${change === "added" ? "+" : "−"}${names.pop()}`);
    const start = `${short(name.replace(/.*\./, ""))}${names.length > 0 ? `[${names.join(", ")}]` : ""}`;
    const line = lines.get(start) ?? make("span", {}, start);
    line.append(" ", last);
    lines.set(start, line);
  }
  return [...lines.values()];
}

/**
 * What happened on the way into a state, and what starts in it.
 * @param {State} state
 * @param {string} otherwise What to say if nothing changed.
 */
function caption({ tables, events }, otherwise) {
  const changed = tables.varying.flatMap(changes);
  if (changed.length > MOST_LINES) {
    const cut = changed.splice(MOST_LINES - 1);
    changed.push(muted(`and ${cut.length} more`));
  }
  if (changed.length === 0) changed.push(muted(otherwise));
  const starting = events.map((event) => {
    const [name = "", ...rest] = event.split(" ").map(short);
    return make("span", { className: "event" }, "then ", make("b", {}, name), " ", rest.join(" "));
  });
  return make("span", { className: "caption" }, ...changed, ...starting);
}

/**
 * A state's drawing without the notes that all states share.
 * @param {State} state
 */
function thumbnail({ svg, name }) {
  const image = drawing(svg, `Thumbnail of ${name}`);
  const body = image.getAttribute("data-body") ?? "";
  const [, , width = "", height = ""] = body.split(" ");
  Object.entries({ viewBox: body, width, height }).forEach(([key, value]) => image.setAttribute(key, value));
  image.querySelector(".notes")?.remove();
  return image;
}

export class Film {
  element = make("div", { className: "film" });
  /** The steps from the first state. It goes on rising round the loop, which past operators can tell. */
  time = 0;
  #marks;
  #onmove;
  /** @type {HTMLElement[]} */
  #cards = [];
  #title = make("b", {});
  #stage = make("div", { className: "stage" });
  #previous = button("‹", () => this.step(-1), "Previous state");
  #next = button("›", () => this.step(1), "Next state");

  /**
   * @param {Scenario} scenario
   * @param {{onmove: () => void, onfork: (fork: Fork) => void, onguide: (marks: Marked[]) => void}} listeners
   */
  constructor(scenario, { onmove, onfork, onguide }) {
    this.scenario = scenario;
    this.#onmove = onmove;
    this.#marks = new Marks(onguide, () => this.#drawState());
    const { states, loop, caveats } = scenario;
    this.element.append(...caveats.map((caveat) => make("p", { className: "caveat", role: "note" }, caveat)));
    if (states[0]?.name) {
      const forks = [
        muted("Another"),
        button("configuration", () => onfork({ branch: "configuration" }), "Another configuration"),
        button("first state", () => onfork({ branch: "first" }), "Another first state"),
        button("way on", () => onfork({ branch: "onward", state: this.state }), "Another way on from this state"),
      ];
      const controls = [this.#previous, this.#next, this.#title, make("span", { className: "grow" })];
      this.element.append(this.#strip(), make("div", { className: "bar" }, ...controls, ...(loop === null ? [] : forks)));
    }
    this.element.append(this.#stage, this.#marks.element);
  }

  get isTrace() {
    return this.scenario.loop !== null;
  }

  /** The index of the chosen state. */
  get state() {
    const { states, loop } = this.scenario;
    if (this.time < states.length || loop === null) return this.time;
    return loop + ((this.time - loop) % (states.length - loop));
  }

  /** @param {1 | -1} direction */
  step(direction) {
    if (!(direction < 0 ? this.#previous : this.#next).disabled) this.show(this.time + direction);
  }

  /** @param {number} time Cut to the last state, unless it is the next step round the loop. */
  show(time) {
    const { states } = this.scenario;
    this.time = this.isTrace && Math.abs(time - this.time) === 1 ? time : Math.min(time, states.length - 1);
    const state = states[this.state];
    if (!state) return;
    this.#previous.disabled = this.time === 0;
    this.#next.disabled = !this.isTrace && this.time === states.length - 1;
    const round = this.time === this.state ? "" : `, after ${this.time} steps`;
    this.#title.textContent = `${state.name}${round}`;
    this.#cards.forEach((card, place) => (card.ariaPressed = String(place === this.state)));
    this.#drawState();
    this.#cards[this.state]?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#onmove();
  }

  #drawState() {
    const { states, index } = this.scenario;
    const state = states[this.state];
    const scrolled = this.#stage.querySelector(".tables")?.scrollTop ?? 0;
    if (state) this.#stage.replaceChildren(stateView(state, `Drawing of scenario ${index + 1}`, this.#mark.bind(this)));
    this.#stage.querySelector(".tables")?.scrollTo(0, scrolled);
  }

  /**
   * @param {HTMLElement} element
   * @param {Table} table
   * @param {Row} [row]
   */
  #mark(element, table, row) {
    if (table.markable === "no" || row?.change === "removed") return element;
    // A whole relation of a projection is the same one in every state.
    const varies = this.scenario.states[this.state]?.tables.varying.includes(table) && (row || this.isTrace);
    const place = { state: varies ? this.state : 0, table: table.name, atoms: row?.atoms.map(({ text }) => text) ?? null };
    return this.#marks.attach(element, place, !row || table.markable === "yes");
  }

  #strip() {
    const { states, loop, compared } = this.scenario;
    this.#cards = states.map((state, index) => {
      const marks = state.marks.map((mark) => make("span", { className: "witness" }, ` ${mark}`));
      return make(
        "button",
        { type: "button", className: "card", onclick: () => this.show(index) },
        make("span", { className: "name" }, make("b", {}, short(state.name ?? "")), ...marks),
        thumbnail(state),
        caption(state, compared ? "the same" : index === 0 ? "start" : "no change"),
      );
    });
    const strip = make("div", { className: "strip", role: "group", ariaLabel: "States" }, ...this.#cards);
    strip.style.setProperty("--states", String(states.length));
    if (loop !== null) {
      const words = loop === states.length - 1 ? "stays for ever" : `back to state ${loop}, for ever`;
      const bracket = make("div", { className: "loop" }, make("span", {}, words));
      bracket.style.gridColumn = `${loop + 1} / -1`;
      strip.append(bracket);
    }
    return strip;
  }
}
