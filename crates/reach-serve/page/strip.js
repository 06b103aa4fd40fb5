/** The states of a scenario side by side, each with what has changed and what happens next. */

import { make, muted } from "./dom.js";
import { drawing } from "./views.js";

/** @import { Scenario, State, Table } from "./api.js" */

/** The most lines under a state. */
const MOST_LINES = 4;
/** Nothing can be made out in the thumbnail of a drawing that is wider or higher than this. */
const MOST_EXTENT = { width: 480, height: 300 };

/**
 * The name of a relation or of a numbered atom, without its module.
 * @param {string} name
 */
function short(name) {
  return name.replace(/^[^"]*\//, "");
}

/** @param {string} atom */
function shortAtom(atom) {
  return /\$\d+$/.test(atom) ? short(atom) : atom;
}

/**
 * What has come and gone, in lines such as `keys[Guest$0] +Key$2 −Key$1`.
 * @param {Table} table
 */
function changes({ name, rows, owned }) {
  /** @type {Map<string, HTMLElement>} */
  const lines = new Map();
  for (const { atoms, change } of rows.filter(({ change }) => change !== "kept")) {
    const names = atoms.slice(owned && atoms.length > 1 ? 1 : 0).map(({ text }) => shortAtom(text));
    const last = make("span", { className: change }, `${change === "added" ? "+" : "−"}${names.pop()}`);
    const start = `${short(name.replace(/.*\./, ""))}${names.length > 0 ? `[${names.join(", ")}]` : ""}`;
    const line = lines.get(start) ?? make("span", {}, start);
    line.append(" ", last);
    lines.set(start, line);
  }
  return [...lines.values()];
}

/**
 * What happened on the way into a state.
 * @param {State} state
 * @param {string} otherwise What to say if nothing changed.
 */
function caption({ tables }, otherwise) {
  const changed = tables.varying.flatMap(changes);
  if (changed.length > MOST_LINES) {
    const cut = changed.splice(MOST_LINES - 1);
    changed.push(muted(`and ${cut.length} more`));
  }
  return make("span", { className: "caption" }, ...(changed.length > 0 ? changed : [muted(otherwise)]));
}

/**
 * What starts in a state.
 * @param {State} state
 */
function events({ events }) {
  const lines = events.map((event, place) => {
    const [, name = "", rest = ""] = /^([^[ ]*)(.*)$/s.exec(event) ?? [];
    return make("span", { className: "event" }, place === 0 ? "then " : "and ", make("b", {}, shortAtom(name)), rest);
  });
  return make("span", { className: "events" }, ...lines);
}

/**
 * A state's drawing without its notes, unless it is too large.
 * @param {State} state
 */
function thumbnail({ svg, name }) {
  const image = drawing(svg, `Thumbnail of ${name}`);
  const body = image.getAttribute("data-body") ?? "";
  const [, , width = "", height = ""] = body.split(" ");
  if (Number(width) > MOST_EXTENT.width || Number(height) > MOST_EXTENT.height) return "";
  Object.entries({ viewBox: body, width, height }).forEach(([key, value]) => image.setAttribute(key, value));
  image.querySelectorAll(".notes").forEach((notes) => notes.remove());
  return image;
}

export class Strip {
  #cards;
  /** @type {HTMLElement | undefined} */
  #bracket;

  /**
   * @param {Scenario} scenario
   * @param {(time: number) => void} pick
   * @param {boolean} isStart Whether no state comes before the first.
   */
  constructor({ states, loop, closing, compared, branch }, pick, isStart) {
    const same = compared ? "the same" : "no change";
    this.#cards = states.map((state, index) => {
      const marks = state.marks.map((mark) => make("span", { className: "witness" }, ` ${mark}`));
      const news = index === branch ? [" ", make("span", { className: "badge new" }, "new")] : [];
      return make(
        "button",
        { type: "button", className: index === branch ? "card branch" : "card", onclick: () => pick(index) },
        make("span", { className: "name" }, make("b", {}, shortAtom(state.name ?? "")), ...marks, ...news),
        thumbnail(state),
        caption(state, index === 0 && !compared ? (isStart ? "start" : "…") : same),
        events(state),
      );
    });
    this.element = make("div", { className: "strip", role: "group", ariaLabel: "States" }, ...this.#cards);
    this.element.style.setProperty("--states", String(states.length));
    if (loop === null || !closing) return;
    const isStill = loop === states.length - 1;
    const words = make("b", {}, isStill ? "stays for ever" : `back to state ${loop}, for ever`);
    const step = make("button", { type: "button", onclick: () => pick(states.length) }, words, " ", isStill ? "" : caption(closing, same));
    this.#bracket = make("div", { className: "loop" }, step);
    this.#bracket.style.gridColumn = `${loop + 1} / -1`;
    this.element.append(this.#bracket);
  }

  /**
   * @param {number} state
   * @param {boolean} isClosing Whether it is reached from the last one.
   */
  choose(state, isClosing) {
    this.#cards.forEach((card, place) => (card.ariaPressed = String(place === state)));
    this.#bracket?.classList.toggle("taken", isClosing);
    const next = this.#cards[state + 1];
    for (const card of [next?.matches(".branch") ? next : undefined, this.#cards[state]]) {
      if (!card) continue;
      const { scrollLeft, clientWidth } = this.element;
      const [least, most] = [card.offsetLeft + card.offsetWidth + 10 - clientWidth, card.offsetLeft - 10];
      this.element.scrollLeft = Math.min(Math.max(scrollLeft, least), most);
    }
  }
}
