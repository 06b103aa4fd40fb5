// The grammar, run by the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url));
await oniguruma.loadWASM(read("node_modules/vscode-oniguruma/release/onig.wasm"));
const [{ path, scopeName }] = JSON.parse(read("package.json")).contributes.grammars;
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read(path)),
}).loadGrammar(scopeName);

/** Each coloured piece of a text, as `text: scope`. */
function colours(text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .filter(({ scopes }) => scopes.length > 1)
      .map((it) => `${line.slice(it.startIndex, it.endIndex)}: ${it.scopes.at(-1).replace(".alloy", "")}`);
  });
}

test("declarations colour the names that they declare", () => {
  assert.deepEqual(colours("open util/ordering[A] as o\nvar sig Größe, B extends A {}\npred A.p {}"), [
    "open: keyword.control.import",
    "util/ordering: entity.name.namespace",
    "as: keyword.control.import",
    "var: storage.modifier",
    "sig: storage.type",
    "Größe: entity.name.type",
    "B: entity.name.type",
    "extends: storage.modifier",
    "A: entity.other.inherited-class",
    "pred: storage.type",
    "p: entity.name.function",
  ]);
});

test("a command has keywords, operators and numbers", () => {
  assert.deepEqual(colours("check { always no f' -> none } for 0x1F steps"), [
    "check: keyword.control.command",
    "always: keyword.control.temporal",
    "no: keyword.other.quantifier",
    "': keyword.operator",
    "->: keyword.operator",
    "none: constant.language",
    "for: keyword.control.command",
    "0x1F: constant.numeric",
    "steps: keyword.control.command",
  ]);
});

test("a keyword, a digit or a quote within a name is part of the name", () => {
  assert.deepEqual(colours('signal no_one éall all$ x1 s" t"'), []);
  assert.deepEqual(colours("fun/add"), ["fun/add: support.function"]);
});

test("comments and strings hide what is in them, and end", () => {
  assert.deepEqual(colours('-- sig\n// sig\n/* a\nsig */ "--\\"" "open\nsig'), [
    "-- sig: comment.line",
    "// sig: comment.line",
    "/*: comment.block",
    " a: comment.block",
    "sig : comment.block",
    "*/: comment.block",
    '": string.quoted.double',
    "--: string.quoted.double",
    '\\": constant.character.escape',
    '": string.quoted.double',
    '": string.quoted.double',
    "open: string.quoted.double",
    "sig: storage.type",
  ]);
});

test("every word that the lexer reserves has a colour", () => {
  const lexer = read("../../crates/reach-alloy/src/syntax/token.rs").toString();
  const words = [...lexer.matchAll(/^ +"(\w+)" => Self::/gm)].map(([, word]) => word);
  assert.ok(words.length > 50);
  assert.deepEqual(words.filter((word) => colours(word).length !== 1), []);
});

test("no sample model leaves a comment or a string open", () => {
  const folder = "../../examples/models";
  const models = readdirSync(new URL(`../${folder}`, import.meta.url)).filter((name) => name.endsWith(".als"));
  assert.ok(models.length > 0);
  for (const name of models) assert.equal(colours(`${read(`${folder}/${name}`)}\nsig`).at(-1), "sig: storage.type", name);
});
