/** One command in the panel: its verdict, its sizes and lengths with their states, and its settings. */

import { call, messageOf } from "./api.js";
import { button, chip, grouped, make, muted, setText } from "./dom.js";
import { Steering } from "./steering.js";
import { Verdict } from "./verdict.js";

/** @import { Command, Settings, Size } from "./api.js" */
/** @import { Desk } from "./desk.js" */

/** @param {Size} size */
function stateOf({ started, found, complete }) {
  if (complete) return found === 0 ? "none" : `${grouped(found)} in all`;
  return started ? `${grouped(found)} so far` : "not started";
}

/**
 * The same in the room of a length's button.
 * @param {Size} size
 */
function briefly({ started, found, complete }) {
  const number = found.toLocaleString("en-US", { notation: "compact" });
  return complete ? number : started ? `${number}+` : "";
}

export class CommandPanel {
  #heading = make("summary", {});
  #sizes = make("div", { className: "sizes" });
  #scope = make("input", { type: "number", min: "0", required: true, onchange: () => this.#changeScope() });
  #steps = make("input", { type: "number", min: "1", required: true, onchange: () => this.#changeSteps() });
  #stepsLabel = make("label", {}, "Steps ", this.#steps);
  #fixed = button("Leave out fixed sizes", () => this.#toggleFixed());
  #steering = new Steering((settings) => void this.#change(settings));
  #verdict;
  #sigs = make("ol", {});
  #error = make("pre", { className: "problem" });
  #refusal = make("pre", { className: "problem", role: "alert" });
  /** @type {{row: HTMLElement, state: HTMLElement}[]} */
  #rows = [];
  #command;
  #desk;
  #apply;

  /**
   * @param {Command} command
   * @param {Desk} desk
   * @param {(settings: Settings) => Promise<string>} apply Gives the reason if the settings are refused.
   * @param {(command: Command) => void} explain Shows why the command has no scenario.
   */
  constructor(command, desk, apply, explain) {
    this.#command = command;
    this.#desk = desk;
    this.#apply = apply;
    this.#verdict = new Verdict(() => explain(this.#command));
    const refuse = (/** @type {unknown} */ error) => setText(this.#refusal, messageOf(error));
    const smallest = button("Find smallest", () => desk.openSmallest(this.#command).catch(refuse));
    const samples = button("Samples", () =>
      call("sample", { command: command.key }).then((detour) => desk.follow(this.#command, detour), refuse),
    );
    const help = "Ticked signatures count towards the size. The first one's scenarios come first.";
    this.element = make(
      "details",
      { className: "command", open: true },
      this.#heading,
      this.#error,
      this.#verdict.element,
      this.#sizes,
      make("div", { className: "scope" }, make("label", {}, "Scope ", this.#scope), this.#stepsLabel, smallest, samples, this.#fixed),
      this.#steering.element,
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
    this.#verdict.update(command);
    this.#rows.forEach(({ row, state }, place) => {
      const size = command.sizes[place];
      if (!size) return;
      row.ariaPressed = String(this.#desk.isOpen(command, size));
      setText(state, size.steps === null ? stateOf(size) : briefly(size));
      row.title = size.steps === null ? "" : `Traces of length ${size.steps}: ${stateOf(size)}`;
      state.className = size.seconds !== null ? "busy" : size.found === 0 ? "idle" : "";
    });
  }

  #rebuild() {
    const { kind, name, written, scope, steps, sizes, error } = this.#command;
    const scopeLine = make("small", { className: "muted" }, written);
    this.#heading.replaceChildren(muted(`${kind} `), make("b", {}, name), " ", this.#verdict.badge, scopeLine);
    this.#error.textContent = error ?? "";
    this.#scope.value = String(scope ?? "");
    this.#steps.value = String(steps ?? "");
    this.#stepsLabel.hidden = steps === null;
    this.#rows = sizes.filter(({ detour }) => detour === null).map(({ size, steps }, place) => {
      const state = make("span", {});
      const onclick = () => {
        const current = this.#command.sizes[place];
        if (current) this.#desk.toggle(this.#command, current);
      };
      const length = { className: "length", ariaLabel: `Length ${steps} of size ${size}` };
      const row = make("button", { type: "button", onclick, ...(steps !== null && length) });
      row.append(steps === null ? `Size ${size} ` : `${steps}`, state);
      return { row, state };
    });
    this.#sizes.replaceChildren(...this.#rows.flatMap(({ row }, place) => (sizes[place]?.steps === 1 ? [muted("steps"), row] : [row])));
    this.#steering.update(this.#command);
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
    const fixed = sigs.filter((sig) => sig.fixed);
    this.#fixed.hidden = fixed.length === 0;
    this.#fixed.ariaPressed = String(fixed.every(({ ignored }) => ignored));
    this.#fixed.title = `Measure the size without ${fixed.map(({ name }) => name).join(", ")}`;
    for (const control of this.#sigs.querySelectorAll("input, button")) {
      if (control instanceof HTMLElement && control.ariaLabel === focused) control.focus();
    }
  }

  #toggleFixed() {
    const leavesOut = this.#fixed.ariaPressed !== "true";
    const ignored = this.#command.sigs.filter(({ fixed, ignored }) => (fixed ? leavesOut : ignored));
    void this.#change({ ignore: ignored.map(({ name }) => name) });
  }

  #changeSteps() {
    if (this.#steps.reportValidity()) void this.#change({ steps: this.#steps.valueAsNumber });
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
