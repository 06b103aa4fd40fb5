/** The options of a command that choose among its scenarios. */

import { make } from "./dom.js";

/** @import { Command, Settings } from "./api.js" */

export class Steering {
  #where = make("textarea", { rows: 1, placeholder: "An Alloy formula", spellcheck: false });
  #scopes = make("textarea", { rows: 1, placeholder: "2 Node, 5 Int", spellcheck: false });
  #distinct = make("textarea", { rows: 1, placeholder: "Signatures and fields", spellcheck: false });
  #minimal = make("input", { type: "checkbox" });
  #summary = make("summary", {});
  element = make(
    "details",
    { className: "steering" },
    this.#summary,
    make("label", {}, "Where", this.#where),
    make("label", {}, "But", this.#scopes),
    make("label", {}, "Distinct on", this.#distinct),
    make("label", { className: "tick" }, this.#minimal, "Minimal ones only"),
  );

  /** @param {(settings: Settings) => void} change */
  constructor(change) {
    const names = () => this.#distinct.value.split(/[\s,]+/).filter(Boolean);
    this.#where.onchange = () => change({ where: this.#where.value });
    this.#scopes.onchange = () => change({ but: this.#scopes.value });
    this.#distinct.onchange = () => change({ distinct: names() });
    for (const field of [this.#where, this.#scopes, this.#distinct]) {
      field.onkeydown = (event) => {
        if (event.key !== "Enter" || event.shiftKey) return;
        event.preventDefault();
        field.blur();
        field.focus();
      };
    }
    this.#minimal.onchange = () => change({ minimal: this.#minimal.checked });
  }

  /** @param {Command} command */
  update({ steering: { where, but, distinct, minimal } }) {
    const texts = new Map([
      [this.#where, where],
      [this.#scopes, but],
      [this.#distinct, distinct.join(", ")],
    ]);
    texts.forEach((text, input) => input === document.activeElement || (input.value = text));
    this.#minimal.checked = minimal;
    const count = [...texts.values(), minimal].filter(Boolean).length;
    this.#summary.replaceChildren("Narrow down", count > 0 ? make("b", {}, ` (${count} in use)`) : "");
  }
}
