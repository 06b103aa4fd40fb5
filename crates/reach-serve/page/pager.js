/** The controls that move a pane through its listing. */

import { button, capitalized, grouped, make, muted, setText } from "./dom.js";

/** @import { Size } from "./api.js" */

/** The scenarios on a page of the contact sheet. */
const SHEET = 12;

export class Pager {
  #place;
  #go;
  #previous = button("←", () => this.step(-1), "Previous");
  #next = button("→", () => this.step(1), "Next");
  #noun = make("span", {});
  #number = make("input", { type: "number", min: "1", onchange: () => this.#jump() });
  #total = muted("");
  #count;
  #samples;

  /**
   * @param {{index: number, isSheet: boolean}} place
   * @param {{ongo: (index: number) => void, oncount: () => void, onsample: () => void}} listeners
   */
  constructor(place, { ongo, oncount, onsample }) {
    this.#place = place;
    this.#go = ongo;
    this.#count = button("Count all", oncount);
    this.#samples = button("Samples", onsample);
    const parts = [this.#previous, this.#next, this.#noun, this.#number, this.#total, this.#count, this.#samples];
    this.element = make("span", { className: "pager" }, ...parts);
  }

  /** The number of scenarios on show at once. */
  get stride() {
    return this.#place.isSheet ? SHEET : 1;
  }

  /** The first scenario on show. */
  get first() {
    return this.#place.index - (this.#place.index % this.stride);
  }

  /** @param {1 | -1} direction */
  step(direction) {
    if (!(direction < 0 ? this.#previous : this.#next).disabled) this.#go(this.first + direction * this.stride);
  }

  /** @param {string} noun */
  drawPlace(noun) {
    const { isSheet } = this.#place;
    this.#noun.textContent = isSheet ? "Page" : capitalized(noun);
    this.#number.value = String(this.first / this.stride + 1);
    this.#number.ariaLabel = isSheet ? "Page" : "Scenario number";
  }

  /** @param {Size} size */
  draw({ found, complete, counting, kind }) {
    const pages = Math.ceil(found / this.stride);
    const unit = !this.#place.isSheet ? "" : pages === 1 && complete ? " page" : " pages";
    setText(this.#total, found > 0 ? `of ${grouped(pages)}${complete ? "" : "+"}${unit}` : "");
    this.#previous.disabled = this.first === 0;
    this.#next.disabled = complete && this.first + this.stride >= found;
    this.#number.hidden = this.#noun.hidden = complete && found === 0;
    this.#count.hidden = complete || counting || (kind !== null && kind !== "guided");
    this.#samples.hidden = kind !== null || (complete && found <= SHEET);
  }

  #jump() {
    const number = Math.min(Math.max(1, Math.floor(Number(this.#number.value))), 1e12);
    this.#go((number - 1) * this.stride);
  }
}
