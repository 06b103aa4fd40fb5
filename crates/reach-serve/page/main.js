/** Keeps the page in step with the server, and handles the keys. */

import { call } from "./api.js";
import { Desk } from "./desk.js";
import { button, find, make, muted, setText } from "./dom.js";
import { looks } from "./looks.js";
import { drawNotices, drawOffline } from "./notices.js";
import { CommandPanel } from "./panel.js";
import { Source } from "./source.js";
import { Verdict } from "./verdict.js";

/** @import { Command, Overview } from "./api.js" */

const POLL_MILLISECONDS = 400;
/** With more commands than this, only the first starts unfolded. */
const MOST_UNFOLDED = 4;

const source = new Source(find("#panes"));
const desk = new Desk(find("#panes"), source, refresh);
const dataVerdict = new Verdict(() => call("abandonData", {}));
const dataButton = button("", () => desk.toggleData());
/** @type {Map<string, CommandPanel>} */
let panels = new Map();
/** @type {Promise<void> | undefined} The overview that is on its way. */
let current;
/** @type {Promise<void> | undefined} The one to follow it. */
let queued;
let isOffline = false;

/** @param {Command[]} commands */
function arrange(commands) {
  if (JSON.stringify([...panels.keys()]) === JSON.stringify(commands.map(({ key }) => key))) return;
  const explain = (/** @type {Command} */ { key }) => source.explain({ command: key, size: undefined, steps: undefined });
  const panelOf = (/** @type {Command} */ command, /** @type {number} */ place) =>
    panels.get(command.key) ?? new CommandPanel(command, desk, refresh, explain, commands.length <= MOST_UNFOLDED || place === 0);
  panels = new Map(commands.map((command, place) => [command.key, panelOf(command, place)]));
  find("#commands").replaceChildren(...[...panels.values()].map(({ element }) => element));
}

/** @param {Overview} overview */
function draw(overview) {
  const { file, error, data, commands } = overview;
  looks.file = file;
  document.title = `${file} · Reach`;
  setText(find("#file"), file);
  find(".keys").classList.toggle("temporal", commands.some(({ steps }) => steps !== null));
  drawNotices(overview);
  find("#data").hidden = !data;
  if (data) {
    setText(dataButton, data.file);
    dataVerdict.update({ verdict: data.verdict, old: error !== null, narrowed: false, warnings: [] });
  }
  arrange(commands);
  source.update(overview);
  desk.update(overview);
  for (const command of commands) panels.get(command.key)?.update(command);
  // What failed meanwhile can now be had.
  if (isOffline) desk.redraw();
  isOffline = false;
}

/**
 * Draws an overview that is no older than this call.
 * @returns {Promise<void>}
 */
function refresh() {
  if (current) {
    return (queued ??= current.then(() => {
      queued = undefined;
      return refresh();
    }));
  }
  const fail = () => {
    isOffline = true;
    drawOffline();
  };
  return (current = call("overview", {}).then(draw, fail).finally(() => (current = undefined)));
}

/** Cancels what the active pane waits for, or else a reason, or else the verdicts. */
function cancel() {
  const isBusy = desk.listing?.isBusy;
  desk.listing?.cancel();
  if (isBusy) return;
  if (source.isBusy) return source.cancel();
  [dataVerdict, ...[...panels.values()].map(({ verdict }) => verdict)].forEach((verdict) => verdict.cancel());
}

/** @type {Record<string, () => unknown>} */
const KEYS = {
  ArrowLeft: () => desk.listing?.step(-1),
  ArrowRight: () => desk.listing?.step(1),
  ",": () => desk.active?.film?.step(-1),
  ".": () => desk.active?.film?.step(1),
  c: () => desk.listing?.fork({ branch: "configuration" }),
  f: () => desk.listing?.fork({ branch: "first" }),
  w: () => desk.listing?.fork({ branch: "onward", state: desk.listing.film?.state ?? 0 }),
  u: () => desk.listing?.undo(),
  "+": () => desk.active?.film?.canvas.step(1),
  "-": () => desk.active?.film?.canvas.step(-1),
  0: () => desk.active?.film?.canvas.fit(),
  d: () => desk.listing?.toggleComparison(),
  m: () => source.toggle(),
  "[": () => desk.cycle(-1),
  "]": () => desk.cycle(1),
  s: () => desk.listing?.toggleSheet(),
  t: () => desk.active?.toggleTable(),
  e: () => desk.active?.query.input.focus(),
  Escape: cancel,
};

find("#data").append(make("div", {}, muted("data "), dataButton, " ", dataVerdict.badge), dataVerdict.element);
find("#source").onclick = () => source.toggle();
find("#error button").onclick = () => source.open();
looks.addEventListener("change", () => desk.redraw());

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (target instanceof HTMLElement && target.matches("select, textarea, input:not([type=checkbox])")) {
    if (key === "Escape") target.blur();
    return;
  }
  const action = KEYS[key];
  // Many keyboards type brackets with AltGr, which also reports Ctrl and Alt.
  const isShortcut = (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
  if (!action || isShortcut) return;
  event.preventDefault();
  action();
});

await refresh();
// An editor opens the page of one command with this address.
if (location.hash === "#smallest") void [...panels.values()][0]?.openSmallest();
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  await refresh();
}
