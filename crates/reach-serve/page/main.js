/** Keeps the page in step with the server, and handles the keys. */

import { call, messageOf } from "./api.js";
import { Desk } from "./desk.js";
import { find, setText } from "./dom.js";
import { CommandPanel } from "./panel.js";
import { Source } from "./source.js";

/** @import { Command, Overview, Settings } from "./api.js" */

const POLL_MILLISECONDS = 400;
/** With more commands than this, only the first starts unfolded. */
const MOST_UNFOLDED = 4;

const source = new Source(find("#panes"));
const desk = new Desk(
  find("#panes"),
  () => void refresh(),
  (command, size) => void source.explain(command, size),
);
/** @type {Map<string, CommandPanel>} */
let panels = new Map();
/** @type {number | null} */
let version = null;
/** Asks are made one at a time, so that an old answer never follows a newer one. */
let queue = Promise.resolve();
let isRefreshQueued = false;

/**
 * @param {Command} command
 * @param {boolean} isUnfolded
 */
function newPanel(command, isUnfolded) {
  const apply = (/** @type {Settings} */ settings) => {
    const applied = queue.then(() => call("settings", { command: command.key, ...settings })).then(draw);
    queue = applied.catch(() => {});
    return applied.then(() => "", messageOf);
  };
  const panel = new CommandPanel(command, desk, apply, (current) => void source.explain(current));
  panel.element.open = isUnfolded;
  return panel;
}

/** @param {Overview} overview */
function draw(overview) {
  const { file, error, warnings, commands } = overview;
  const isNewVersion = overview.version !== version;
  version = overview.version;
  find(".keys").classList.toggle("temporal", commands.some(({ steps }) => steps !== null));
  document.title = `${file} · Reach`;
  setText(find("#file"), file);
  find("#offline").hidden = true;
  find("#error").hidden = error === null;
  setText(find("#error pre"), error ?? "");
  find("#warnings").hidden = warnings.length === 0;
  setText(find("#warnings summary"), warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`);
  setText(find("#warnings pre"), warnings.join("\n\n"));

  if (JSON.stringify([...panels.keys()]) !== JSON.stringify(commands.map(({ key }) => key))) {
    const isShort = commands.length <= MOST_UNFOLDED;
    const old = panels;
    panels = new Map(commands.map((c, place) => [c.key, old.get(c.key) ?? newPanel(c, isShort || place === 0)]));
    find("#commands").replaceChildren(...[...panels.values()].map(({ element }) => element));
  }
  source.update(overview, isNewVersion);
  desk.update(overview, isNewVersion);
  for (const command of commands) panels.get(command.key)?.update(command, isNewVersion);
}

function refresh() {
  if (isRefreshQueued) return queue;
  isRefreshQueued = true;
  queue = queue.then(() => {
    isRefreshQueued = false;
    return call("overview", {}).then(draw, () => {
      find("#offline").hidden = false;
      version = null;
    });
  });
  return queue;
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => desk.active?.step(-1),
  ArrowRight: () => desk.active?.step(1),
  ",": () => desk.active?.film?.step(-1),
  ".": () => desk.active?.film?.step(1),
  c: () => desk.active?.fork({ branch: "configuration" }),
  f: () => desk.active?.fork({ branch: "first" }),
  w: () => desk.active?.fork({ branch: "onward", state: desk.active.film?.state ?? 0 }),
  d: () => desk.active?.toggleComparison(),
  m: () => source.toggle(),
  "[": () => desk.cycle(-1),
  "]": () => desk.cycle(1),
  s: () => desk.active?.toggleSheet(),
  t: () => desk.active?.toggleTable(),
  e: () => desk.active?.query.input.focus(),
  Escape: () => desk.active?.cancel(),
};

find("#source").onclick = () => source.toggle();
find("#error button").onclick = () => source.open();

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (target instanceof HTMLElement && target.matches("select, input:not([type=checkbox])")) {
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

for (;;) {
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
}
