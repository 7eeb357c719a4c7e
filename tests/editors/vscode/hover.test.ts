import assert from "node:assert/strict";
import { eventually } from "../browser";
import { editorTest, EVERYWHERE } from "./editor";

editorTest(
  "pointing at a definition shows its type, in colour, and its comment",
  async (editor) => {
    await editor.open("-- Reads the cell.\nget = c<x>.[x]c.[x]\n");
    await editor.pointAt(editor.find(".view-line span span", /^get$/), "get : c(t) => c(t) t");
    assert.match(await editor.hover.innerText(), /Reads the cell\./);
    await eventually(async () => {
      const colours = await editor.hover
        .locator(".monaco-tokenized-source span")
        .evaluateAll((tokens) => tokens.map((token) => getComputedStyle(token).color));
      assert(new Set(colours).size >= 4, colours.join());
    });
  },
  EVERYWHERE,
);

editorTest("the keyboard shows a subterm's sum type, after wide characters", async (editor) => {
  await editor.open('f = ["𝔼λ"]out.(<b>.b ; True -> [1] ; False -> Err)\n');
  await editor.goTo("(");
  await editor.press("Control+k", "Control+i");
  await editor.hover.filter({ hasText: "Bool => Int.* + ε.Err" }).waitFor();
});
