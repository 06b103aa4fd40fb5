/** One command in the panel: its verdict, its sizes and lengths with their states, and its settings. */

import { call, messageOf } from "./api.js";
import { button, chip, grouped, make, muted, setText } from "./dom.js";
import { Steering } from "./steering.js";
import { store } from "./store.js";
import { Verdict, questionOf } from "./verdict.js";

/** @import { Command, Settings, Size } from "./api.js" */
/** @import { Desk } from "./desk.js" */

/** Where there are larger sizes than this, the empty ones take little room. */
const MOST_SIZES = 10;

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
  #sigs = make("ol", {});
  #error = make("p", { className: "problem" });
  #refusal = make("p", { className: "problem", role: "alert" });
  /** @type {number | undefined} That of the command when it was last built. */
  #version;
  /** @type {{row: HTMLElement, state: HTMLElement}[]} */
  #rows = [];
  #command;
  #desk;
  #refresh;

  /**
   * @param {Command} command
   * @param {Desk} desk
   * @param {() => Promise<void>} refresh Updates the whole page.
   * @param {(command: Command) => void} explain Shows why the command has no scenario.
   * @param {boolean} isUnfolded Unless the user has chosen.
   */
  constructor(command, desk, refresh, explain, isUnfolded) {
    this.#command = command;
    this.#desk = desk;
    this.#refresh = refresh;
    const about = { command: command.key };
    this.verdict = new Verdict((errand) => call("abandon", { ...about, errand }), () => explain(this.#command));
    const smallest = button("Find smallest", () => this.openSmallest());
    const samples = button("Samples", () => this.#attempt(call("sample", about).then((detour) => desk.follow(command, detour))));
    const ontoggle = () => (store.unfolded[command.key] = this.element.open);
    const help = "Ticked signatures count towards the size. The first one's scenarios come first.";
    this.element = make(
      "details",
      { className: "command", open: store.unfolded[command.key] ?? isUnfolded, ontoggle },
      this.#heading,
      this.#error,
      this.verdict.element,
      make("div", { className: "scope" }, smallest, samples),
      this.#sizes,
      make("div", { className: "scope" }, make("label", {}, "Scope ", this.#scope), this.#stepsLabel, this.#fixed),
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

  openSmallest() {
    return this.#attempt(this.#desk.openSmallest(this.#command.key));
  }

  /** @param {Command} command */
  update(command) {
    this.#command = command;
    if (command.version !== this.#version) this.#rebuild();
    this.element.classList.toggle("old", command.old);
    this.verdict.update({ ...command, narrowed: command.asked?.narrowed ?? false });
    const isLong = command.sizes.some(({ size }) => size > MOST_SIZES);
    this.#rows.forEach(({ row, state }, place) => {
      const size = command.sizes[place];
      if (!size) return;
      row.ariaPressed = String(this.#desk.isOpen(command, size));
      const whole = command.sizes.find((other) => other.size === size.size);
      const isEmpty = whole?.complete === true && whole.found === 0;
      row.hidden = isEmpty && size.steps !== null && row.ariaPressed === "false";
      row.classList.toggle("slight", isEmpty && size.steps === null && isLong);
      setText(state, size.steps === null ? stateOf(size) : briefly(size));
      row.title = size.steps === null ? "" : `Traces of length ${size.steps}: ${stateOf(size)}`;
      state.className = size.seconds !== null ? "busy" : size.found === 0 ? "idle" : "";
    });
  }

  #rebuild() {
    const { kind, name, written, asked, scope, steps, sizes, error, version } = this.#command;
    this.#version = version;
    const className = asked?.narrowed ? "narrowed" : "muted";
    const question = make("small", { className }, asked?.changed ? questionOf(asked) : written);
    this.#heading.replaceChildren(muted(`${kind} `), make("b", {}, name), " ", this.verdict.badge, question);
    this.#error.textContent = error?.split("\n")[0] ?? "";
    this.#refusal.textContent = "";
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
  #change(settings) {
    return this.#attempt(call("settings", { command: this.#command.key, ...settings }));
  }

  /**
   * Tells why an action fails, unless that is the command's own error, until the next action or version.
   * @param {Promise<unknown>} action
   */
  async #attempt(action) {
    this.#refusal.textContent = "";
    const refusal = await action.then(() => "", messageOf);
    await this.#refresh();
    if (!refusal || this.#command.error) return;
    this.#rebuild();
    this.#refusal.textContent = refusal;
  }
}
