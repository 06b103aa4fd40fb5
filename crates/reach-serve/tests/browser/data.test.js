/** Data, partial instances and objectives. */

import assert from "node:assert/strict";

import { chosen, drawing, evaluates, open, pageTest, press, row, shows } from "./harness.js";

const PETS = `sig Owner { keeps: set Pet }
sig Pet {}
fact { all p: Pet | one keeps.p }
fact { all o: Owner | some o.keeps }
run {} for 3`;

/** @param {string[][]} keeps */
const pets = (...keeps) => JSON.stringify({ sigs: { Owner: ["ann", "<b>o"], Pet: ["rex", "tom"] }, fields: { keeps } });
const files = { "model.als": PETS, "pets.json": pets(["ann", "rex"]) };

pageTest("what data breaks is marked in the drawing and in the source", { files, options: ["pets.json"] }, async (page, save) => {
  const [pane, source] = [page.getByRole("region", { name: "Data" }), page.getByRole("region", { name: "Source" })];
  await shows(page.locator(".badge.bad"), "breaks 2 constraints");
  await shows(pane.locator('.window [data-atom="tom"]'), "breaks 1 as p");
  await shows(pane.locator('.window [data-atom="<b>o"]'), "breaks 2 as o");
  await shows(source.locator("mark.error"), /one keeps\.p/);
  await pane.getByRole("button", { name: /line 4/ }).click();
  await shows(source.locator(".chosen"), "for o = <b>o");
  await evaluates(pane, "Pet - ann.keeps", "tom");

  await save("{", "pets.json");
  await shows(page.locator("#data"), "undecided");
  await shows(pane, /pets\.json/);
  await save(pets(["ann", "rex"], ["<b>o", "tom"]), "pets.json");
  await shows(page.locator(".badge.good"), "conforms");
  await source.locator("mark.error").first().waitFor({ state: "detached" });
});

const SWITCH = "one sig Lamp {}\nvar sig On in Lamp {}\npred flip { On' != On }\nfact { always flip }\nrun {}";
const states = Array.from({ length: 40 }, (_, state) => ({ sigs: { On: state % 2 === 0 || state === 31 ? ["Lamp"] : [] } }));

pageTest("a long log opens where it goes wrong", { files: { "model.als": SWITCH, "log.json": JSON.stringify({ states }) }, options: ["log.json"] }, async (page) => {
  const pane = page.getByRole("region", { name: "Data" });
  await chosen(pane, "State 31");
  await page.keyboard.press(",");
  await evaluates(pane, "flip", "false", "in state 30");
  for (let state = 29; state > 21; state--) {
    await page.keyboard.press(",");
    await chosen(pane, `State ${state}`);
  }
  await shows(pane.locator("output"), "in state 22");
  await shows(pane.locator("output"), "true");
});

const given = JSON.stringify({ sigs: { Owner: ["ann"] } });

pageTest("a partial instance and an objective are part of the question", { files: { "model.als": PETS, "given.json": given }, options: ["--partial", "given.json", "--maximize", "#keeps"] }, async (page) => {
  await shows(page.locator(".command"), /^Narrowed: .*partial instance; greatest `#keeps`$/);
  await shows(page.locator(".command"), /^Smallest scenario: size 3, optimum 3/);
  await shows(row(page, 2), "none");
  const pane = await open(page, 3);
  await drawing(pane, 1);
  assert.equal(await pane.locator('[data-from="ann"] .arrow').count(), 3);
});

pageTest("the nearest scenario says what it changes", { files, options: ["--nearest", "pets.json"] }, async (page) => {
  await press(page, "Find smallest");
  await shows(page.getByRole("note"), "Adds {<b>o->tom} to Owner.keeps.");
});
