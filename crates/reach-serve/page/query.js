/** The line under a scenario that evaluates an expression. An answer is always that of the text and the state on show. */

import { messageOf } from "./api.js";
import { make, muted } from "./dom.js";
import { tuples } from "./views.js";

/** @import { Value } from "./api.js" */

/** @typedef {(text: string) => Promise<Value>} Evaluate */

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
    { className: "query", hidden: true },
    make("div", { className: "bar" }, this.input, make("button", {}, "Evaluate")),
    this.#output,
  );
  #turn = 0;
  /** @type {Evaluate | undefined} */
  #evaluate;

  /** @param {{query?: string}} place Keeps the text. */
  constructor(place) {
    this.input.value = place.query ?? "";
    this.input.oninput = () => {
      place.query = this.input.value;
      this.#turn++;
      this.#output.replaceChildren();
    };
    this.element.onsubmit = (event) => {
      event.preventDefault();
      void this.#answer();
    };
  }

  /** @param {Evaluate} [evaluate] In what is on show now, if anything. */
  follow(evaluate) {
    this.#evaluate = evaluate;
    this.element.hidden = !evaluate;
    void this.#answer();
  }

  async #answer() {
    const [turn, text] = [++this.#turn, this.input.value.trim()];
    this.#output.replaceChildren(...(text ? ["…"] : []));
    if (!this.#evaluate || !text) return;
    const value = await this.#evaluate(text).catch((error) => ({ error: messageOf(error) }));
    if (turn !== this.#turn) return;
    if ("error" in value) return this.#output.replaceChildren(make("pre", { className: "problem" }, value.error));
    const shown = "table" in value ? tuples(value.table) : make("b", {}, value.text);
    this.#output.replaceChildren(shown, muted(value.notes.join("; ")));
  }
}
