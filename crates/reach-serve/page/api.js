/** The server's calls, and the shapes of their answers. */

/**
 * @typedef {object} Overview
 * @property {string} file
 * @property {number} version Rises whenever the model is read again or a setting changes.
 * @property {string | null} error
 * @property {string[]} warnings
 * @property {Command[]} commands
 *
 * @typedef {object} Command
 * @property {string} key Tells it from the other commands, also after an edit.
 * @property {string} name
 * @property {"run" | "check"} kind
 * @property {string} written The scope in the file.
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
 * @property {string | null} stopped Why the last search ended early.
 *
 * @typedef {{text: string, colour: string | null}} Chip
 * @typedef {{atoms: Chip[], change: "kept" | "added" | "removed"}} Row
 * @typedef {{name: string, rows: Row[], count: number, omitted: number, owned: boolean, markable: Markable}} Table
 * @typedef {"no" | "keep" | "yes"} Markable Whether a table and its tuples can be marked, or its tuples only kept.
 * @typedef {{state: number, table: string, atoms: string[] | null, keep: boolean}} Marked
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
 * @property {string[]} caveats
 *
 * @typedef {object} Report The state of an errand, which is a search for one answer.
 * @property {number} errand
 * @property {number | null} seconds How long it has run, until it has ended.
 * @property {string} message
 * @property {string[]} caveats
 * @property {boolean | null} expected Whether a verdict is the one that the command hopes for.
 * @property {boolean} found Whether a scenario exists, even if it cannot be shown.
 * @property {number | null} size That of the scenario that it has found.
 *
 * @typedef {Report & {scenario: Scenario | null}} Found
 * @typedef {{state: "ready" | "waiting" | "stopped", scenarios: Scenario[], size: Size}} Page
 * @typedef {{table: Table} | {text: string} | {error: string}} Value
 * @typedef {"warning" | "reason" | "error"} Mark
 * @typedef {{name: string, lines: {pieces: [string, Mark | null][], remarks: [string, Mark][]}[]}} File
 *
 * @typedef {{scope?: number, steps?: number, order?: string[], ignore?: string[]} & Partial<Command["steering"]>} Settings
 * @typedef {{command: string, size: number, steps: number | null, detour: number | null}} Stage
 * @typedef {{command: string, errand: number}} Errand
 * @typedef {{projection?: string | undefined}} Viewpoint No projection is the usual one, and an empty one is none.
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
 */

/**
 * @template {keyof Calls} Name
 * @param {Name} name
 * @param {Calls[Name][0]} request
 * @returns {Promise<Calls[Name][1]>}
 */
export async function call(name, request) {
  const response = await fetch(`/api/${name}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
