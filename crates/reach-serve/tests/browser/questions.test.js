/** The page says which question it answers. */

import assert from "node:assert/strict";

import { chosen, drawing, enter, evaluates, isInside, open, pageTest, press, row, shows } from "./harness.js";

/** @import { Locator } from "playwright-core" */

const RELATIONS = "sig Point { to: set Point }\nrun relations {} for 3\n";

/**
 * @param {Locator} command
 * @param {Record<string, string>} fields
 */
async function narrow(command, fields) {
  await command.getByText("Narrow down").click();
  for (const [label, text] of Object.entries(fields)) await enter(command.getByLabel(label), text);
}

pageTest("an error stays in view, and what it outdates is marked as old", RELATIONS, async (page, save) => {
  for (const size of [1, 2, 3]) await drawing(await open(page, size), 1);
  await shows(page.locator(".badge.good"), "has scenarios");
  await save(RELATIONS.replace("set Point", "set Piont"));
  await shows(page, "old: has scenarios");
  assert(await isInside(page.locator("#error"), page.locator("body")));
  assert.deepEqual([await page.locator(".badge.good").count(), await page.locator(".pane.old").count()], [0, 3]);
  await save(RELATIONS);
  await shows(page.locator(".badge.good"), "has scenarios");
  assert.deepEqual([await page.locator(".pane.old").count(), await page.locator("#error").isVisible()], [0, false]);
});

pageTest("a pass of a narrowed question is marked, also when it is folded", "sig A {}\ncheck few { lone A } for 5", async (page) => {
  const [command, heading] = [page.locator(".command"), page.locator(".command > summary")];
  await enter(command.getByLabel("Scope"), "1");
  await heading.click();
  await shows(heading, "no counterexample, narrowed");
  await shows(heading, "Narrowed: within 1 A");
  assert.equal(await page.locator(".badge.good").count(), 0);

  await heading.click();
  await enter(command.getByLabel("Scope"), "5");
  await shows(heading, "for 5");
  await narrow(command, { Where: "no A" });
  await shows(heading, "no counterexample, narrowed");
  await shows(await open(page, 1), /^Narrowed: .*no A/);
});

const CHECKS = "sig A {}\ncheck { lone A }\ncheck { some A }\n";

pageTest("settings stay with their command when another is put above it", CHECKS, async (page, save) => {
  const command = (/** @type {number} */ place) => page.locator(".command").nth(place);
  await narrow(command(0), { Where: "no A" });
  await shows(command(0), "no counterexample, narrowed");
  await save(CHECKS.replace("check", "check { no A }\ncheck"));
  await command(2).waitFor();
  await shows(command(0).locator(".badge.bad"), "counterexample");
  await shows(command(1), "no counterexample, narrowed");
  assert.deepEqual([await command(0).getByLabel("Where").inputValue(), await command(1).getByLabel("Where").inputValue()], ["", "no A"]);
});

pageTest("refused settings stay as typed, can be mended, and are tried again on a save", RELATIONS, async (page, save) => {
  const [command, error] = [page.locator(".command"), page.locator("#error")];
  await narrow(command, { Where: "some to", "Distinct on": "to" });
  await shows(command, "(2 in use)");
  await save(RELATIONS.replace("to:", "onto:"));
  await shows(command, "old: has scenarios, narrowed");
  await enter(command.getByLabel("Where"), "some onto");
  await enter(command.getByLabel("Distinct on"), "onto");
  await error.waitFor({ state: "hidden" });

  const [where, text] = [command.getByLabel("Where"), "some p: Point | p in Red and no p.onto and some q: Point | q != p"];
  await where.fill(text);
  await where.press("Tab");
  await shows(error, /cannot find `Red`/);
  assert.equal(await where.inputValue(), text);
  assert(await where.evaluate((it) => it.scrollHeight <= it.clientHeight && it.scrollWidth <= it.clientWidth));
  await save(`${RELATIONS.replace("to:", "onto:")}sig Red in Point {}`);
  await shows(command, /^Smallest scenario: size 2/);
  assert.equal(await page.locator(":is(#error, .problem):visible").filter({ hasText: /./ }).count(), 0);
});

pageTest("the first click after typing counts", RELATIONS, async (page) => {
  await page.getByText("Narrow down").click();
  await page.getByLabel("Where").fill("some to");
  await row(page, 2).click({ delay: 300 });
  await shows(page.getByRole("region", { name: "Size 2 " }), /^Narrowed: .*some to/);
});

pageTest("a size without a minimal scenario says just that", RELATIONS, async (page) => {
  await page.getByText("Narrow down").click();
  await page.getByLabel("Minimal ones only").check();
  const pane = await open(page, 1);
  await shows(pane, "There is no minimal scenario of this size.");
  await press(pane, "Why?");
  await shows(page.getByRole("region", { name: "Source" }), /^There is no minimal scenario here/);
});

const ORDERS = "open util/ordering[A] as a\nopen util/ordering[B] as b\nsig A {}\nsig B {}\nrun {} for exactly 9 A, exactly 1 B";

pageTest("the expression line does not wrap, and tells names apart", ORDERS, async (page) => {
  const pane = await open(page, 9);
  await evaluates(pane, "#A", "9", "in the model, whose integers wrap at 4 bits, this is -7");
  await evaluates(pane, "100", "100", /this is 4$/);
  await evaluates(pane, "first", /`a\/first`[^]*`b\/first`/);
});

const BLINK = "one sig Lamp {}\nvar sig On in Lamp {}\nrun { no On and always On' != On }";

pageTest("an answer is that of the expression beside it", BLINK, async (page) => {
  const pane = await open(page, 1);
  await evaluates(pane, "no On", "true");
  await pane.getByLabel("Alloy expression").fill("#On");
  assert.equal(await pane.locator("output").innerText(), "");
  await press(pane, "Next state");
  await chosen(pane, "State 1");
  await shows(pane.locator("output"), "1");
});

const LENGTHS = `var sig On {}
sig Tag {}
fact { always On' = On }
check bounded { no On implies always no On } for 2 but 4 steps
check proved { no On implies always no On } for 2 but 1.. steps
check wraps { #Tag <= 7 } for 9 but 2 steps`;

pageTest("a verdict says how far it holds, and what it is warned of", LENGTHS, async (page) => {
  await shows(page.locator(".badge.good"), "no counterexample within 4 steps");
  await shows(page.locator(".badge.good"), "no counterexample of any length");
  const wraps = page.locator(".command").nth(2);
  await shows(wraps.locator(".badge.narrowed"), "no counterexample within 2 steps, 1 warning");
  await shows(wraps.locator(".caveat"), /does not fit in 4 bits/);
  await shows(row(page, 2).first(), "none");
});

pageTest("a command that never ran takes little room", "sig A {}\nsig B {}\nrun fine {}\nrun lacking {} for 2 A", async (page) => {
  await shows(page.locator(".badge.bad"), "error");
  assert(!(await page.locator("#error pre").isVisible()));
  await page.getByText("There is an error in run lacking.").click();
  await shows(page.locator("#error"), /`B` has no scope/);
});
