/** The open panes. Their places are kept in the tab, so they survive closing a pane and reloading the page. */

import { call } from "./api.js";
import { DataPane } from "./data.js";
import { outcome } from "./errand.js";
import { Pane, start } from "./pane.js";
import { store } from "./store.js";

/** @import { Command, Overview, Size } from "./api.js" */
/** @import { Source } from "./source.js" */

const DATA = "data";

/**
 * @param {Command} command
 * @param {Size} size
 */
function idOf(command, size) {
  return `${size.size} ${size.steps} ${size.detour} ${command.key}`;
}

export class Desk {
  /** @type {Map<string, Pane | DataPane>} */
  #panes = new Map();
  /** @type {Pane | DataPane | undefined} The one that the keys act on. */
  active;
  /** @type {Command[]} */
  #commands = [];
  #element;
  #source;
  #refresh;

  /**
   * @param {HTMLElement} element
   * @param {Source} source
   * @param {() => Promise<void>} refresh Updates the whole page.
   */
  constructor(element, source, refresh) {
    this.#element = element;
    this.#source = source;
    this.#refresh = refresh;
  }

  /** The active pane, if it is a command's. */
  get listing() {
    return this.active instanceof Pane ? this.active : undefined;
  }

  /** @param {Overview} overview */
  update({ commands, data, error }) {
    const gone = new Set(this.#panes.keys());
    this.#commands = commands;
    if (data && !store.data) {
      store.open.push(DATA);
      this.#source.open();
    }
    if (data && store.open.includes(DATA)) {
      const pane = gone.delete(DATA) ? this.#panes.get(DATA) : this.#openData();
      if (pane instanceof DataPane) pane.update(data, error !== null);
    }
    for (const command of commands) {
      for (const size of command.sizes) {
        const [id, pane] = [idOf(command, size), this.#panes.get(idOf(command, size))];
        if (gone.delete(id) && pane instanceof Pane) pane.update(command, size);
        else if (store.open.includes(id)) this.#open(command, size).redraw();
      }
    }
    // These stay among the open ones, and come back when an edit or a scope that removed them is undone.
    gone.forEach((id) => this.#remove(id, true));
  }

  redraw() {
    this.#panes.forEach((pane) => void pane.redraw());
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
    else this.#open(command, size).redraw();
  }

  toggleData() {
    if (this.#panes.has(DATA)) return this.#close(DATA);
    store.open.push(DATA);
    void this.#refresh();
  }

  /**
   * Decides a command, and shows its smallest scenario in the pane of that size. The panel tells the rest.
   * @param {string} key
   */
  async openSmallest(key) {
    const about = { command: key };
    // If the question changes meanwhile, the panel has its new verdict.
    const found = await outcome(about, (await call("decide", about)).errand).catch(() => null);
    const command = this.#commands.find((command) => command.key === key);
    const size = command?.sizes.find(({ size, detour }) => size === found?.size && detour === null);
    if (!found || !command || !size) return;
    const open = this.#panes.get(idOf(command, size));
    const pane = open instanceof Pane ? open : this.#open(command, size);
    this.#activate(pane);
    pane.visit(found.errand);
  }

  /**
   * Opens a detour, as soon as the server lists it.
   * @param {Command} command
   * @param {Size} detour
   */
  follow(command, detour) {
    store.open.push(idOf(command, detour));
    void this.#refresh();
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
    const place = (store.places[id] ??= { ...start(), run: size.run, index: 0, isSheet: size.kind?.startsWith("samples") ?? false });
    const pane = new Pane(command, size, place, {
      onchange: () => void this.#refresh(),
      onclose: () => this.#close(id),
      ondetour: (detour) => this.follow(command, detour),
      onwhy: () => this.#source.explain({ command: command.key, size: size.size, steps: size.steps }),
    });
    return this.#add(id, pane);
  }

  #openData() {
    const place = (store.data ??= { violation: 0, spot: start().spot });
    const onreveal = this.#source.reveal.bind(this.#source);
    return this.#add(DATA, new DataPane(place, { onclose: () => this.#close(DATA), onreveal }));
  }

  /**
   * @template {Pane | DataPane} Added
   * @param {string} id
   * @param {Added} pane
   */
  #add(id, pane) {
    pane.element.addEventListener("focusin", () => this.#activate(pane));
    this.#panes.set(id, pane);
    this.#element.append(pane.element);
    pane.element.scrollIntoView({ block: "nearest" });
    this.#activate(pane);
    if (!store.open.includes(id)) store.open.push(id);
    void this.#refresh();
    return pane;
  }

  /** @param {string} id */
  #close(id) {
    this.#remove(id, false);
    store.open = store.open.filter((open) => open !== id);
    void this.#refresh();
  }

  /**
   * @param {string} id
   * @param {boolean} isGone Whether the server has dropped it.
   */
  #remove(id, isGone) {
    const pane = this.#panes.get(id);
    pane?.close(isGone);
    this.#panes.delete(id);
    if (pane === this.active) this.#activate([...this.#panes.values()].at(-1));
  }

  /** @param {Pane | DataPane | undefined} pane */
  #activate(pane) {
    this.active?.element.classList.remove("active");
    pane?.element.classList.add("active");
    this.active = pane;
  }
}
