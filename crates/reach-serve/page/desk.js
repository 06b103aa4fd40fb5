/** The open sizes. Their places are kept in the tab, so they survive closing a size and reloading the page. */

import { call } from "./api.js";
import { outcome } from "./errand.js";
import { Pane } from "./pane.js";

/** @import { Command, Overview, Size } from "./api.js" */
/** @import { Place } from "./pane.js" */

const STORE = "reach-desk";

/**
 * @param {Command} command
 * @param {Size} size
 */
function idOf(command, size) {
  return `${size.size} ${size.steps} ${size.detour} ${command.key}`;
}

export class Desk {
  /** @type {Map<string, Pane>} */
  #panes = new Map();
  /** @type {{open: string[], places: Record<string, Place>}} */
  #saved = JSON.parse(sessionStorage.getItem(STORE) ?? '{"open": [], "places": {}}');
  /** @type {Pane | undefined} The one that the keys act on. */
  active;
  #element;
  #onchange;
  #onwhy;

  /**
   * @param {HTMLElement} element
   * @param {() => void} onchange Called when a size opens, closes or moves.
   * @param {(command: Command, size: Size) => void} onwhy Called for the reason that a size is empty.
   */
  constructor(element, onchange, onwhy) {
    this.#element = element;
    this.#onchange = onchange;
    this.#onwhy = onwhy;
  }

  /**
   * @param {Overview} overview
   * @param {boolean} isNewVersion
   */
  update({ commands }, isNewVersion) {
    const gone = new Set(this.#panes.keys());
    for (const command of commands) {
      for (const size of command.sizes) {
        const id = idOf(command, size);
        if (gone.delete(id)) this.#panes.get(id)?.update(command, size, isNewVersion);
        else if (this.#saved.open.includes(id)) void this.#open(command, size).show();
      }
    }
    // These stay among the saved ones, and come back when an edit or a scope that removed them is undone.
    gone.forEach((id) => this.#remove(id));
  }

  /**
   * @param {Command} command
   * @param {Size} size
   */
  isOpen(command, size) {
    return this.#panes.has(idOf(command, size));
  }

  /**
   * @param {Command} command
   * @param {Size} size
   */
  toggle(command, size) {
    if (this.isOpen(command, size)) this.#close(idOf(command, size));
    else void this.#open(command, size).show();
  }

  /**
   * Decides a command, and shows its smallest scenario in the pane of that size. The panel tells the rest.
   * @param {Command} command
   */
  async openSmallest(command) {
    const about = { command: command.key };
    const { errand, size: least } = await outcome(about, (await call("decide", about)).errand);
    const size = command.sizes.find(({ size, detour }) => size === least && detour === null);
    if (!size) return this.#onchange();
    const pane = this.#panes.get(idOf(command, size)) ?? this.#open(command, size);
    this.#activate(pane);
    pane.visit(errand, 0);
  }

  /**
   * Opens a detour, as soon as the server lists it.
   * @param {Command} command
   * @param {Size} detour
   */
  follow(command, detour) {
    this.#saved.open.push(idOf(command, detour));
    this.#save();
  }

  /** @param {1 | -1} direction */
  cycle(direction) {
    const panes = [...this.#panes.values()];
    const place = panes.findIndex((pane) => pane === this.active);
    this.#activate(panes.at((place + direction) % panes.length));
    this.active?.element.focus();
  }

  /**
   * @param {Command} command
   * @param {Size} size
   */
  #open(command, size) {
    const id = idOf(command, size);
    const place = (this.#saved.places[id] ??= { run: size.run, index: 0, isSheet: size.kind?.startsWith("samples") ?? false, time: 0 });
    const pane = new Pane(command, size, place, {
      onchange: () => this.#save(),
      onclose: () => this.#close(id),
      ondetour: (detour) => this.follow(command, detour),
      onwhy: () => this.#onwhy(command, size),
    });
    pane.element.addEventListener("focusin", () => this.#activate(pane));
    this.#panes.set(id, pane);
    this.#element.append(pane.element);
    pane.element.scrollIntoView({ block: "nearest" });
    this.#activate(pane);
    if (!this.#saved.open.includes(id)) this.#saved.open.push(id);
    this.#save();
    return pane;
  }

  /** @param {string} id */
  #close(id) {
    this.#remove(id);
    this.#saved.open = this.#saved.open.filter((open) => open !== id);
    this.#save();
  }

  /** @param {string} id */
  #remove(id) {
    const pane = this.#panes.get(id);
    pane?.close();
    this.#panes.delete(id);
    if (pane === this.active) this.#activate([...this.#panes.values()].at(-1));
  }

  /** @param {Pane | undefined} pane */
  #activate(pane) {
    this.active?.element.classList.remove("active");
    pane?.element.classList.add("active");
    this.active = pane;
  }

  #save() {
    sessionStorage.setItem(STORE, JSON.stringify(this.#saved));
    this.#onchange();
  }
}
