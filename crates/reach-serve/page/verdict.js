/** A command's verdict in the panel. */

import { call } from "./api.js";
import { button, make, setText } from "./dom.js";
import { waiting } from "./errand.js";

/** @import { Command } from "./api.js" */

/** @param {Command} command */
function badgeOf({ kind, verdict, error }) {
  if (error && !verdict) return "error";
  if (!verdict || verdict.seconds !== null) return "…";
  if (verdict.expected === null) return "undecided";
  if (kind === "run") return verdict.found ? "has scenarios" : "no scenario";
  if (verdict.found) return "counterexample";
  return verdict.caveats.length > 0 ? "checks nothing" : "no counterexample";
}

export class Verdict {
  /** A word or two, which show also when the command is folded. */
  badge = make("span", {});
  #message = make("span", {});
  #caveats = make("span", { className: "caveat" });
  #cancel = button("Cancel", () => this.#abandon());
  #why;
  /** @type {Command | undefined} */
  #command;

  /** @param {() => void} explain */
  constructor(explain) {
    this.#why = button("Why?", explain);
    this.element = make("p", { className: "verdict" }, this.#message, " ", this.#cancel, this.#why, this.#caveats);
  }

  /** @param {Command} command */
  update(command) {
    this.#command = command;
    const { verdict } = command;
    const isRunning = typeof verdict?.seconds === "number";
    setText(this.badge, badgeOf(command));
    this.badge.className = `badge ${verdict?.expected ? "good" : verdict?.expected === false ? "bad" : ""}`;
    setText(this.#message, verdict && isRunning ? waiting(verdict) : (verdict?.message ?? ""));
    setText(this.#caveats, verdict?.caveats.join(" ") ?? "");
    this.#cancel.hidden = !isRunning;
    this.#why.hidden = !verdict || verdict.expected === null || verdict.found;
  }

  #abandon() {
    const { key, verdict } = this.#command ?? {};
    // If the errand is gone, so is its search.
    if (key && verdict) call("abandon", { command: key, errand: verdict.errand }).catch(() => {});
  }
}
