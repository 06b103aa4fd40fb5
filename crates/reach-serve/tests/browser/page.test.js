import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";

import { drawing, enter, open, pageTest, row, shows } from "./harness.js";

/** There are 1, 2, 10, 104 and 3,044 binary relations on 0 to 4 unlabelled points. */
const RELATIONS = "sig Point { to: set Point }\nrun relations {} for 3\n";

pageTest("two sizes side by side each keep their place", RELATIONS, async (page) => {
  await shows(row(page, 2), "not started");
  const two = await open(page, 2);
  const first = await drawing(two, 1);
  await shows(row(page, 2), "2 so far");
  await page.keyboard.press("ArrowRight");
  assert.notEqual(await drawing(two, 2), first);

  const three = await open(page, 3);
  await drawing(three, 1);
  const [left, right] = [await two.boundingBox(), await three.boundingBox()];
  assert(left && right && left.y === right.y && left.x + left.width <= right.x);
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await drawing(three, 3);
  await drawing(two, 2);

  await page.keyboard.press("[");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await drawing(two, 1), first);
  await enter(two.getByLabel("Scenario number"), "99");
  await drawing(two, 10);
  await shows(row(page, 2), "10 in all");

  await page.reload();
  await drawing(two, 10);
  await drawing(three, 3);
});

pageTest("saving reloads the model, and shows its errors", RELATIONS, async (page, save) => {
  const two = await open(page, 2);
  await drawing(two, 1);
  await two.getByRole("button", { name: "Next" }).click();
  await drawing(two, 2);

  await save(RELATIONS.replace("set Point", "set Piont"));
  await shows(page.getByRole("alert"), /model\.als:1:21/);
  await save(`-- Only a comment is new.\n${RELATIONS}`);
  await page.locator("#error").waitFor({ state: "hidden" });
  await drawing(two, 2);

  await save(`${RELATIONS}fact { some Point and no to }`);
  await shows(row(page, 2), "1 in all");
  await drawing(two, 1);
  await shows(await open(page, 0), "There is no scenario of this size.");
  await shows(row(page, 0), "none");
});

pageTest("a model that starts out broken can be mended", "sig Point {", async (page, save) => {
  await shows(page.getByRole("alert"), /model\.als:1:/);
  await save("sig Point {}\ncheck few { lone Point }");
  await page.getByRole("button", { name: "Find smallest" }).click();
  await drawing(page.getByRole("region", { name: "Size 2 " }), 1);
  assert.equal(await page.getByRole("region").count(), 1);
});

pageTest("an address can ask for the smallest scenario", "sig Point {}\ncheck few { lone Point }", async (page) => {
  await page.goto(`${page.url()}#smallest`);
  await page.reload();
  await drawing(page.getByRole("region", { name: "Size 2 " }), 1);
});

pageTest("open sizes stay when the scope rises", RELATIONS, async (page) => {
  const three = await open(page, 3);
  await enter(three.getByLabel("Scenario number"), "7");
  const seventh = await drawing(three, 7);
  await enter(page.getByLabel("Scope"), "4");
  await shows(row(page, 4), "not started");
  assert.equal(await drawing(three, 7), seventh);
  await (await open(page, 4)).getByRole("button", { name: "Count all" }).click();
  await shows(row(page, 4), "3,044 in all");
});

pageTest("the contact sheet pages through a size", RELATIONS, async (page) => {
  const three = await open(page, 3);
  await drawing(three, 1);
  await page.keyboard.press("s");
  await shows(three, "12 · size from Point");
  await page.keyboard.press("ArrowRight");
  await shows(three, "24 · size from Point");
  assert.equal(await three.getByRole("img").count(), 12);
  await three.getByText("15 · size from Point").click();
  await drawing(three, 15);
});

pageTest("signatures can be reordered and left out", "sig Cup {}\nsig Lid {}\nrun {} for 2", async (page) => {
  const one = await open(page, 1);
  await shows(one.locator(".leader"), "Cup");
  await page.getByText("Signature order").click();
  await page.getByRole("button", { name: "Move Lid up" }).click();
  await shows(one.locator(".leader"), "Lid");
  await page.getByLabel("Count Lid in the size").uncheck();
  await shows(one.locator(".leader"), "Cup");
  const none = await open(page, 0);
  await none.getByRole("button", { name: "Count all" }).click();
  await shows(row(page, 0), "3 in all");
});

pageTest("a long search can be cancelled, and holds up no other size", RELATIONS, async (page) => {
  await enter(page.getByLabel("Scope"), "8");
  const eight = await open(page, 8);
  await drawing(eight, 1);
  await enter(eight.getByLabel("Scenario number"), "1000000000000");
  await shows(eight, /^Searching for \d+ s/);
  await drawing(await open(page, 2), 1);
  await eight.getByRole("button", { name: "Cancel" }).click();
  await shows(eight, "Cancelled.");
  await enter(eight.getByLabel("Scenario number"), "2");
  await drawing(eight, 2);
});

const MARKUP = "<img src=x onerror=alert(1)></text><script>&amp;";
const NOTES = `sig Note { text: String }\npred marked[n: Note] { n.text = "${MARKUP}" }\nrun marked for 1`;

pageTest("a scenario can be queried and downloaded, and its text stays text", NOTES, async (page) => {
  const one = await open(page, 1);
  await shows(one.locator(".drawing"), `text: "${MARKUP}"`);
  await shows(one.locator(".tables"), `"${MARKUP}"`);
  const [query, answer] = [one.getByLabel("Alloy expression"), one.locator("output")];
  for (const [text, value] of /** @type {const} */ ([
    ["Note$0.text", `"${MARKUP}"`],
    ["$marked_n", "Note$0"],
    ["#Note", "1"],
    ["no text", "false"],
    ["Nite", /Nite/],
  ])) {
    await enter(query, text);
    await shows(answer, value);
  }
  assert.equal(await page.locator("body :is(img, script)").count(), 0);

  for (const [format, start] of Object.entries({ xml: "<alloy", dot: "digraph", svg: "<svg" })) {
    const arrival = page.waitForEvent("download");
    await one.getByLabel("Download").selectOption(format);
    const download = await arrival;
    assert.equal(download.suggestedFilename(), `model-marked-size1-1.${format}`);
    assert((await readFile(await download.path(), "utf8")).startsWith(start));
  }
});
