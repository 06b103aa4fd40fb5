/** The model's text, with its errors and warnings marked, and the reason that was last asked for. */

import { call, messageOf } from "./api.js";
import { button, make, muted } from "./dom.js";
import { outcome, waiting } from "./errand.js";

/** @import { Command, Errand, File, Overview, Size } from "./api.js" */

/** @param {File} file */
function listing({ lines }) {
  const rows = lines.map(({ pieces, remarks }) =>
    make(
      "li",
      {},
      ...pieces.map(([text, kind]) => (kind ? make("mark", { className: kind }, text) : text)),
      ...remarks.map(([text, kind]) => make("span", { className: `remark ${kind}` }, text)),
    ),
  );
  return make("ol", {}, ...rows);
}

export class Source {
  #message = make("span", { className: "grow" });
  #cancel = button("Cancel", () => this.#abandon());
  #status = make("div", { className: "bar status", hidden: true }, this.#message, this.#cancel);
  #body = make("div", { className: "body" });
  #element = make(
    "section",
    { className: "pane source", ariaLabel: "Source" },
    make("div", { className: "bar" }, make("h2", { className: "grow" }, "Source"), button("✕", () => this.toggle(), "Close")),
    this.#status,
    this.#body,
  );
  /** @type {Errand | undefined} */
  #reason;
  /** @type {string | null} */
  #error = null;
  #turn = 0;
  #parent;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.#parent = parent;
  }

  toggle() {
    if (!this.#element.isConnected) return this.open();
    this.#element.remove();
    this.#abandon();
  }

  open() {
    if (!this.#element.isConnected) this.#parent.append(this.#element);
    this.#element.scrollIntoView({ block: "nearest" });
    void this.#draw();
  }

  /**
   * @param {Overview} overview
   * @param {boolean} isNewVersion
   */
  update({ error }, isNewVersion) {
    if (!isNewVersion && error === this.#error) return;
    this.#error = error;
    this.#abandon();
    if (this.#element.isConnected) void this.#draw();
  }

  /**
   * Marks why a command has no scenario, or none of one size or length.
   * @param {Command} command
   * @param {Size} [size]
   */
  async explain({ key: command }, size) {
    this.#abandon();
    this.open();
    try {
      const { errand } = await call("why", { command, size: size?.size, steps: size?.steps });
      const reason = (this.#reason = { command, errand });
      const { message, caveats } = await outcome({ command }, errand, (report) => {
        if (reason === this.#reason) this.#say(true, waiting(report));
      });
      if (reason !== this.#reason) return;
      this.#say(false, make("b", {}, message), ...caveats.map((caveat) => make("div", {}, muted(caveat))));
      await this.#draw();
    } catch (error) {
      this.#say(false, messageOf(error));
    }
  }

  /**
   * @param {boolean} isRunning
   * @param {(Node | string)[]} words
   */
  #say(isRunning, ...words) {
    this.#message.replaceChildren(...words);
    this.#status.hidden = words.length === 0;
    this.#cancel.hidden = !isRunning;
  }

  #abandon() {
    // If the errand is gone, so is its search.
    if (this.#reason) call("abandon", this.#reason).catch(() => {});
    this.#reason = undefined;
    this.#say(false);
  }

  async #draw() {
    const turn = ++this.#turn;
    const files = await call("source", { reason: this.#reason }).catch(() => null);
    if (turn !== this.#turn || !files) return;
    this.#body.replaceChildren(...files.flatMap((file) => [make("h3", {}, file.name), listing(file)]));
    this.#body.querySelector(".error, .reason")?.scrollIntoView({ block: "center" });
  }
}
