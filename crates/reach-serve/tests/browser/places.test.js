/** The page keeps the user's place and work, and ends the work that nobody waits for. */

import assert from "node:assert/strict";

import { chosen, drawing, enter, open, pageTest, press, row, shows } from "./harness.js";

/** @import { Locator } from "playwright-core" */

const BULBS = "sig Bulb {}\nvar sig Lit in Bulb {}\nrun {} for 2 but 3 steps";

pageTest("a branch, its state and the samples outlast a comment and a reload", BULBS, async (page, save) => {
  await press(page.getByRole("navigation"), "Samples");
  const samples = page.getByRole("region", { name: "Samples" });
  await shows(samples, /^12 · size/);
  const pane = await open(page, 2);
  await press(pane, "Another way on from this state");
  await shows(pane, "Another way on from state 0 (number 2).");
  await page.keyboard.press(".");
  await chosen(pane, "State 1");

  await save(`${BULBS} -- Only this is new.`);
  await page.keyboard.press("m");
  await shows(page, /Only this is new/);
  for (const reloads of [false, true]) {
    if (reloads) await page.reload();
    await chosen(pane, "State 1");
    await shows(pane, "Another way on from state 0 (number 2).");
    await shows(samples.locator(".body:not(.stale)"), /^12 · size/);
  }
});

const LARGE = "sig Point { to: set Point }\nrun relations {} for 8\n";

pageTest("marks outlast a look at the differences", LARGE, async (page) => {
  const pane = await open(page, 2);
  await drawing(pane, 1);
  await page.keyboard.press("ArrowRight");
  await shows(pane, "against number 1");
  await pane.getByText("Point.to", { exact: true }).click();
  await page.keyboard.press("d");
  await pane.getByText("against number 1").waitFor({ state: "detached" });
  await shows(pane.locator(".marks"), "Keep Point.to.");
  await shows(pane.locator("[data-mark=keep]"), "Point.to");
});

pageTest("a cancelled search stays so after a reload", LARGE, async (page) => {
  const pane = await open(page, 8);
  await drawing(pane, 1);
  await enter(pane.getByLabel("Scenario number"), "1000000000000");
  await press(pane, "Cancel");
  await shows(pane, "Cancelled.");
  await page.reload();
  await pane.locator(".body:not(.stale) .none").waitFor();
  await shows(pane, "Cancelled.");
  await press(pane, "Continue");
  await shows(pane, /^Searching for/);
});

/** @param {Locator} size */
async function found(size) {
  return Number((await size.innerText()).replace(/^Size \d+|\D/g, ""));
}

pageTest("a count is its tab's: no other cancels it, Continue takes it up, and it ends with the tab", LARGE, async (page) => {
  const other = await page.context().newPage();
  await other.goto(page.url());
  const [own, others] = [await open(page, 8), await open(other, 8)];
  await drawing(own, 1);
  await drawing(others, 1);
  await press(others, "Count all");
  await shows(own, /^Counting in another tab/);
  assert.equal(await own.getByRole("button", { name: "Cancel" }).count(), 0);
  await page.keyboard.press("Escape");
  await press(own, "Close");
  await shows(others, /^Counting for [2-9] s/);

  await other.keyboard.press("Escape");
  await shows(others, "Cancelled.");
  const before = await found(row(other, 8));
  await press(others, "Continue");
  await shows(others, /^Counting for [1-9] s/);
  assert((await found(row(other, 8))) > before);

  await other.close();
  await shows(await open(page, 8), "Stopped, since the tab that asked for it has left.");
});

/** Three colours on the edges among 17 points leave a triangle of one colour, and a solver takes very long to see it. */
const TRIANGLES = `sig Point { red, green, blue: set Point }
pred isSparse[r: Point -> Point] { r = ~r and no r & r.r }
run { red + green + blue = Point -> Point - iden and isSparse[red] and isSparse[green] and isSparse[blue] } for exactly 17 Point`;

pageTest("Esc cancels a verdict", TRIANGLES, async (page) => {
  await press(page, "Find smallest");
  await shows(page.locator(".verdict"), /^Searching for [1-9] s/);
  await page.keyboard.press("Escape");
  await shows(page.locator(".verdict"), "Cancelled.");
  await shows(page, "undecided");
});

const TICKS = `open util/ordering[Bit]
sig Bit {}
var sig On in Bit {}
fact { no On and always let low = min[Bit - On] | On' = On + low - prevs[low] }
check { always On != Bit } for exactly 24 Bit, 1.. steps`;

pageTest("a verdict that is stopped says how far it got", TICKS, async (page) => {
  await shows(page.locator(".verdict"), /^Searching for \d+ s\. So far/);
  await page.keyboard.press("Escape");
  await shows(page.locator(".verdict"), "Cancelled.");
  await shows(page.locator(".verdict .caveat"), /^So far it is cleared up to size \d+ and length \d+/);
  assert.equal(await page.locator(".badge.good").count(), 0);
});
