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
 * @property {number | null} scope
 * @property {Measured[]} sigs In the signature order.
 * @property {Size[]} sizes
 * @property {string | null} error
 *
 * @typedef {{name: string, colour: string, ignored: boolean}} Measured
 *
 * @typedef {object} Size
 * @property {number} size
 * @property {string} run Changes exactly when the scenarios or their order do.
 * @property {boolean} started
 * @property {number} found
 * @property {boolean} complete
 * @property {number | null} seconds How long the current search or count has taken.
 * @property {boolean} counting
 * @property {string | null} stopped Why the last search ended early.
 *
 * @typedef {{text: string, colour: string | null}} Chip
 * @typedef {{name: string, rows: Chip[][], count: number}} Table
 * @typedef {{sigs: Table[], fields: Table[], witnesses: Table[]}} Tables
 * @typedef {{index: number, svg: string, leader: Chip | null, tables: Tables | null}} Scenario
 * @typedef {{state: "ready" | "waiting" | "stopped", scenarios: Scenario[], size: Size}} Page
 * @typedef {{table: Table} | {text: string} | {error: string}} Value
 * @typedef {{command: string, size: number}} Stage
 */

/**
 * @typedef {object} Calls The request and the answer of each call.
 * @property {[object, Overview]} overview
 * @property {[{command: string, scope?: number, order?: string[], ignore?: string[]}, Overview]} settings
 * @property {[Stage & {from: number, count: number, resume: boolean}, Page]} scenarios
 * @property {[Stage, Size]} count
 * @property {[Stage, Size]} cancel
 * @property {[Stage, Size]} close
 * @property {[Stage & {index: number, text: string}, Value]} evaluate
 * @property {[Stage & {index: number, format: string}, {name: string, text: string}]} download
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
