// The grammars, under the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
const FILES: Record<string, string> = {
  "source.fmc": "fmc.json",
  "markdown.fmc.codeblock": "markdown.json",
};
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(wasm)).then(() => oniguruma),
  async loadGrammar(scope) {
    const file = new URL(`../../../editors/vscode/syntaxes/${FILES[scope] ?? ""}`, import.meta.url);
    return textmate.parseRawGrammar(await fs.promises.readFile(file, "utf8"), file.pathname);
  },
});

/** Checks that the last token spelt like each key has an innermost scope that holds its value. */
async function check(text: string, expected: Record<string, string>, scope = "source.fmc") {
  const grammar = await registry.loadGrammar(scope);
  assert(grammar, "expected grammar");
  const scopes = new Map<string, string>();
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const token of tokens) {
      scopes.set(line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1) ?? "");
    }
    state = ruleStack;
  }
  for (const [token, part] of Object.entries(expected)) {
    assert(scopes.get(token)?.includes(part), `${token} is ${scopes.get(token) ?? "no token"}`);
  }
}

test("terms", () =>
  check('f\' = a<x>.[-1]β.while.mul ; Err -> ["s -- t"].?^* ; [2].< -- note', {
    "f'": "entity.name.function",
    a: "location",
    x: "parameter",
    "-1": "numeric",
    β: "location",
    while: "variable.other",
    mul: "operator",
    Err: "choice",
    "s -- t": "string",
    "?": "hole",
    "^": "loop",
    "*": "skip",
    "<": "operator",
    "-- note": "comment",
  }));

test("text pasted from the paper", () =>
  check("c⟨y⟩.[⊤] ; ⋆ → ≤", {
    c: "location",
    y: "parameter",
    "⊤": "choice",
    "⋆": "skip",
    "→": "case",
    "≤": "operator",
  }));

test("types end at the next item", () =>
  check("type L(t) = ε => ε.Nil\n  + L(t) t.Cons\nf : a(Int) ..r => 0\ng = Bool", {
    type: "storage",
    L: "entity.name.type",
    t: "type-variable",
    ε: "empty",
    Cons: "choice",
    f: "entity.name.function",
    a: "location",
    Int: "entity.name.type",
    "..r": "memory",
    "0": "empty",
    Bool: "choice",
  }));

test("a stream, whose word is otherwise a name", async () => {
  await check("f = {\nstream coin : Bool", {
    stream: "storage",
    coin: "location",
    Bool: "name.type",
  });
  await check("stream : Bool", { stream: "entity.name.function" });
});

test("a type alone, as in a hover", () =>
  check("Bool => Int.*\n  + c(t).Err", { Bool: "name.type", c: "location", Err: "choice" }));

test("blocks, and the item after one that is left open", () =>
  check('import "a"\nf(n) = { var c = g(1);\nd := !e * 2; while true do `a<x>`\nh = then', {
    import: "import",
    n: "parameter",
    var: "storage",
    c: "location",
    g: "call",
    d: "location",
    e: "location",
    "*": "operator",
    while: "control",
    true: "boolean",
    x: "parameter",
    h: "entity.name.function",
    then: "variable.other",
  }));

test("a fence in Markdown ends even an open block", () =>
  check(
    "```fmc error=syntax\nf = { Err\n```\nAfter",
    { f: "entity.name.function", Err: "choice", After: "markdown" },
    "markdown.fmc.codeblock",
  ));
