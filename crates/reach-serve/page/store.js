/** All that the tab remembers of the user's place. It is saved when the page goes, so a reload finds it as it was. */

/** @import { DataPlace } from "./data.js" */
/** @import { Place } from "./pane.js" */
/** @import { Asking } from "./source.js" */

/**
 * @typedef {object} Store
 * @property {string[]} open The panes, also those that an edit or a scope has taken away for now.
 * @property {Record<string, Place>} places Also of panes that are closed.
 * @property {Record<string, boolean>} unfolded By command.
 * @property {{isOpen: boolean, why?: Asking | undefined}} source
 * @property {DataPlace} [data]
 */

const [STORE, TAB] = ["reach-store", "reach-tab"];

/** @type {Store} */
export const store = {
  ...{ open: [], places: {}, unfolded: {}, source: { isOpen: false } },
  ...JSON.parse(sessionStorage.getItem(STORE) ?? "{}"),
};

/** What the server knows this tab by. It is stored only during a reload, so a copy of the tab gets another. */
export const tab = Number(sessionStorage.getItem(TAB) ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
sessionStorage.removeItem(TAB);

const save = () => sessionStorage.setItem(STORE, JSON.stringify(store));
document.addEventListener("visibilitychange", save);
window.addEventListener("pagehide", () => {
  save();
  sessionStorage.setItem(TAB, String(tab));
});
