/** Follows a search for one answer: a verdict, a branch of a trace, or a reason. */

import { call } from "./api.js";

/** @import { Found, Report, Viewpoint } from "./api.js" */

/**
 * Asks until the errand has ended.
 * @param {{command: string} & Viewpoint} about
 * @param {number} errand
 * @param {(report: Report) => void} [onprogress]
 * @returns {Promise<Found>}
 */
export async function outcome(about, errand, onprogress) {
  for (;;) {
    const found = await call("errand", { ...about, errand });
    if (found.seconds === null) return found;
    onprogress?.(found);
  }
}

/** @param {Report} report */
export function waiting({ seconds }) {
  return `Searching for ${Math.floor(seconds ?? 0)} s`;
}
