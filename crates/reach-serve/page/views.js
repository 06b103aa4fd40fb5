/** A state's tables, and a page of scenarios as thumbnails. */

import { chip, grouped, make, muted } from "./dom.js";

/** @import { Row, Scenario, Size, State, Table } from "./api.js" */

/** @typedef {(element: HTMLElement, table: Table, row?: Row) => HTMLElement} Marker Lets the user mark an element. */

/**
 * @param {string} svg
 * @param {string} label
 */
export function drawing(svg, label) {
  const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  image.setAttribute("role", "img");
  image.setAttribute("aria-label", label);
  return image;
}

/**
 * @param {Table} table
 * @param {Marker} mark
 */
export function tuples(table, mark = (element) => element) {
  const { rows, omitted } = table;
  const rest = omitted > 0 ? [muted(`and ${grouped(omitted)} more`)] : [];
  if (rows.length === 0) return muted("empty");
  if (rows.every(({ atoms }) => atoms.length === 1)) {
    const members = rows.map((row) => mark(make("span", { className: row.change }, ...row.atoms.map(chip)), table, row));
    return make("div", { className: "atoms" }, ...members, ...rest);
  }
  const lines = rows.map((row) =>
    mark(make("tr", { className: row.change }, ...row.atoms.map((atom) => make("td", {}, chip(atom)))), table, row),
  );
  return make("div", {}, make("table", {}, ...lines), ...rest);
}

/**
 * @param {State} state
 * @param {Marker} mark
 * @param {boolean} isPartial Whether a table without rows may yet have tuples.
 */
export function tablesView({ tables: { varying, sigs, fields, witnesses, functions } }, mark, isPartial) {
  const name = (/** @type {Table} */ table) => mark(make("span", { className: "name" }, table.name), table);
  const groups = { "In this state": varying, Signatures: sigs, Fields: fields, Witnesses: witnesses, Functions: functions };
  return Object.entries(groups).flatMap(([heading, tables]) => {
    if (tables.length === 0) return [];
    const empty = tables.filter(({ rows }) => rows.length === 0).flatMap((table) => [", ", name(table)]);
    return [
      make("h3", {}, heading),
      ...tables
        .filter(({ rows }) => rows.length > 0)
        .map((table) => make("div", {}, make("h4", {}, name(table), muted(` (${grouped(table.count)})`)), tuples(table, mark))),
      ...(empty.length > 0 ? [make("h4", { className: "muted empty" }, isPartial ? "Not in this part: " : "Empty: ", ...empty.slice(1))] : []),
    ];
  });
}

/**
 * @param {Scenario[]} scenarios
 * @param {(index: number) => void} pick
 * @param {Size["kind"]} kind A detour may have several sizes.
 */
export function sheetView(scenarios, pick, kind) {
  const thumbnails = scenarios.map((scenario) => {
    const { index, size, leader, svg } = scenario;
    const image = drawing(svg, `Drawing of scenario ${index + 1}`);
    const origin = kind ? ` · size ${size}` : leader ? ` · size from ${leader.text}` : "";
    const caption = muted(`${grouped(index + 1)}${origin}`);
    return make("button", { type: "button", onclick: () => pick(index) }, image, caption);
  });
  return make("div", { className: "sheet" }, ...thumbnails);
}
