// What is typed, key by key, is what the file holds.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { indentOf } from "../../../editors/shared/indent";
import { eventually } from "../browser";
import { ATTEMPT_MS, editorTest } from "./editor";

const PROGRAM = fs.readFileSync(new URL("../typed.fmc", import.meta.url), "utf8");

/** As much of a line as must be typed before the editor can know where it belongs. */
const TELLING = /^ *(\.|(;|else|catch|while|type|#run|\w+(\(\w+\))? [=:])( |$))?/;

test("each line of a program is given its indentation", () => {
  const lines = PROGRAM.split("\n");
  for (const [index, line] of lines.entries()) {
    const unindented = (at: number) => (at === index ? line.trimStart() : (lines[at] ?? ""));
    if (line) assert.equal(indentOf(unindented, index, 2) ?? 0, line.search(/\S/), line);
  }
});

editorTest("a program comes out as it is typed", async (editor) => {
  await editor.open("");
  for (const [index, line] of PROGRAM.split("\n").entries()) {
    if (line.trim() === "}") {
      // The editor has put it there.
      await editor.press("ArrowDown", "End");
      continue;
    }
    if (index > 0) await editor.type("\n");
    const start = TELLING.exec(line)?.[0] ?? "";
    await editor.type(start.trimStart());
    // Indentation follows a key by a moment, which a person's next key leaves it.
    if (start !== line) await editor.expectCursor(index + 1, start.length + 1);
    await editor.type(line.slice(start.length));
  }
  await editor.expectText(PROGRAM);
});

editorTest(
  "the indent comes back out at once, with no help from the extension's code",
  async (editor) => {
    await editor.configure({ "[fmc]": { "editor.formatOnType": false } });
    await editor.open("");
    await editor.type("f =\n[1]\n\nmain = {\nif true then\nf\nelse\n2;\nwhile false do\nbreak;\nf");
    await editor.expectText(
      "f =\n  [1]\n\nmain = {\n  if true then\n    f\n  else\n    2;\n" +
        "  while false do\n    break;\n  f\n}",
    );
  },
);

editorTest("Enter takes no suggestion", async (editor) => {
  const cases = [
    ["f = [1]", ".", "f = [1].\n  "],
    ["f = [1]", "o", "f = [1]o\n"],
    ["main = {\n  ", "try", "main = {\n  try\n    "],
    ["main = {\n  ", "return", "main = {\n  return\n  "],
  ] as const;
  for (const [before, keys, after] of cases) {
    await editor.open(before);
    await editor.press("Control+End");
    await editor.type(keys);
    await eventually(async () => {
      await editor.press("Control+Space");
      await editor
        .find(".suggest-widget.visible .monaco-list-row.focused")
        .waitFor({ timeout: ATTEMPT_MS });
    });
    await editor.press("Enter");
    await editor.expectText(after);
  }
});

editorTest("a bracket in a comment is not closed", async (editor) => {
  await editor.open("");
  await editor.type('f = * -- ( [ { " `\nmain = f');
  await editor.expectText('f = * -- ( [ { " `\nmain = f');
});
