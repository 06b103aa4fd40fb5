/** Starts `reach serve` on a model of the test's own, and opens its page. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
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
 * @param {string} model
 * @param {(page: Page, save: (text: string) => Promise<void>) => Promise<void>} body
 */
export function pageTest(name, model, body) {
  void test(name, async (context) => {
    const folder = await mkdtemp(join(tmpdir(), "reach-browser-"));
    const file = join(folder, "model.als");
    await writeFile(file, model);
    const server = spawn(reach, ["serve", file, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
    context.after(async () => {
      await page.close();
      server.kill();
      await rm(folder, { recursive: true });
    });

    const address = await addressIn(server.stdout);
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.text().includes("Security Policy") && faults.push(message.text()));
    page.on("request", (request) => request.url().includes(address) || faults.push(request.url()));
    await page.goto(address);
    await body(page, (text) => writeFile(file, text));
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
