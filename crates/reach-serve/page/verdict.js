/** The verdict on a command or on the data, in the panel. */

import { isOurs } from "./api.js";
import { button, capitalized, make, setText } from "./dom.js";
import { waiting } from "./errand.js";

/** @import { Command, Report } from "./api.js" */

/** @param {NonNullable<Command["asked"]>} asked */
export function questionOf({ text, narrowed }) {
  return `${narrowed ? "Narrowed" : "Changed"}: ${text}`;
}

export class Verdict {
  /** A few words, which show also when the command is folded. */
  badge = make("span", {});
  #message = make("span", {});
  #caveats = make("span", { className: "caveat" });
  #cancel = button("Cancel", () => this.cancel());
  #why;
  #abandon;
  /** @type {Report | null} */
  #report = null;

  /**
   * @param {(errand: number) => Promise<unknown>} abandon
   * @param {() => void} [explain]
   */
  constructor(abandon, explain) {
    this.#abandon = abandon;
    this.#why = explain && button("Why?", explain);
    this.element = make("p", { className: "verdict" }, this.#message, " ", this.#cancel, this.#why ?? "", this.#caveats);
  }

  /** @param {{verdict: Report | null, old: boolean, narrowed: boolean, warnings: string[]}} subject */
  update({ verdict, old, narrowed, warnings }) {
    this.#report = verdict;
    const isRunning = typeof verdict?.seconds === "number";
    const words = verdict?.badge ?? (verdict && !isRunning ? "undecided" : "…");
    const doubts = warnings.length === 0 ? "" : warnings.length === 1 ? ", 1 warning" : `, ${warnings.length} warnings`;
    setText(this.badge, old && !verdict ? "error" : `${old ? "old: " : ""}${words}${narrowed ? ", narrowed" : ""}${doubts}`);
    // Only a pass of the whole question, as it stands now, is green.
    const pass = narrowed || doubts ? "narrowed" : "good";
    this.badge.className = `badge ${old ? (verdict ? "old" : "bad") : verdict?.expected ? pass : verdict?.expected === false ? "bad" : ""}`;
    const progress = verdict && isRunning ? `${waiting(verdict)}${isOurs(verdict) ? "" : " in another tab"}. ` : "";
    setText(this.#message, `${progress}${verdict?.message ?? ""}`);
    setText(this.#caveats, [...(verdict?.caveats ?? []), ...warnings.map((it) => `${capitalized(it)}.`)].join(" "));
    this.#cancel.hidden = !verdict || !isRunning || !isOurs(verdict);
    if (this.#why) this.#why.hidden = !verdict || verdict.expected === null || verdict.found || old;
  }

  cancel() {
    // If the errand is gone, so is its search.
    if (this.#report && !this.#cancel.hidden) this.#abandon(this.#report.errand).catch(() => {});
  }
}
