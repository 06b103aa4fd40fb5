/** Large drawings, and themes. */

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { drawing, isInside, open, pageTest, press, shows } from "./harness.js";

/** @import { Locator } from "playwright-core" */

/** @param {Locator} element */
async function middle(element) {
  const box = await element.boundingBox();
  assert(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2, width: box.width };
}

/**
 * The size of a drawing's smallest text on the screen.
 * @param {Locator} pane
 */
function pixels(pane) {
  return pane.locator(".window text").evaluateAll((/** @type {SVGTextElement[]} */ texts) =>
    Math.min(...texts.map((it) => parseFloat(it.ownerDocument.defaultView?.getComputedStyle(it).fontSize ?? "") * (it.getScreenCTM()?.a ?? 0))),
  );
}

const RING = "sig Bead { tied: one Bead }\nrun { all b: Bead | Bead in b.^tied } for exactly 28 Bead";

pageTest("a ring opens whole and readable, zooms at the pointer, pans, and lights an atom", RING, async (page) => {
  const pane = await open(page, 28);
  await drawing(pane, 1);
  assert((await pixels(pane)) >= 10 && (await isInside(pane.locator(".window svg"), pane)));

  const bead = pane.locator('.window .atom[data-atom="Bead$3"]');
  const start = await middle(bead);
  await page.mouse.move(start.x, start.y);
  await shows(pane.locator("tr.lit"), "Bead$3");
  assert.deepEqual([await pane.locator(".window .lit .arrow").count(), await pane.locator("tr.lit").count()], [2, 2]);
  await page.mouse.wheel(0, -200);
  await shows(pane, "Part of the drawing: drag to move");
  const near = await middle(bead);
  assert(near.width > 1.5 * start.width && Math.hypot(near.x - start.x, near.y - start.y) < 2);

  await page.mouse.down();
  await page.mouse.move(start.x - 40, start.y + 30, { steps: 2 });
  await page.mouse.up();
  const moved = await middle(bead);
  assert(Math.hypot(moved.x - near.x + 40, moved.y - near.y - 30) < 2);
  await page.keyboard.press("0");
  assert(await isInside(pane.locator(".window svg"), pane));
});

const TEAMS = `sig Worker { mentor: lone Worker, desk: one Desk, skills: set Skill }
sig Desk {}
sig Skill {}
run { no iden & ^mentor and one Worker - mentor.Worker and skills = Worker -> Skill } for exactly 12 Worker, exactly 2 Desk, exactly 3 Skill`;

pageTest("a tangle has some of its relations as lines, until the user chooses", TEAMS, async (page) => {
  const pane = await open(page, 12);
  await shows(pane.locator(".drawing"), "skills: Skill$0, Skill$1, Skill$2");
  assert.equal(await pane.locator(".window .arrow").count(), 23);
  await pane.getByText("Theme (1)").click();
  await pane.getByLabel("Show Worker.skills as").selectOption("usual");
  await pane.locator(".window .arrow").nth(58).waitFor({ state: "attached" });
  assert((await pixels(pane)) >= 9);
});

const SHELF = "sig Shelf { holds: one Jar, lit: one Lamp }\nsig Jar {}\nsig Lamp {}\nrun { some Shelf } for 1";

/** @param {string} view */
const theme = (view) => `<alloy><view>${view}</view></alloy>`;
const LINE = theme('<edge attribute="yes"><relation name="holds"><type name="Shelf"/><type name="Jar"/></relation></edge>');

pageTest("a theme comes from the file, and the user's choices outlast a reload", { files: { "model.als": SHELF, "model.thm": LINE } }, async (page, save) => {
  const pane = await open(page, 1);
  const picture = pane.locator(".body:not(.stale) .drawing");
  await shows(picture, "holds: Jar$0");
  await pane.getByText("Theme (1)").click();
  await pane.getByLabel("Show Lamp as").selectOption("hidden");
  await shows(picture, "Hidden: Lamp");
  await page.reload();
  await shows(picture, "Hidden: Lamp");
  await shows(pane.locator(".tables"), "Lamp$0");
  const arrival = page.waitForEvent("download");
  await pane.getByLabel("Download").selectOption("dot");
  assert.doesNotMatch(await readFile(await (await arrival).path(), "utf8"), /Lamp\$0| -> /);

  await save(theme(""), "model.thm");
  await shows(picture, "holds");
  await pane.getByText("Theme (1)").click();
  await press(pane, "Reset");
  await shows(picture, "Lamp$0");
  await save("<alloy>", "model.thm");
  await page.getByText("1 warning").click();
  await shows(page, /the theme is not used/);
});

const WIDE = `sig ReservationDesk { allocation: HotelBedroom -> RegisteredGuest -> ElectronicKeyCard }
sig HotelBedroom, RegisteredGuest, ElectronicKeyCard {}
run { some allocation } for 2`;

pageTest("with two panes open no table is cut off", WIDE, async (page) => {
  for (const size of [1, 2]) await drawing(await open(page, size), 1);
  const spare = await page.locator(".tables").evaluateAll((all) => all.map((it) => it.scrollWidth - it.clientWidth));
  assert.deepEqual(spare, [0, 0]);
  assert.equal(await page.locator(".tables table").count(), 2);
});

pageTest("a drawing that is cut keeps the atoms that hold it together", "sig Leaf { on: Twig }\nsig Twig {}\nrun {} for exactly 90 Leaf, exactly 1 Twig", async (page) => {
  await press(page, "Find smallest");
  await shows(page.locator(".drawing"), "Too large to draw in full: showing 80 of 91 atoms and 79 of 90 arrows.");
});
