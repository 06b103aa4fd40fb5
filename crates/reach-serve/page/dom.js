/** Builds elements. Strings only ever become text nodes, so a model's text cannot become markup. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {string} [label] Its name, if the text is a symbol.
 */
export function button(text, onclick, label) {
  return make("button", { type: "button", onclick, ...(label && { title: label, ariaLabel: label }) }, text);
}

/** @param {string} text */
export function muted(text) {
  return make("span", { className: "muted" }, text);
}

/** @param {import("./api.js").Chip} chip */
export function chip({ text, colour }) {
  const element = make("span", { className: colour ? "chip" : "" }, text);
  element.style.background = colour ?? "";
  element.dataset.atom = text;
  return element;
}

/** @param {string} selector */
export function find(selector) {
  const element = document.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Leaves equal text alone, so that a selection in it survives.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} text */
export function capitalized(text) {
  return text.replace(/^./, (first) => first.toUpperCase());
}

/** @param {number} number */
export function grouped(number) {
  return number.toLocaleString("en-US");
}

/**
 * Hands the user a file.
 * @param {{name: string, text: string}} file
 */
export function save({ name, text }) {
  const href = URL.createObjectURL(new Blob([text]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
