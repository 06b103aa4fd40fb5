/** A state as a drawing with its tables, and a page of scenarios as thumbnails. */

import { chip, grouped, make, muted } from "./dom.js";

/** @import { Scenario, State, Table } from "./api.js" */

/** How much a small drawing is enlarged when there is room. */
const ENLARGEMENT = 1.25;
/** How far a large drawing shrinks before it scrolls instead. */
const LEAST_SCALE = 0.5;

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

/** @param {Table} table */
export function tuples({ rows, omitted }) {
  const rest = omitted > 0 ? [muted(`and ${grouped(omitted)} more`)] : [];
  if (rows.length === 0) return muted("empty");
  if (rows.every(({ atoms }) => atoms.length === 1)) {
    const members = rows.map(({ atoms, change }) => make("span", { className: change }, ...atoms.map(chip)));
    return make("div", { className: "atoms" }, ...members, ...rest);
  }
  const lines = rows.map(({ atoms, change }) =>
    make("tr", { className: change }, ...atoms.map((atom) => make("td", {}, chip(atom)))),
  );
  return make("div", {}, make("table", {}, ...lines), ...rest);
}

/**
 * @param {string} heading
 * @param {Table[]} tables
 */
function group(heading, tables) {
  if (tables.length === 0) return [];
  const empty = tables.filter(({ rows }) => rows.length === 0).map(({ name }) => name);
  return [
    make("h3", {}, heading),
    ...tables
      .filter(({ rows }) => rows.length > 0)
      .flatMap((table) => [make("h4", {}, table.name, muted(` (${grouped(table.count)})`)), tuples(table)]),
    ...(empty.length > 0 ? [make("h4", {}, muted(`Empty: ${empty.join(", ")}`))] : []),
  ];
}

/**
 * @param {State} state
 * @param {string} label
 */
export function stateView({ svg, tables }, label) {
  const image = drawing(svg, label);
  for (const side of ["width", "height"]) {
    const length = Number(image.getAttribute(side));
    image.setAttribute(side, String(length * ENLARGEMENT));
    image.style.setProperty(`min-${side}`, `${length * LEAST_SCALE}px`);
  }
  image.addEventListener("click", () => image.closest(".pane")?.classList.toggle("zoomed"));
  const frame = make("div", { className: "drawing" }, image);
  const groups = [
    ...group("In this state", tables.varying),
    ...group("Signatures", tables.sigs),
    ...group("Fields", tables.fields),
    ...group("Witnesses", tables.witnesses),
    ...group("Functions", tables.functions),
  ];
  return make("div", { className: "scenario" }, frame, make("div", { className: "tables" }, ...groups));
}

/**
 * @param {Scenario[]} scenarios
 * @param {(index: number) => void} pick
 */
export function sheetView(scenarios, pick) {
  const thumbnails = scenarios.map((scenario) => {
    const { index, leader, svg } = scenario;
    const image = drawing(svg, `Drawing of scenario ${index + 1}`);
    const caption = muted(`${grouped(index + 1)}${leader ? ` · size from ${leader.text}` : ""}`);
    return make("button", { type: "button", onclick: () => pick(index) }, image, caption);
  });
  return make("div", { className: "sheet" }, ...thumbnails);
}
