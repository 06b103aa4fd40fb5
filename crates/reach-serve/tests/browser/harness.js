/** Starts `reach serve` on a model of the test's own, and opens its page. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

/** @import { Locator, Page } from "playwright-core" */

const { REACH, CHROMIUM } = process.env;
assert(REACH && CHROMIUM, "start this through ./run");
const reach = REACH;

const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/** @param {import("node:stream").Readable} output */
async function addressIn(output) {
  for await (const line of createInterface(output)) {
    const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
    if (address) return address[0];
  }
  throw new Error("reach serve ended without an address");
}

/**
 * A test that also fails on any script error, and on any request that leaves the server.
 * @param {string} name
 * @param {string | {files: Record<string, string>, options?: string[]}} model Its text, or a folder that has `model.als`.
 * @param {(page: Page, save: (text: string, file?: string) => Promise<void>) => Promise<void>} body
 */
export function pageTest(name, model, body) {
  void test(name, async (context) => {
    const { files, options = [] } = typeof model === "string" ? { files: { "model.als": model } } : model;
    const folder = await mkdtemp(join(tmpdir(), "reach-browser-"));
    // As editors do, it renames a new file over the old one.
    const save = async (/** @type {string} */ text, file = "model.als") => {
      await writeFile(join(folder, "draft"), text);
      await rename(join(folder, "draft"), join(folder, file));
    };
    for (const [file, text] of Object.entries(files)) await save(text, file);
    const server = spawn(reach, ["serve", "model.als", ...options], { cwd: folder, stdio: ["ignore", "pipe", "inherit"] });
    const window = await browser.newContext({ viewport: { width: 1280, height: 800 } });
    context.after(async () => {
      await window.close();
      server.kill();
      await rm(folder, { recursive: true });
    });

    const [address, page] = [await addressIn(server.stdout), await window.newPage()];
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.text().includes("Security Policy") && faults.push(message.text()));
    page.on("request", (request) => request.url().includes(address) || faults.push(request.url()));
    await page.goto(address);
    await body(page, save);
    assert.deepEqual(faults, []);
  });
}

/**
 * Waits until the text is visible inside an element.
 * @param {Locator | Page} within
 * @param {string | RegExp} text A string must be an element's whole text.
 */
export function shows(within, text) {
  return within.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
}

/**
 * A size's row in the panel.
 * @param {Page} page
 * @param {number} size
 */
export function row(page, size) {
  return page.getByRole("navigation").getByRole("button", { name: new RegExp(`^Size ${size} `) });
}

/**
 * Opens a size, and gives its pane.
 * @param {Page} page
 * @param {number} size
 */
export async function open(page, size) {
  await row(page, size).click();
  return page.getByRole("region", { name: `Size ${size} ` });
}

/**
 * Waits until a pane shows the scenario of this number, and gives its drawing.
 * @param {Locator} pane
 * @param {number} number
 */
export function drawing(pane, number) {
  const body = pane.locator(".body:not(.stale) .drawing");
  return body.getByRole("img", { name: `Drawing of scenario ${number}`, exact: true }).innerHTML();
}

/**
 * @param {Locator} input
 * @param {string} text
 */
export async function enter(input, text) {
  await input.fill(text);
  await input.press("Enter");
}

/**
 * Waits until a pane has chosen the state of this title.
 * @param {Locator} pane
 * @param {string} title
 */
export function chosen(pane, title) {
  return shows(pane.locator(".body:not(.stale) .film > .bar"), title);
}

/**
 * Evaluates an expression, and waits for each part of its answer.
 * @param {Locator} pane
 * @param {string} text
 * @param {(string | RegExp)[]} parts
 */
export async function evaluates(pane, text, ...parts) {
  await enter(pane.getByLabel("Alloy expression"), text);
  for (const part of parts) await shows(pane.locator("output"), part);
  await pane.focus();
}

/**
 * @param {Locator | Page} within
 * @param {string} name
 */
export function press(within, name) {
  return within.getByRole("button", { name, exact: true }).click();
}

/**
 * Whether all of an element is inside another.
 * @param {Locator} inner
 * @param {Locator} outer
 */
export async function isInside(inner, outer) {
  const [a, b] = [await inner.boundingBox(), await outer.boundingBox()];
  assert(a && b);
  return a.x >= b.x && a.y >= b.y && a.x + a.width <= b.x + b.width && a.y + a.height <= b.y + b.height;
}
