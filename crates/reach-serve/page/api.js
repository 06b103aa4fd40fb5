/** The server's calls, and the shapes of their answers. */

import { tab } from "./store.js";

/**
 * @typedef {object} Overview
 * @property {string} file
 * @property {number} version Rises whenever the model is read again or a setting changes.
 * @property {string | null} error
 * @property {string[]} warnings
 * @property {{file: string, verdict: Report} | null} data
 * @property {Command[]} commands
 *
 * @typedef {object} Command
 * @property {string} key Tells it from the other commands, also after an edit.
 * @property {string} name
 * @property {"run" | "check"} kind
 * @property {string} written The scope in the file.
 * @property {number} version Rises whenever the model is read again or one of its settings changes.
 * @property {boolean} old Whether the model or the command has an error, so that the rest is about an earlier question.
 * @property {{text: string, narrowed: boolean, changed: boolean} | null} asked The question in force, beside the file's.
 * @property {string} noun What its listings have, as in `minimal scenario`.
 * @property {string[]} warnings Those that bear on its verdict.
 * @property {number | null} scope
 * @property {number | null} steps The most states of a trace, if the command is temporal.
 * @property {{where: string, but: string, distinct: string[], minimal: boolean}} steering
 * @property {Report | null} verdict
 * @property {string[]} projections The signatures whose atoms can be shown as states.
 * @property {Measured[]} sigs In the signature order.
 * @property {Size[]} sizes Each size, followed by its lengths, and then the detours.
 * @property {string | null} error
 *
 * @typedef {{name: string, colour: string, ignored: boolean, fixed: boolean}} Measured
 *
 * @typedef {object} Size
 * @property {number} size
 * @property {number | null} steps One length of traces, or all.
 * @property {number | null} detour Tells a run that the user has asked for from those of the sizes.
 * @property {"samples" | "samples of size" | "guided" | null} kind That of the detour.
 * @property {string} run Changes exactly when the scenarios or their order do.
 * @property {boolean} started
 * @property {number} found
 * @property {boolean} complete
 * @property {number | null} seconds How long the current search or count has taken.
 * @property {boolean} counting
 * @property {number | null} tab Whose that is.
 * @property {string | null} stopped Why the last one ended early.
 * @property {"search" | "count" | null} unfinished Which that was.
 * @property {Marked[]} marks Those of a guided detour.
 *
 * @typedef {{text: string, colour: string | null}} Chip
 * @typedef {{atoms: Chip[], change: "kept" | "added" | "removed"}} Row
 * @typedef {{name: string, rows: Row[], count: number, omitted: number, owned: boolean, markable: Markable}} Table
 * @typedef {"no" | "keep" | "yes"} Markable Whether a table and its tuples can be marked, or its tuples only kept.
 * @typedef {{state: number, moment: string | null, table: string, atoms: string[] | null, keep: boolean}} Marked
 * @typedef {{varying: Table[], sigs: Table[], fields: Table[], witnesses: Table[], functions: Table[]}} Tables
 * @typedef {{name: string | null, marks: string[], events: string[], svg: string, tables: Tables}} State
 *
 * @typedef {object} Scenario
 * @property {number} index
 * @property {number} size
 * @property {string | null} previous The scenario that it can be compared with.
 * @property {boolean} compared Whether the changes are from that one, and not from the state before.
 * @property {string} svg For a contact sheet, which gets no states.
 * @property {Chip | null} leader
 * @property {string | null} projection The signature whose atoms are the states.
 * @property {number | null} loop For a trace, the state that follows the last.
 * @property {State[]} states
 * @property {State | null} closing The first state of the loop, as the last one leads to it.
 * @property {number | null} branch The first state that a branch does not keep.
 * @property {string[]} caveats
 * @property {Styled[]} looks
 * @property {boolean} partial Whether it has only some of the atoms.
 *
 * @typedef {"usual" | "connected" | "line" | "hidden"} Look
 * @typedef {{name: string, kind: "sig" | "set" | "relation", look: Look}} Styled
 *
 * @typedef {object} Report The state of an errand, which is a search for one answer.
 * @property {number} errand
 * @property {number | null} seconds How long it has run, until it has ended.
 * @property {number | null} tab Whose it is.
 * @property {string} message Until it has ended, how far it has got.
 * @property {string | null} badge A verdict in a few words.
 * @property {string[]} caveats
 * @property {boolean | null} expected Whether a verdict is the one that the command hopes for.
 * @property {boolean} found Whether a scenario exists, even if it cannot be shown.
 * @property {number | null} size That of the scenario that it has found.
 *
 * @typedef {Report & {scenario: Scenario | null}} Found
 * @typedef {{state: "ready" | "waiting" | "stopped", scenarios: Scenario[], size: Size}} Page
 * @typedef {({table: Table} | {text: string} | {error: string}) & {notes: string[]}} Value
 * @typedef {"warning" | "reason" | "error"} Mark
 * @typedef {{pieces: [string, Mark | null][], remarks: [string, Mark][]}} Line
 * @typedef {{name: string, lines: Line[], marks: {line: number, text: string, words: string}[]}} File
 * @typedef {{message: string, cases: string[], count: number, place: [string, number] | null}} Violation
 * @typedef {{violations: Violation[], length: number, state: number, first: number, scenario: Scenario | null}} Sight
 *
 * @typedef {{scope?: number, steps?: number, order?: string[], ignore?: string[]} & Partial<Command["steering"]>} Settings
 * @typedef {{command: string, size: number, steps: number | null, detour: number | null}} Stage
 * @typedef {{command: string, errand: number}} Errand
 * @typedef {{projection?: string | undefined, looks?: Record<string, Look>}} Viewpoint No projection is the usual one, and an empty one is none.
 * @typedef {Stage & Viewpoint & {index: number, errand: number | undefined}} Target An errand's scenario, or one of a listing.
 * @typedef {{branch: "configuration" | "first"} | {branch: "onward", state: number}} Fork
 */

/**
 * @typedef {object} Calls The request and the answer of each call.
 * @property {[object, Overview]} overview
 * @property {[{command: string} & Settings, Overview]} settings
 * @property {[{reason: Errand | undefined}, File[]]} source
 * @property {[Stage & Viewpoint & {compare: boolean | undefined, from: number, count: number, resume: boolean}, Page]} scenarios
 * @property {[Stage, Size]} count
 * @property {[Stage, Size]} cancel
 * @property {[Stage, Size]} close
 * @property {[Target & {time: number, text: string}, Value]} evaluate
 * @property {[Target & {format: string}, {name: string, text: string}]} download
 * @property {[Stage | {command: string}, Size]} sample
 * @property {[Target & {marks: Marked[]}, Size]} guide
 * @property {[{command: string}, Report]} decide
 * @property {[Target & Fork, Report]} branch
 * @property {[{command: string, size: number | undefined, steps: number | null | undefined}, Report]} why
 * @property {[Errand & Viewpoint, Found]} errand
 * @property {[Errand, Report]} abandon
 * @property {[Viewpoint & {violation: number, state: number | undefined}, Sight]} data
 * @property {[{time: number, text: string}, Value]} evaluateData
 * @property {[object, null]} abandonData
 */

/** For how many seconds the server goes on with this tab's searches if it hears no more. Hidden tabs poll seldom. */
const LEASES = { visible: 10, hidden: 90, leaving: 3 };

/** The longest that a pressed button holds answers back. */
const PRESS_MILLISECONDS = 1000;

/** An answer that moved the page between a press and its release would take the click away. */
let released = Promise.resolve();
document.addEventListener("pointerdown", () => {
  released = new Promise((resolve) => {
    setTimeout(resolve, PRESS_MILLISECONDS);
    document.addEventListener("pointerup", () => setTimeout(resolve), { once: true });
  });
});

/**
 * @param {string} name
 * @param {object} request
 * @param {number} lease
 */
function post(name, request, lease) {
  const [headers, body] = [{ "Content-Type": "application/json" }, JSON.stringify({ ...request, tab, lease })];
  return fetch(`/api/${name}`, { method: "POST", headers, body, keepalive: lease === LEASES.leaving });
}

window.addEventListener("pagehide", () => void post("stay", {}, LEASES.leaving).catch(() => {}));

/** Overviews are asked for one at a time, so that an old one never follows a newer one. */
let queue = Promise.resolve();
/** No call overtakes a change of settings. */
let settled = queue;

/**
 * @template {keyof Calls} Name
 * @param {Name} name
 * @param {Calls[Name][0]} request
 * @returns {Promise<Calls[Name][1]>}
 */
export function call(name, request) {
  const isQueued = name === "overview" || name === "settings";
  const answer = (isQueued ? queue : settled).then(async () => {
    const response = await post(name, request, LEASES[document.visibilityState]);
    const text = await response.text();
    await released;
    if (!response.ok) throw new Error(text);
    return JSON.parse(text);
  });
  if (isQueued) queue = answer.catch(() => {});
  if (name === "settings") settled = queue;
  return answer;
}

/**
 * Whether this tab may cancel some work.
 * @param {{tab: number | null}} work
 */
export function isOurs(work) {
  return work.tab === null || work.tab === tab;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
