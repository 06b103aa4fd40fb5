/** One command in the panel: its sizes with their states, and its settings. */

import { button, chip, grouped, make, muted, setText } from "./dom.js";

/** @import { Command, Size } from "./api.js" */
/** @import { Desk } from "./desk.js" */

/** @typedef {{scope?: number, order?: string[], ignore?: string[]}} Settings */

/** @param {Size} size */
function stateOf({ started, found, complete }) {
  if (complete) return found === 0 ? "none" : `${grouped(found)} in all`;
  return started ? `${grouped(found)} so far` : "not started";
}

export class CommandPanel {
  #heading = make("summary", {});
  #sizes = make("div", { className: "sizes" });
  #scope = make("input", { type: "number", min: "0", required: true, onchange: () => this.#changeScope() });
  #sigs = make("ol", {});
  #error = make("pre", { className: "problem" });
  #refusal = make("p", { className: "problem", role: "alert" });
  /** @type {{row: HTMLElement, state: HTMLElement}[]} */
  #rows = [];
  #command;
  #desk;
  #apply;

  /**
   * @param {Command} command
   * @param {Desk} desk
   * @param {(settings: Settings) => Promise<string>} apply Gives the reason if the settings are refused.
   */
  constructor(command, desk, apply) {
    this.#command = command;
    this.#desk = desk;
    this.#apply = apply;
    const smallest = button("Find smallest", () => desk.openSmallest(this.#command));
    const help = "Ticked signatures count towards the size. The first one's scenarios come first.";
    this.element = make(
      "details",
      { className: "command", open: true },
      this.#heading,
      this.#error,
      this.#sizes,
      make("div", { className: "scope" }, make("label", {}, "Scope ", this.#scope), smallest),
      this.#refusal,
      make(
        "details",
        { className: "measure" },
        make("summary", {}, "Signature order"),
        make("p", { className: "muted" }, help),
        this.#sigs,
      ),
    );
  }

  /**
   * @param {Command} command
   * @param {boolean} isNewVersion
   */
  update(command, isNewVersion) {
    this.#command = command;
    if (isNewVersion) this.#rebuild();
    this.#rows.forEach(({ row, state }, place) => {
      const size = command.sizes[place];
      if (!size) return;
      row.ariaPressed = String(this.#desk.isOpen(command, size));
      setText(state, stateOf(size));
      state.className = size.seconds !== null ? "busy" : size.found === 0 ? "idle" : "";
    });
  }

  #rebuild() {
    const { kind, name, scope, sizes, error } = this.#command;
    this.#heading.replaceChildren(muted(`${kind} `), make("b", {}, name));
    this.#error.textContent = error ?? "";
    this.#scope.value = String(scope ?? "");
    this.#rows = sizes.map(({ size }, place) => {
      const state = make("span", {});
      const onclick = () => {
        const current = this.#command.sizes[place];
        if (current) this.#desk.toggle(this.#command, current);
      };
      return { row: make("button", { type: "button", onclick }, `Size ${size} `, state), state };
    });
    this.#sizes.replaceChildren(...this.#rows.map(({ row }) => row));
    this.#rebuildSigs();
  }

  #rebuildSigs() {
    const { sigs } = this.#command;
    const focused = this.#sigs.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    const items = sigs.map((sig, place) => {
      const ignore = sigs.filter((other) => other.ignored !== (other === sig)).map(({ name }) => name);
      const tick = make("input", {
        type: "checkbox",
        checked: !sig.ignored,
        ariaLabel: `Count ${sig.name} in the size`,
        onchange: () => this.#change({ ignore }),
      });
      const raise = () => {
        const order = sigs.map(({ name }) => name);
        order.splice(place - 1, 0, ...order.splice(place, 1));
        return this.#change({ order });
      };
      const up = Object.assign(button("↑", raise, `Move ${sig.name} up`), { disabled: place === 0 });
      return make("li", {}, make("label", {}, tick, chip({ text: sig.name, colour: sig.colour })), up);
    });
    this.#sigs.replaceChildren(...items);
    for (const control of this.#sigs.querySelectorAll("input, button")) {
      if (control instanceof HTMLElement && control.ariaLabel === focused) control.focus();
    }
  }

  #changeScope() {
    if (this.#scope.reportValidity()) void this.#change({ scope: this.#scope.valueAsNumber });
  }

  /** @param {Settings} settings */
  async #change(settings) {
    const refusal = await this.#apply(settings);
    this.#refusal.textContent = refusal;
    if (refusal) this.update(this.#command, true);
  }
}
