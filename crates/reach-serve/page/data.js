/** The pane of the user's data: what it breaks, and a drawing in which the atoms at fault are marked. */

import { call, messageOf } from "./api.js";
import { button, capitalized, grouped, make, muted, setText } from "./dom.js";
import { waiting } from "./errand.js";
import { Film } from "./film.js";
import { LooksMenu, looks } from "./looks.js";
import { Query } from "./query.js";

/** @import { Overview, Sight, Violation } from "./api.js" */
/** @import { Spot } from "./film.js" */

/**
 * @typedef {object} DataPlace
 * @property {number} violation The chosen one.
 * @property {number | undefined} [state] The chosen one, unless it is the violation's.
 * @property {Spot} spot
 * @property {boolean} [isUntabled]
 * @property {string} [query]
 */

export class DataPane {
  /** @type {Film | undefined} */
  film;
  #turn = 0;
  /** @type {Overview["data"]} */
  #data = null;
  #place;
  #reveal;
  #file = muted("");
  #old = make("span", { className: "badge old" }, "old");
  #message = make("span", { className: "grow" });
  #number = make("input", { type: "number", min: "0", ariaLabel: "State" });
  #length = muted("");
  #jump = make("label", { hidden: true }, "State ", this.#number, this.#length);
  #looks = new LooksMenu();
  #violations = make("ol", { className: "listed" });
  #body = make("div", { className: "body" });

  /**
   * @param {DataPlace} place Updated as the pane moves.
   * @param {{onclose: () => void, onreveal: (file: string, line: number) => void}} listeners
   */
  constructor(place, { onclose, onreveal }) {
    this.#place = place;
    this.#reveal = onreveal;
    this.query = new Query(place);
    this.#number.onchange = () => this.#go({ state: Math.max(0, Math.min(Math.floor(Number(this.#number.value)), 1e9)) });
    const title = make("h2", { className: "grow" }, "Data ", this.#file);
    const views = make("span", { className: "views" }, this.#jump, button("Table", () => this.toggleTable()), this.#looks.element);
    this.element = make(
      "section",
      { className: place.isUntabled ? "pane untabled" : "pane", tabIndex: -1, ariaLabel: "Data" },
      make("div", { className: "bar title" }, title, this.#old, button("✕", onclose, "Close")),
      make("div", { className: "bar steps" }, this.#message, views),
      this.#violations,
      this.#body,
      this.query.element,
    );
  }

  /**
   * @param {NonNullable<Overview["data"]>} data
   * @param {boolean} isOld
   */
  update(data, isOld) {
    const [{ file, verdict }, before] = [data, this.#data?.verdict];
    this.#data = data;
    this.#old.hidden = !isOld;
    this.element.classList.toggle("old", isOld);
    setText(this.#file, file);
    setText(this.#message, verdict.seconds === null ? [verdict.message, ...verdict.caveats.map(capitalized)].join(" ") : waiting(verdict));
    this.#message.classList.toggle("problem", verdict.seconds === null && verdict.badge === null);
    if (verdict.errand !== before?.errand || verdict.badge !== before.badge || (verdict.seconds === null) !== (before.seconds === null)) {
      void this.redraw();
    }
  }

  async redraw() {
    const [turn, { violation, state }] = [++this.#turn, this.#place];
    this.#body.classList.add("stale");
    if (this.#data?.verdict.seconds !== null) return;
    const sight = this.#data.verdict.badge && (await call("data", { violation, state, looks: looks.chosen }).catch(messageOf));
    if (turn !== this.#turn) return;
    this.film = undefined;
    this.query.follow();
    this.#violations.replaceChildren();
    this.#body.classList.remove("stale");
    if (sight && typeof sight !== "string") this.#draw(sight);
    else this.#body.replaceChildren(make("div", { className: "none" }, sight ?? ""));
  }

  toggleTable() {
    this.#place.isUntabled = this.element.classList.toggle("untabled");
  }

  close() {
    this.#turn++;
    this.element.remove();
  }

  /** @param {Sight} sight */
  #draw({ violations, length, state, first, scenario }) {
    const { spot } = this.#place;
    this.#violations.replaceChildren(...violations.map((violation, index) => this.#item(violation, index)));
    this.#looks.draw(scenario);
    this.#jump.hidden = !scenario || length === scenario.states.length;
    this.#length.textContent = ` of 0 to ${grouped(length - 1)}`;
    if (!scenario) return this.#body.replaceChildren(make("div", { className: "none" }, "No values for what the data leaves out make it conform, so there is nothing to draw."));
    const onmove = () => {
      const time = first + spot.time;
      this.#number.value = String((this.#place.state = first + film.state));
      this.query.follow((text) => call("evaluateData", { time, text }));
    };
    const leave = (/** @type {number} */ direction) => this.#go({ state: first + spot.time + direction });
    const more = { before: first > 0, after: first + scenario.states.length < length, leave };
    const film = (this.film = new Film(scenario, spot, { label: "Drawing of the data", onmove, more }));
    this.#body.replaceChildren(film.element);
    film.show(state - first);
  }

  /**
   * @param {Violation} violation
   * @param {number} index
   */
  #item({ message, cases, count, place }, index) {
    const shown = cases.filter(Boolean);
    const rest = count > cases.length ? `, and in ${grouped(count - cases.length)} more ways` : "";
    const onclick = () => {
      this.#go({ violation: index, state: undefined, spot: { time: 0, marks: [] } });
      if (place) this.#reveal(...place);
    };
    const words = [muted(place ? `line ${place[1]} ` : ""), capitalized(message), shown.length > 0 ? muted(` for ${shown.join("; ")}${rest}`) : ""];
    const ariaPressed = String(index === this.#place.violation);
    return make("li", {}, make("button", { type: "button", onclick, ariaPressed }, make("b", {}, `${index + 1} `), ...words));
  }

  /** @param {Partial<DataPlace>} change */
  #go(change) {
    Object.assign(this.#place, change);
    void this.redraw();
  }
}
