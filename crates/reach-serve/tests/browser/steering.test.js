import assert from "node:assert/strict";

import { drawing, enter, open, pageTest, press, row, shows } from "./harness.js";

/** @import { Locator, Page } from "playwright-core" */

const GRAPHS = "sig Point { to: set Point, marks: set Point }\nrun graphs {} for 2\n";

/**
 * Waits until an open size, which a change has started again, has counted this many.
 * @param {Page} page
 * @param {number} size
 * @param {number} count
 */
async function counts(page, size, count) {
  await shows(row(page, size), /^\d+ so far$|^1 in all$/);
  if (count > 1) await page.getByRole("button", { name: "Count all" }).click();
  await shows(row(page, size), `${count} in all`);
}

pageTest("a command can be narrowed down without an edit", GRAPHS, async (page) => {
  await open(page, 2);
  await counts(page, 2, 136);
  await page.getByText("Narrow down").click();
  await enter(page.getByLabel("Distinct on"), "to");
  await counts(page, 2, 10);
  await enter(page.getByLabel("Where"), "some to");
  await counts(page, 2, 9);
  await enter(page.getByLabel("Where"), "some ot");
  await shows(page.getByRole("alert"), /`ot`/);
  await enter(page.getByLabel("Where"), "some to - iden");
  await counts(page, 2, 7);
  await page.getByLabel("Minimal ones only").check();
  await counts(page, 2, 1);
  await shows(page, "(3 in use)");

  await enter(page.getByLabel("But"), "4 Point, 5 Int");
  await shows(row(page, 4), "not started");
});

/** @param {Locator} pane */
function edges(pane) {
  return pane.locator(".tables tr:not(.removed)").allInnerTexts();
}

const CHAINS = "sig Point { to: lone Point }\nsig Red in Point {}\nrun { some to - iden } for exactly 2 Point";

pageTest("marks lead to the scenarios that keep and change them", CHAINS, async (page) => {
  const pane = await open(page, 2);
  await drawing(pane, 1);
  const kept = await edges(pane);
  await pane.getByText("Point.to", { exact: true }).click();
  await pane.getByText("Red", { exact: true }).click({ clickCount: 2 });
  await shows(pane.locator(".marks"), "Keep Point.to. Change Red.");
  await pane.getByRole("button", { name: "Find these" }).click();

  const guided = page.getByRole("region", { name: "Guided" });
  await drawing(guided, 1);
  assert.deepEqual(await edges(guided), kept);
  await shows(guided.locator(".drawing .added"), "Red");
  await guided.getByRole("button", { name: "Count all" }).click();
  await shows(guided, "of 3");
  await guided.getByRole("button", { name: "Close" }).click();

  await pane.getByRole("button", { name: "Clear" }).click();
  await pane.locator(".tables tr").click({ clickCount: 2 });
  await pane.getByRole("button", { name: "Find these" }).click();
  await drawing(guided, 1);
  assert.equal((await edges(guided)).includes(kept[0] ?? ""), false);
  await guided.locator(".tables tr.removed").waitFor();
});

const BLINK = "one sig Lamp {}\nvar sig On in Lamp {}\nrun {} for 2 steps";

pageTest("a mark in a trace is of the chosen state", BLINK, async (page) => {
  const pane = await open(page, 1);
  await drawing(pane, 1);
  await page.keyboard.press("w");
  await shows(pane, "Another way on from state 0 (number 2).");
  await pane.locator(".tables").getByText("On", { exact: true }).click();
  await pane.getByRole("button", { name: "Next state" }).click();
  await pane.locator(".tables .added").click();
  await pane.getByRole("button", { name: "Find these" }).click();
  const guided = page.getByRole("region", { name: "Guided" });
  await drawing(guided, 1);
  await page.keyboard.press("ArrowRight");
  await drawing(guided, 2);
  // Off and then on, for ever or by turns.
  await shows(guided, "of 2");
});

const RELATIONS = "sig Point { to: set Point }\nrun relations {} for 5\n";

pageTest("a scenario shows what differs from the one before", RELATIONS, async (page) => {
  const pane = await open(page, 3);
  await drawing(pane, 1);
  await page.keyboard.press("ArrowRight");
  assert.match(await drawing(pane, 2), /class="added"/);
  await shows(pane, "against number 1");
  await page.keyboard.press("d");
  await pane.getByText("against number 1").waitFor({ state: "detached" });
  assert.doesNotMatch(await drawing(pane, 2), /class="added"/);
});

pageTest("samples are spread over the sizes, or over one", RELATIONS, async (page) => {
  await page.getByRole("navigation").getByRole("button", { name: "Samples" }).click();
  const all = page.getByRole("region", { name: "Samples of relations" });
  await shows(all, /^12 · size/);
  const sizes = (await all.locator(".sheet .muted").allInnerTexts()).map((caption) => caption.at(-1));
  assert.equal(new Set(sizes).size, 6);
  await all.getByRole("button", { name: "Close" }).click();

  await (await open(page, 5)).getByRole("button", { name: "Samples" }).click();
  const five = page.getByRole("region", { name: "Samples of size 5" });
  await shows(five, "12 · size 5");
  // The first twelve of the listing have fewer than three arrows each.
  assert((await five.locator(".arrow").count()) > 60);
  await five.getByText("7 · size 5").click();
  await drawing(five, 7);
});

const SEATS = `sig Seat { beside: set Seat }
sig Guest { has: one Seat, wants: one Seat }
run { one Guest and no iden & beside } for 4`;

pageTest("what is kept keeps its names, also in a smaller scenario", SEATS, async (page) => {
  const four = await open(page, 4);
  const has = (/** @type {Locator} */ pane) => pane.locator(".body:not(.stale) .tables > div", { hasText: "Guest.has" }).locator("tr");
  for (let number = 2; (await has(four).last().innerText()).includes("Seat$0") || (await has(four).count()) > 1; number++) {
    await page.keyboard.press("ArrowRight");
    await drawing(four, number);
  }
  const kept = await has(four).allInnerTexts();
  await four.getByText("Guest.has", { exact: true }).click();
  await press(four, "Find these");
  const guided = page.getByRole("region", { name: "Guided" });
  await shows(guided.locator(".leader"), "size 1 from");
  assert.deepEqual(await has(guided).allInnerTexts(), kept);
  assert.equal(await has(guided).getAttribute("class"), "kept");
});

const LOCKERS = "sig Key {}\nsig Locker { key: lone Key }\nvar sig Open in Locker {}\nrun { one Locker } for 2 but 2 steps";

pageTest("a branch of a guided trace holds to the marks, which the pane tells", LOCKERS, async (page) => {
  const pane = await open(page, 1);
  await pane.getByText("Locker.key", { exact: true }).click();
  await pane.locator(".tables").getByText("Open", { exact: true }).click({ clickCount: 2 });
  await press(pane, "Find these");
  const guided = page.getByRole("region", { name: "Guided" });
  await drawing(guided, 1);
  await press(guided, "Another configuration");
  await shows(guided, "Another configuration (number 2).");
  await shows(guided, "Keep Locker.key. Change Open at State 0.");
  await shows(guided.locator(".drawing"), "Open");
  assert.equal(await guided.locator(".drawing .arrow").count(), 0);
  await press(guided, "Another configuration");
  await shows(guided, /^No scenario of this size has another configuration/);
});
