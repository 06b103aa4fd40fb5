/** A pane's title with the question that it answers, and the controls that choose how its scenarios are shown. */

import { button, chip, make, muted, setText } from "./dom.js";
import { LooksMenu } from "./looks.js";
import { describe } from "./marks.js";
import { questionOf } from "./verdict.js";

/** @import { Command, Scenario, Size } from "./api.js" */

const FORMATS = { "": "Download", xml: "Alloy XML", dot: "Graphviz DOT", svg: "SVG" };

/** @param {Size} size */
export function titleOf({ size, steps, kind }) {
  const extent = steps === null ? `${size}` : `${size}, ${steps} ${steps === 1 ? "step" : "steps"}`;
  if (kind === null) return `Size ${extent}`;
  return { samples: "Samples", "samples of size": `Samples of size ${extent}`, guided: "Guided" }[kind];
}

export class Toolbar {
  #projection = make("select", { ariaLabel: "Projection", hidden: true });
  #formats = make(
    "select",
    { ariaLabel: "Download" },
    ...Object.entries(FORMATS).map(([value, text]) => make("option", { value, hidden: !value }, text)),
  );
  #against = muted("");
  #leader = make("span", { className: "leader" });
  #looks = new LooksMenu();
  #command = muted("");
  #old = make("span", { className: "badge old" }, "old");
  #asked = make("div", { className: "asked" });
  #size;
  #sheet;
  #compare;

  /**
   * @param {Size} size
   * @param {object} listeners
   * @param {(projection: string) => void} listeners.onproject
   * @param {(format: string) => void} listeners.ondownload
   * @param {() => void} listeners.onsheet
   * @param {() => void} listeners.ontable
   * @param {() => void} listeners.oncompare
   * @param {() => void} listeners.onclose
   */
  constructor(size, { onproject, ondownload, onsheet, ontable, oncompare, onclose }) {
    this.#projection.onchange = () => onproject(this.#projection.value);
    this.#formats.onchange = () => {
      ondownload(this.#formats.value);
      this.#formats.value = "";
    };
    this.#sheet = button("Contact sheet", onsheet);
    this.#compare = button("Differences", oncompare);
    this.table = Object.assign(button("Table", ontable), { ariaPressed: "true" });
    this.#size = size;
    const title = make("h2", { className: "grow" }, titleOf(size), this.#command);
    const bar = make("div", { className: "bar title" }, title, this.#old, this.#against, this.#leader, button("✕", onclose, "Close"));
    this.heading = make("div", {}, bar, this.#asked, make("div", { className: "asked" }, ...describe(size.marks)));
    const views = [this.#projection, this.#compare, this.#sheet, this.table, this.#looks.element, this.#formats];
    this.views = make("span", { className: "views" }, ...views);
  }

  /** @param {Command} command */
  drawQuestion({ kind, name, old, asked }) {
    setText(this.#command, ` of ${kind} ${name}`);
    setText(this.#asked, asked?.changed ? questionOf(asked) : "");
    this.#asked.classList.toggle("narrowed", asked?.narrowed);
    this.#old.hidden = !old;
  }

  /**
   * @param {Command} command
   * @param {Scenario | undefined} scenario The first on show.
   * @param {boolean} isSheet
   */
  draw({ projections }, scenario, isSheet) {
    const leader = !isSheet && scenario?.leader;
    const isOwn = this.#size.kind === null && this.#size.size === scenario?.size;
    this.#looks.draw(isSheet ? undefined : scenario);
    this.#leader.replaceChildren(...(leader ? [muted(`size ${isOwn ? "" : `${scenario.size} `}from `), chip(leader)] : []));
    this.#against.textContent = scenario?.compared ? `against ${scenario.previous}` : "";
    this.#sheet.ariaPressed = String(isSheet);
    this.#formats.hidden = this.table.hidden = !scenario || isSheet;
    this.#compare.hidden = !scenario?.previous;
    this.#compare.ariaPressed = String(scenario?.compared);
    this.#compare.title = `Mark what differs from ${scenario?.previous}`;
    const options = projections.map((name) => make("option", { value: name }, `By ${name.replace(/.*\//, "")}`));
    this.#projection.replaceChildren(make("option", { value: "" }, "Whole"), ...options);
    this.#projection.value = scenario?.projection ?? "";
    this.#projection.hidden = !scenario || projections.length === 0;
  }
}
