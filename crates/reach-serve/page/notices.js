/** The errors and warnings above the panes, where they stay in view. */

import { find, setText } from "./dom.js";

/** @import { Overview } from "./api.js" */

const UNTIL = "Until it is mended, what is marked as old is from the last good version.";

/** @param {Overview} overview */
export function drawNotices({ error, warnings, commands }) {
  const refused = commands.filter((command) => command.error !== null);
  const names = refused.map(({ kind, name }) => `${kind} ${name}`).join(", ");
  find("#offline").hidden = true;
  const text = error ?? [...new Set(refused.map((command) => command.error))].join("\n\n");
  const hasOld = commands.some(({ old, asked }) => old && asked !== null);
  find("#error").hidden = text === "";
  // A few commands that never ran need not take the room of the others.
  if (text !== find("#error pre").textContent) find("#error").toggleAttribute("open", hasOld || refused.length === commands.length);
  setText(find("#error span"), `${error === null ? `There is an error in ${names}` : "A file has an error"}. ${hasOld ? UNTIL : ""}`);
  setText(find("#error pre"), text);
  find("#warnings").hidden = warnings.length === 0;
  setText(find("#warnings summary"), warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`);
  setText(find("#warnings pre"), warnings.join("\n\n"));
}

export function drawOffline() {
  find("#offline").hidden = false;
}
