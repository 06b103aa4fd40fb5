/** What the user has marked in a scenario's tables, to keep or to change. */

import { button, make, muted } from "./dom.js";

/** @import { Marked } from "./api.js" */

/**
 * Marks in words.
 * @param {Marked[]} marks
 */
export function describe(marks) {
  return [true, false].flatMap((keep) => {
    const names = marks
      .filter((mark) => mark.keep === keep)
      .map(({ table, atoms, moment }) => `${atoms ? `${atoms.join("→")} in ` : ""}${table}${moment ? ` at ${moment}` : ""}`);
    return names.length > 0 ? [muted(keep ? "Keep " : "Change "), `${names.join(", ")}. `] : [];
  });
}

export class Marks {
  #marks;
  #summary = make("span", { className: "grow" });

  /**
   * @param {Marked[]} marks Updated as the user clicks.
   * @param {(marks: Marked[]) => void} onguide
   * @param {() => void} onclear
   */
  constructor(marks, onguide, onclear) {
    this.#marks = marks;
    const clear = () => {
      marks.length = 0;
      this.#summarize();
      onclear();
    };
    this.element = make("div", { className: "bar marks" }, this.#summary, button("Find these", () => onguide(marks)), button("Clear", clear));
    this.#summarize();
  }

  /**
   * Lets a click on an element go from keep to change, and then to neither.
   * @template {HTMLElement} Target
   * @param {Target} element
   * @param {Omit<Marked, "keep">} place
   * @param {boolean} canChange
   */
  attach(element, place, canChange) {
    const keyOf = (/** @type {Omit<Marked, "keep">} */ { state, table, atoms }) => JSON.stringify([state, table, atoms]);
    const own = () => this.#marks.find((mark) => keyOf(mark) === keyOf(place));
    const show = () => (element.dataset.mark = { true: "keep", false: "change" }[String(own()?.keep)] ?? "");
    const turn = () => {
      const mark = own();
      if (!mark) this.#marks.push({ ...place, keep: true });
      else if (mark.keep && canChange) mark.keep = false;
      else this.#marks.splice(this.#marks.indexOf(mark), 1);
      show();
      this.#summarize();
    };
    const onkeydown = (/** @type {KeyboardEvent} */ { key }) => key === "Enter" && turn();
    const title = canChange ? "Click to keep this, and again to change it" : "Click to keep this";
    show();
    Object.assign(element, { onclick: turn, tabIndex: 0, title }).addEventListener("keydown", onkeydown);
    return element;
  }

  #summarize() {
    this.#summary.replaceChildren(...describe(this.#marks));
    this.element.hidden = this.#marks.length === 0;
  }
}
