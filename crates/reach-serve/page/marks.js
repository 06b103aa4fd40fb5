/** What the user has marked in a scenario's tables, to keep or to change. */

import { button, make, muted } from "./dom.js";

/** @import { Marked } from "./api.js" */

export class Marks {
  /** @type {Map<string, Marked>} */
  #marks = new Map();
  #summary = make("span", { className: "grow" });

  /**
   * @param {(marks: Marked[]) => void} onguide
   * @param {() => void} onclear
   */
  constructor(onguide, onclear) {
    const clear = () => {
      this.#marks.clear();
      this.#summarize();
      onclear();
    };
    const guide = button("Find these", () => onguide([...this.#marks.values()]));
    this.element = make("div", { className: "bar marks", hidden: true }, this.#summary, guide, button("Clear", clear));
  }

  /**
   * Lets a click on an element go from keep to change, and then to neither.
   * @template {HTMLElement} Target
   * @param {Target} element
   * @param {Omit<Marked, "keep">} place
   * @param {boolean} canChange
   */
  attach(element, place, canChange) {
    const key = JSON.stringify(place);
    const show = () => {
      const keep = this.#marks.get(key)?.keep;
      element.dataset.mark = keep === undefined ? "" : keep ? "keep" : "change";
    };
    const turn = () => {
      const keep = this.#marks.get(key)?.keep;
      if (keep === undefined || (keep && canChange)) this.#marks.set(key, { ...place, keep: keep === undefined });
      else this.#marks.delete(key);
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
    const words = [true, false].flatMap((keep) => {
      const own = [...this.#marks.values()].filter((mark) => mark.keep === keep);
      const names = own.map(({ table, atoms }) => (atoms ? `${atoms.join("→")} in ${table}` : table));
      return own.length > 0 ? [muted(keep ? "Keep " : "Change "), `${names.join(", ")}. `] : [];
    });
    this.#summary.replaceChildren(...words);
    this.element.hidden = words.length === 0;
  }
}
