/** The model's text, with its errors and warnings marked, what the data breaks, and the reason that was last asked for. */

import { call, messageOf } from "./api.js";
import { button, make, muted } from "./dom.js";
import { outcome, waiting } from "./errand.js";
import { store } from "./store.js";

/** @import { Errand, File, Overview } from "./api.js" */

/** @typedef {{command: string, size: number | undefined, steps: number | null | undefined}} Asking What has no scenario. */

/** @param {File} file */
function listing({ name, lines }) {
  const rows = lines.map(({ pieces, remarks }) =>
    make(
      "li",
      {},
      ...pieces.map(([text, kind]) => (kind ? make("mark", { className: kind }, text) : text)),
      ...remarks.map(([text, kind]) => make("span", { className: `remark ${kind}` }, text)),
    ),
  );
  return make("ol", { ariaLabel: name }, ...rows);
}

export class Source {
  #message = make("span", { className: "grow" });
  #cancel = Object.assign(button("Cancel", () => this.cancel()), { hidden: true });
  #status = make("div", { className: "bar status", hidden: true }, this.#message, this.#cancel);
  #marks = make("ol", { className: "listed", ariaLabel: "Marks" });
  #body = make("div", { className: "body" });
  #element = make(
    "section",
    { className: "pane source", ariaLabel: "Source" },
    make("div", { className: "bar" }, make("h2", { className: "grow" }, "Source"), button("✕", () => this.toggle(), "Close")),
    this.#status,
    this.#marks,
    this.#body,
  );
  /** @type {Errand | undefined} */
  #reason;
  /** @type {Overview | undefined} */
  #overview;
  /** Changes whenever the marks may. */
  #version = "";
  #turn = 0;
  #drawn = Promise.resolve();
  #parent;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.#parent = parent;
    if (store.source.isOpen) parent.append(this.#element);
  }

  /** Whether it waits for a reason. */
  get isBusy() {
    return !this.#cancel.hidden;
  }

  toggle() {
    if (!store.source.isOpen) return this.open();
    store.source.isOpen = false;
    this.#element.remove();
    this.cancel();
  }

  open() {
    if (!store.source.isOpen) this.#parent.append(this.#element);
    store.source.isOpen = true;
    this.#element.scrollIntoView({ block: "nearest" });
    this.#drawn = this.#draw();
  }

  /**
   * A reason is sought again when its command changes, and is not shown while that has an error.
   * @param {Overview} overview
   */
  update(overview) {
    const [{ version, error, data }, before] = [overview, this.#asked];
    const marks = JSON.stringify([version, error, data?.verdict.errand, data?.verdict.badge]);
    this.#overview = overview;
    if (marks === this.#version) return;
    this.#version = marks;
    if (this.#asked?.version !== before?.version) void this.#seek();
    if (store.source.isOpen) this.#drawn = this.#draw();
  }

  /**
   * Marks why a command has no scenario, or none of one size or length.
   * @param {Asking} why
   */
  explain(why) {
    store.source.why = why;
    void this.#seek();
    this.open();
  }

  cancel() {
    store.source.why = undefined;
    void this.#seek();
  }

  /**
   * @param {string} file
   * @param {number} line
   */
  async reveal(file, line) {
    if (!store.source.isOpen) this.open();
    await this.#drawn;
    this.#scrollTo(file, line);
  }

  /** The command whose reason is wanted, unless it is old. */
  get #asked() {
    return this.#overview?.commands.find(({ key, old }) => key === store.source.why?.command && !old);
  }

  async #seek() {
    // If the errand is gone, so is its search.
    if (this.#reason) call("abandon", this.#reason).catch(() => {});
    this.#say(false);
    const { why } = store.source;
    const reason = (this.#reason = why && this.#asked && { command: why.command, errand: 0 });
    if (!why || !reason) return;
    try {
      reason.errand = (await call("why", why)).errand;
      const { message, caveats } = await outcome(reason, reason.errand, (report) => {
        if (reason === this.#reason) this.#say(true, waiting(report));
        else call("abandon", reason).catch(() => {});
      });
      if (reason !== this.#reason) return;
      this.#say(false, make("b", {}, message), ...caveats.map((caveat) => make("div", {}, muted(caveat))));
      this.#drawn = this.#draw();
    } catch (error) {
      if (reason === this.#reason) this.#say(false, messageOf(error));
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

  /** It keeps its place unless the marks have changed. */
  async #draw() {
    const [turn, before] = [++this.#turn, this.#marks.textContent];
    const files = await call("source", { reason: this.#reason }).catch(() => null);
    if (turn !== this.#turn || !files) return;
    const marks = files.flatMap(({ name, marks }) => marks.map((mark) => ({ ...mark, name })));
    const items = marks.map(({ name, line, text, words }) => {
      const place = muted(`${name === files[0]?.name ? "line " : `${name.replace(/.*\//, "")}:`}${line} `);
      const onclick = () => this.#scrollTo(name, line);
      return make("li", {}, make("button", { type: "button", onclick, title: words }, place, make("code", {}, text)));
    });
    this.#marks.replaceChildren(...(items.length > 1 ? items : []));
    this.#body.replaceChildren(...files.flatMap((file) => [make("h3", {}, file.name), listing(file)]));
    if (marks[0] && (items.length === 1 || this.#marks.textContent !== before)) this.#scrollTo(marks[0].name, marks[0].line);
  }

  /**
   * @param {string} file
   * @param {number} line
   */
  #scrollTo(file, line) {
    const row = [...this.#body.querySelectorAll("ol")].find(({ ariaLabel }) => ariaLabel === file)?.children[line - 1];
    this.#body.querySelector(".chosen")?.classList.remove("chosen");
    row?.classList.add("chosen");
    const { top, height } = this.#body.getBoundingClientRect();
    if (row) this.#body.scrollTop += row.getBoundingClientRect().top - top - height / 3;
  }
}
