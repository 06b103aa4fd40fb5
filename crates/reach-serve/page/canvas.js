/** A drawing that the user can pan, and zoom at the pointer. */

import { button, make, muted } from "./dom.js";
import { drawing } from "./views.js";

/** @typedef {{scale: number, x: number, y: number}} View The point of the drawing that is in the middle, and its scale. */

/** How much a small drawing is enlarged when there is room. */
const ENLARGEMENT = 1.25;
/** A drawing opens whole down to this scale, at which its smallest text has 9 pixels. */
const LEAST_WHOLE = 0.75;
/** The scale at which a larger one opens. */
const READABLE = 0.92;
const MOST_SCALE = 4;
const STEP = 1.3;

export class Canvas {
  #part = muted("Part of the drawing: drag to move");
  #window = make("div", { className: "window" });
  element = make(
    "div",
    { className: "drawing" },
    this.#window,
    make(
      "div",
      { className: "zoom" },
      this.#part,
      button("+", () => this.step(1), "Zoom in"),
      button("−", () => this.step(-1), "Zoom out"),
      button("Fit", () => this.fit()),
    ),
  );
  /** @type {HTMLElement | undefined} */
  #image;
  #size = { width: 1, height: 1 };
  #place;

  /** @param {{view?: View | undefined}} place Has a view once the user has moved it. */
  constructor(place) {
    this.#place = place;
    new ResizeObserver(() => this.#apply()).observe(this.#window);
    this.#window.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.#zoom(STEP ** (-pixels / 100), event);
    });
    this.#window.ondblclick = (event) => this.#zoom(STEP * STEP, event);
    this.#window.onpointerdown = ({ pointerId }) => this.#window.setPointerCapture(pointerId);
    this.#window.onpointermove = ({ pointerId, movementX, movementY }) => {
      if (!this.#window.hasPointerCapture(pointerId) || (movementX === 0 && movementY === 0)) return;
      const { scale, x, y } = this.#view;
      this.#move({ scale, x: x - movementX / scale, y: y - movementY / scale });
    };
  }

  /**
   * @param {string} svg
   * @param {string} label
   */
  show(svg, label) {
    const image = (this.#image = drawing(svg, label));
    this.#size = { width: Number(image.getAttribute("width")), height: Number(image.getAttribute("height")) };
    this.#window.replaceChildren(image);
    this.#apply();
  }

  /** @param {1 | -1} direction */
  step(direction) {
    this.#zoom(STEP ** direction);
  }

  fit() {
    this.#move({ scale: this.#whole, x: this.#size.width / 2, y: this.#size.height / 2 });
  }

  /** The scale at which all of it is in view. */
  get #whole() {
    const { clientWidth, clientHeight } = this.#window;
    return Math.min(clientWidth / this.#size.width, clientHeight / this.#size.height, ENLARGEMENT) || ENLARGEMENT;
  }

  /** A part opens at the first witness, or else at the first atom. */
  get #view() {
    const { width, height } = this.#size;
    if (this.#place.view) return this.#within(this.#place.view);
    if (this.#whole >= LEAST_WHOLE) return { scale: this.#whole, x: width / 2, y: height / 2 };
    const atom = this.#image?.querySelector("[data-witness]") ?? this.#image?.querySelector(".atom");
    const [box, all] = [atom?.getBoundingClientRect(), this.#image?.getBoundingClientRect()];
    if (!box || !all) return this.#within({ scale: READABLE, x: width / 2, y: 0 });
    const x = ((box.x + box.width / 2 - all.x) / all.width) * width;
    return this.#within({ scale: READABLE, x, y: ((box.y + box.height / 2 - all.y) / all.height) * height }, 1);
  }

  /**
   * Keeps the drawing under the middle of the window, or with `fill` 1 under all of it that it can cover.
   * @param {View} view
   */
  #within({ scale, x, y }, fill = 0) {
    const clamp = (/** @type {number} */ at, /** @type {number} */ length, /** @type {number} */ room) => {
      const margin = Math.min((fill * room) / scale, length) / 2;
      return Math.min(Math.max(at, margin), length - margin);
    };
    const { clientWidth, clientHeight } = this.#window;
    return { scale, x: clamp(x, this.#size.width, clientWidth), y: clamp(y, this.#size.height, clientHeight) };
  }

  /**
   * @param {number} factor
   * @param {MouseEvent} [pointer] The point that stays where it is; by default the middle.
   */
  #zoom(factor, pointer) {
    const [old, room] = [this.#view, this.#window.getBoundingClientRect()];
    const scale = Math.min(Math.max(old.scale * factor, Math.min(this.#whole, LEAST_WHOLE)), MOST_SCALE);
    const shift = 1 / old.scale - 1 / scale;
    const [dx, dy] = pointer ? [pointer.x - room.x - room.width / 2, pointer.y - room.y - room.height / 2] : [0, 0];
    this.#move({ scale, x: old.x + dx * shift, y: old.y + dy * shift });
  }

  /** @param {View} view */
  #move(view) {
    this.#place.view = this.#within(view);
    this.#apply();
  }

  #apply() {
    if (!this.#image || !this.#window.isConnected) return;
    const { scale, x, y } = this.#view;
    const { clientWidth, clientHeight } = this.#window;
    const [left, top] = [clientWidth / 2 - x * scale, clientHeight / 2 - y * scale];
    const [right, bottom] = [left + this.#size.width * scale, top + this.#size.height * scale];
    this.#image.style.transform = `translate(${left}px, ${top}px) scale(${scale})`;
    this.#part.hidden = left > -1 && top > -1 && right < clientWidth + 1 && bottom < clientHeight + 1;
  }
}
