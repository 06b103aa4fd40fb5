import assert from "node:assert/strict";

import { drawing, enter, isInside, open, pageTest, row, shows } from "./harness.js";

const CHAINS = `sig Link { on: lone Link }
sig Tag {}
fact { no ^on & iden }
check noCycle { no l: Link | l.on = l } for 7 but 2 Link
check short { no on.on } for 4
run endless { some Link and all l: Link | some l.on }
`;

pageTest("each command has its verdict, and a counterexample is called one", CHAINS, async (page) => {
  const [valid, invalid] = [page.locator(".command").nth(0), page.locator(".command").nth(1)];
  await shows(valid, "for 7 but 2 Link");
  await shows(valid, "No counterexample within 2 Link, 7 Tag.");
  await shows(invalid.locator("summary"), "counterexample");
  await invalid.getByRole("button", { name: "Find smallest" }).click();
  const pane = page.getByRole("region", { name: "Size 3 " });
  await shows(pane, "Smallest counterexample: size 3.");
  assert.equal((await drawing(pane, 1)).match(/class="(atom|arrow)"/g)?.length, 5);
  await pane.getByRole("button", { name: "Back to the list" }).click();
  await shows(pane, "Counterexample");
});

pageTest("reasons and errors are marked in the source", CHAINS, async (page, save) => {
  const source = page.getByRole("region", { name: "Source" });
  const marked = (/** @type {string} */ kind) => source.locator(`mark.${kind}`).allInnerTexts();
  await page.locator(".command").nth(2).getByRole("button", { name: "Why?" }).click();
  await shows(source.locator("mark.reason"), "no ^on & iden");
  assert((await marked("reason")).includes("some Link"));

  await page.locator(".command").nth(1).getByRole("button", { name: "Size 1 " }).click();
  await page.getByRole("region", { name: "Size 1 " }).getByRole("button", { name: "Why?" }).click();
  await shows(source.locator("mark.reason"), "no on.on");
  assert(!(await marked("reason")).includes("some Link"));

  await save(`// <b>é</b>\n${CHAINS.replace("lone Link", "lone Lnik")}`);
  await shows(source.locator("mark.error"), "Lnik");
  await shows(source, "// <b>é</b>");
  assert.deepEqual(await marked("reason"), []);
  await page.keyboard.press("m");
  await source.waitFor({ state: "detached" });
});

pageTest("a check of facts that cannot hold says so", "sig A {}\nfact { some A and no A }\ncheck { lone A }", (page) =>
  shows(page.getByRole("navigation"), "checks nothing"),
);

const SUMS = "one sig Box { n: Int }\ncheck grows { Box.n > 0 implies plus[Box.n, 1] > 0 }";

pageTest("a scenario that rests on wrapping has a note", SUMS, async (page, save) => {
  const pane = await open(page, 1);
  await shows(pane.getByRole("note"), /rests on integers that wrap/);
  await save(SUMS.replace("1] > 0", "0] > 1"));
  await shows(pane.locator(".drawing"), "n: 1");
  assert.equal(await pane.getByRole("note").count(), 0);
});

const SUITS = "enum Suit { Clubs, Hearts, Spades }\nabstract sig Thing {}\nsig Card extends Thing { suit: Suit }\nrun {}";

pageTest("one click leaves the signatures of fixed size out", SUITS, async (page) => {
  await shows(page, "Smallest scenario: size 3.");
  await page.getByRole("button", { name: "Leave out fixed sizes" }).click();
  await shows(page, "Smallest scenario: size 0.");
  const pane = await open(page, 1);
  await pane.getByRole("button", { name: "Count all" }).click();
  await shows(row(page, 1), "3 in all");
  await enter(pane.getByLabel("Alloy expression"), "Card$0 + Hearts$0");
  await shows(pane.locator("output"), "Card$0");
  await page.getByRole("button", { name: "Leave out fixed sizes" }).click();
  await shows(page, "Smallest scenario: size 3.");
});

const FAR_APART = `sig A {}\nfact { some A }${"\n".repeat(120)}fact { no A }\nrun {}`;

pageTest("a reason lists its marks, and each leads to its line", FAR_APART, async (page) => {
  await page.getByRole("button", { name: "Why?" }).click();
  const source = page.getByRole("region", { name: "Source" });
  const last = source.locator("mark.reason", { hasText: "no A" });
  await shows(source.getByLabel("Marks"), "some A");
  assert(!(await isInside(last, source)));
  await source.getByLabel("Marks").getByText("no A").click();
  assert(await isInside(last, source));
});
