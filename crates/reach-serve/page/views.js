/** A scenario as a drawing with its tables, and a page of scenarios as thumbnails. */

import { chip, grouped, make, muted } from "./dom.js";

/** @import { Scenario, Table } from "./api.js" */

/** How much a small drawing is enlarged when there is room. */
const ENLARGEMENT = 1.25;
/** How far a large drawing shrinks before it scrolls instead. */
const LEAST_SCALE = 0.5;

/** @param {Scenario} scenario */
function drawing({ svg, index }) {
  const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  image.setAttribute("role", "img");
  image.setAttribute("aria-label", `Drawing of scenario ${index + 1}`);
  return image;
}

/** @param {Table} table */
export function tuples({ rows, count }) {
  const rest = count > rows.length ? [muted(`and ${grouped(count - rows.length)} more`)] : [];
  if (count === 0) return muted("empty");
  if (rows.every((row) => row.length === 1)) {
    return make("div", { className: "atoms" }, ...rows.flat().map(chip), ...rest);
  }
  const lines = rows.map((row) => make("tr", {}, ...row.map((atom) => make("td", {}, chip(atom)))));
  return make("div", {}, make("table", {}, ...lines), ...rest);
}

/**
 * @param {string} heading
 * @param {Table[]} tables
 */
function group(heading, tables) {
  if (tables.length === 0) return [];
  const empty = tables.filter(({ count }) => count === 0).map(({ name }) => name);
  return [
    make("h3", {}, heading),
    ...tables
      .filter(({ count }) => count > 0)
      .flatMap((table) => [make("h4", {}, table.name, muted(` (${grouped(table.count)})`)), tuples(table)]),
    ...(empty.length > 0 ? [make("h4", {}, muted(`Empty: ${empty.join(", ")}`))] : []),
  ];
}

/** @param {Scenario} scenario */
export function scenarioView(scenario) {
  const image = drawing(scenario);
  for (const side of ["width", "height"]) {
    const length = Number(image.getAttribute(side));
    image.setAttribute(side, String(length * ENLARGEMENT));
    image.style.setProperty(`min-${side}`, `${length * LEAST_SCALE}px`);
  }
  image.addEventListener("click", () => image.closest(".pane")?.classList.toggle("zoomed"));
  const frame = make("div", { className: "drawing" }, image);
  const { sigs = [], fields = [], witnesses = [] } = scenario.tables ?? {};
  const groups = [...group("Signatures", sigs), ...group("Fields", fields), ...group("Witnesses", witnesses)];
  return make("div", { className: "scenario" }, frame, make("div", { className: "tables" }, ...groups));
}

/**
 * @param {Scenario[]} scenarios
 * @param {(index: number) => void} pick
 */
export function sheetView(scenarios, pick) {
  const thumbnails = scenarios.map((scenario) => {
    const { index, leader } = scenario;
    const caption = muted(`${grouped(index + 1)}${leader ? ` · size from ${leader.text}` : ""}`);
    return make("button", { type: "button", onclick: () => pick(index) }, drawing(scenario), caption);
  });
  return make("div", { className: "sheet" }, ...thumbnails);
}
