/** The line of a pane that tells of a slow search, or of why one has ended. */

import { isOurs } from "./api.js";
import { button, grouped, make, setText } from "./dom.js";
import { waiting } from "./errand.js";

/** @import { Report, Size } from "./api.js" */

/** Searches shorter than this many seconds pass without a progress line. */
const PATIENCE = 0.4;

export class Status {
  /** Why the last request came to nothing. */
  failure = "";
  /** @type {Report | undefined} The search for a branch, while it is slow. */
  search;
  #message = make("span", {});
  #cancel;
  #resume;

  /**
   * @param {() => void} oncancel
   * @param {() => void} onresume
   */
  constructor(oncancel, onresume) {
    this.#cancel = button("Cancel", oncancel);
    this.#resume = button("Continue", onresume);
    this.element = make("div", { className: "bar status", hidden: true }, this.#message, this.#cancel, this.#resume);
  }

  /**
   * @param {Size} size
   * @param {boolean} hasScenario Whether one is on show.
   */
  draw(size, hasScenario) {
    const { found, seconds, counting, stopped } = size;
    const whose = isOurs(size) ? "" : " in another tab";
    const isSlow = this.search !== undefined || (seconds !== null && seconds >= PATIENCE);
    const progress = this.search
      ? waiting(this.search)
      : `${counting ? "Counting" : "Searching"}${whose} for ${Math.floor(seconds ?? 0)} s, ${grouped(found)} found`;
    const message = this.failure || (isSlow ? progress : (stopped ?? ""));
    setText(this.#message, message);
    this.#message.className = isSlow && !this.failure ? "progress grow" : "problem grow";
    this.element.hidden = !message;
    this.#cancel.hidden = !isSlow || !(this.search || isOurs(size));
    this.#resume.hidden = isSlow || (stopped === null && hasScenario);
  }
}
