/** What drawings hide, or write into boxes. The choices are of all panes, and the browser keeps them for the model's file. */

import { button, make } from "./dom.js";

/** @import { Look, Scenario, Styled } from "./api.js" */

/** @type {Record<Styled["kind"], Partial<Record<Look, string>>>} */
const WORDS = {
  sig: { usual: "boxes", connected: "boxes with arrows only", line: "lines in other boxes", hidden: "hidden" },
  set: { usual: "marks", hidden: "hidden" },
  relation: { usual: "as usual", line: "lines in the boxes", hidden: "hidden" },
};

class Looks extends EventTarget {
  /** The name of the model's file. */
  file = "";

  /** @returns {Record<string, Look>} */
  get chosen() {
    return JSON.parse(localStorage.getItem(`reach-looks ${this.file}`) ?? "{}");
  }

  set chosen(chosen) {
    localStorage.setItem(`reach-looks ${this.file}`, JSON.stringify(chosen));
    this.dispatchEvent(new Event("change"));
  }
}

export const looks = new Looks();

export class LooksMenu {
  #list = make("div", {});
  #summary = make("summary", {});
  element = make("details", { className: "looks", hidden: true }, this.#summary, this.#list);

  constructor() {
    this.element.addEventListener("focusout", ({ relatedTarget }) => {
      if (relatedTarget instanceof Node && !this.element.contains(relatedTarget)) this.element.open = false;
    });
  }

  /** @param {Scenario | null | undefined} scenario */
  draw(scenario) {
    this.element.hidden = !scenario;
    if (!scenario) return;
    const focused = this.#list.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    const selects = scenario.looks.map(({ name, kind, look }) => {
      const options = Object.entries(WORDS[kind]).map(([value, text]) => make("option", { value }, text));
      const select = make("select", { ariaLabel: `Show ${name} as` }, ...options);
      select.value = look;
      select.onchange = () => (looks.chosen = { ...looks.chosen, [name]: /** @type {Look} */ (select.value) });
      return { name, select };
    });
    const count = selects.filter(({ select }) => select.value !== "usual").length;
    const reset = button("Reset", () => (looks.chosen = {}));
    this.#summary.textContent = count > 0 ? `Theme (${count})` : "Theme";
    this.#list.replaceChildren(...selects.map(({ name, select }) => make("label", {}, name, select)), reset);
    selects.find(({ select }) => select.ariaLabel === focused)?.select.focus();
  }
}
