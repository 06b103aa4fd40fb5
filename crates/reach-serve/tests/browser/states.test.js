import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { chosen, drawing, enter, evaluates, isInside, open, pageTest, press, shows } from "./harness.js";

/** @import { Locator } from "playwright-core" */

/** @param {Locator} pane */
function captions(pane) {
  return pane.locator(".card .caption").allInnerTexts();
}

const LAMP = "one sig Lamp {}\nvar sig On in Lamp {}\nrun blink {} for 4 steps";

pageTest("each length of a size has a list of its own", LAMP, async (page) => {
  const three = page.getByRole("button", { name: "Length 3 of size 1" });
  await three.click();
  const pane = page.getByRole("region", { name: "Size 1, 3 steps" });
  await drawing(pane, 1);
  assert.equal(await pane.locator(".card").count(), 3);
  await pane.getByRole("button", { name: "Count all" }).click();
  await shows(three, "12");

  await enter(page.getByLabel("Steps", { exact: true }), "5");
  await page.getByRole("button", { name: "Length 5 of size 1" }).waitFor();
  await shows(three, "12");
});

const RELAY = `one sig Baton { var holder: one Runner }
abstract sig Runner {}
sig Starter, Sprinter, Anchor extends Runner {}
run race {
  Baton.holder = Starter
  always (Baton.holder = Starter implies Baton.holder' = Sprinter
    else Baton.holder = Sprinter implies Baton.holder' = Anchor else Baton.holder' = Sprinter)
} for exactly 1 Starter, exactly 1 Sprinter, exactly 1 Anchor`;

pageTest("a trace is a strip that the keys step through, round its loop", RELAY, async (page) => {
  const pane = await open(page, 3);
  await chosen(pane, "State 0");
  await shows(pane, "back to state 1, for ever");
  assert.deepEqual(await captions(pane), ["start", "holder +Sprinter$0 −Starter$0", "holder +Anchor$0 −Sprinter$0"]);
  const place = () => pane.locator(".drawing").getByText("Anchor$0").boundingBox();
  await enter(pane.getByLabel("Alloy expression"), "once Baton.holder = Anchor");
  await shows(pane.locator("output"), "false");
  const before = await place();
  await page.keyboard.press("Escape");

  await page.keyboard.press(".");
  await chosen(pane, "State 1");
  await shows(pane.locator("output"), "false");
  assert.deepEqual(await place(), before);
  assert.equal(await pane.locator(".drawing :is(.added, .removed)").count(), 2);
  await shows(pane.locator(".tables .removed"), "Starter$0");
  await page.keyboard.press(".");
  await page.keyboard.press(".");
  await chosen(pane, "State 1, after 3 steps");
  await shows(pane.locator("output"), "true");
  await shows(pane.locator("output"), "in state 1, after 3 steps");
  // What is marked is the step that closes the loop, and not the first way into this state.
  await shows(pane.locator(".tables .removed"), "Anchor$0");
  assert.match(await pane.locator(".loop.taken").innerText(), /holder −Anchor\$0 \+Sprinter\$0/);

  await enter(pane.getByLabel("Alloy expression"), "Baton.holder");
  await shows(pane.locator("output"), "Sprinter$0");
  await pane.locator(".card").first().click();
  await shows(pane.locator("output"), "Starter$0");

  const arrival = page.waitForEvent("download");
  await pane.getByLabel("Download").selectOption("xml");
  assert.equal((await readFile(await (await arrival).path(), "utf8")).match(/<instance /g)?.length, 3);
});

const BULBS = "sig Bulb {}\nsig Spare in Bulb {}\nvar sig Lit in Bulb {}\nrun {} for exactly 2 Bulb, 3 steps";

pageTest("a trace leads to other configurations, first states and ways on", BULBS, async (page) => {
  const pane = await open(page, 2);
  await chosen(pane, "State 0");
  const count = (/** @type {string} */ mark) => pane.locator(".drawing").getByText(mark).count();
  for (const number of [2, 3]) {
    await pane.getByRole("button", { name: "Another way on from this state" }).click();
    await shows(pane, `Another way on from state 0 (number ${number}).`);
    assert.equal(await count("Lit"), 0);
    assert.equal((await captions(pane))[1]?.match(/\+Bulb/g)?.length, number - 1);
  }
  await page.keyboard.press("w");
  await shows(pane, "No scenario of this size or larger has another way on from state 0, within 3 steps.");

  await page.keyboard.press("f");
  await shows(pane, "Another first state (number 2).");
  assert.deepEqual([await count("Lit"), await count("Spare")], [1, 0]);
  await page.keyboard.press("c");
  await shows(pane, "Another configuration (number 2).");
  assert.equal(await count("Spare"), 1);
  await pane.getByRole("button", { name: "Back to the list" }).click();
  await pane.getByLabel("Scenario number").waitFor();
  assert.equal(await count("Spare"), 0);
});

const CLOCKED = `open util/ordering[Time]
sig Time {}
sig Lamp { lit: set Time }
fun dark: Lamp -> Time { Lamp -> Time - lit }
run { lit = Lamp -> first.next } for 3 but exactly 1 Lamp`;

pageTest("a model with Time is shown state by state, with its functions", CLOCKED, async (page) => {
  const pane = await open(page, 3);
  await chosen(pane, "Time$0");
  assert.equal((await captions(pane))[1], "lit +Lamp$0\n$dark −Lamp$0");
  await shows(pane.locator(".drawing"), "$dark");
  // An expression is about the whole scenario, whichever state is chosen.
  const whole = "in the whole scenario, and not at one Time";
  await evaluates(pane, "lit", "Time$1", whole);
  await evaluates(pane, "no lit", "false", whole);
  await evaluates(pane, "Lamp.$dark", "Time$0", "Time$2");

  await pane.getByLabel("Projection").selectOption("Lamp");
  await chosen(pane, "Lamp$0");
  await pane.getByLabel("Projection").selectOption("");
  await pane.locator(".strip").waitFor({ state: "detached" });
  await shows(pane.locator(".drawing"), "next");
});

const DIAL = `enum Mark { North, East, South }
one sig Dial { var at: Mark }
pred turn[to: Mark] { Dial.at' = to }
run { Dial.at = North and turn[East] and after turn[North] and always some m: Mark | turn[m] } for 6 steps`;

pageTest("a way on keeps its states in view, marks its step, and is undone with one key", DIAL, async (page, save) => {
  const pane = await open(page, 3);
  await chosen(pane, "State 0");
  await pane.locator(".card").last().click();
  await page.keyboard.press(".");
  await page.keyboard.press("w");
  await shows(pane, /^No scenario of this size or larger has another way on from state 0/);
  await pane.locator(".card").last().click();
  await page.keyboard.press("w");
  await shows(pane, /another way on from state 1/);
  assert.deepEqual(await pane.locator(".event").allInnerTexts(), ["then turn[East]", "then turn[North]"]);

  await save(DIAL.replace("after turn[North]", "after turn[North] and after after turn[South]"));
  await pane.locator(".card").nth(2).waitFor();
  await pane.locator(".card").last().click();
  const [before, last] = [await captions(pane), (await pane.locator(".card").count()) - 1];
  assert.equal(last, 3);
  for (const number of [2, 3]) {
    await page.keyboard.press("w");
    await shows(pane, `Another way on from state 3 (number ${number}).`);
    await chosen(pane, "State 3");
    assert.deepEqual((await captions(pane)).slice(0, 4), before);
    await shows(pane.locator(".card.branch"), "State 4");
    assert(await isInside(pane.locator(".card.branch"), pane));
  }
  await page.keyboard.press("u");
  await shows(pane, "Another way on from state 3 (number 2).");
  await page.keyboard.press("u");
  await pane.getByLabel("Scenario number").waitFor();
  await chosen(pane, "State 3");
  assert.deepEqual(await captions(pane), before);
});

pageTest("a way on goes to a larger size when its own has no more", "var sig Coin {}\nrun { no Coin } for 1 but 2 steps", async (page) => {
  const pane = await open(page, 0);
  await press(pane, "Another way on from this state");
  await shows(pane, "Another way on from state 0 (number 2), of size 1.");
  assert.deepEqual(await captions(pane), ["start", "Coin +Coin$0"]);
});
