/** The line under a scenario that evaluates an expression. The expression stays as the scenario or its state changes. */

import { call, messageOf } from "./api.js";
import { make } from "./dom.js";
import { tuples } from "./views.js";

/** @import { Target } from "./api.js" */

export class Query {
  input = make("input", {
    ariaLabel: "Alloy expression",
    placeholder: "An Alloy expression or formula",
    spellcheck: false,
    autocomplete: "off",
    maxLength: 10000,
  });
  #output = make("output", {});
  element = make(
    "form",
    { className: "query", hidden: true, onsubmit: (event) => this.#submit(event) },
    make("div", { className: "bar" }, this.input, make("button", {}, "Evaluate")),
    this.#output,
  );
  #text = "";
  #turn = 0;
  /** @type {Target & {time: number} | null} */
  #scenario = null;

  /** @param {Target & {time: number} | null} scenario */
  follow(scenario) {
    this.#scenario = scenario;
    this.element.hidden = scenario === null;
    void this.#evaluate();
  }

  /** @param {Event} event */
  #submit(event) {
    event.preventDefault();
    this.#text = this.input.value.trim();
    void this.#evaluate();
  }

  async #evaluate() {
    const turn = ++this.#turn;
    this.#output.replaceChildren(this.#text && "…");
    if (!this.#scenario || !this.#text) return;
    const value = await call("evaluate", { ...this.#scenario, text: this.#text }).catch((error) => ({
      error: messageOf(error),
    }));
    if (turn !== this.#turn) return;
    if ("error" in value) this.#output.replaceChildren(make("pre", { className: "problem" }, value.error));
    else this.#output.replaceChildren("table" in value ? tuples(value.table) : value.text);
  }
}
