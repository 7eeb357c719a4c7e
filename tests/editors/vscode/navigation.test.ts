import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { editorTest, eventually } from "./editor";

editorTest("renames across files, and goes to the definition", async (editor) => {
  const library = path.join(editor.folder, "library.fmc");
  fs.writeFileSync(library, "double = <n>.[n].[n].+\n");
  await editor.open('import "library.fmc"\nmain = [2].double.double.print\n');
  await editor.goTo("double");
  await editor.press("F2");
  await editor.find(".rename-input:focus").fill("twice");
  await editor.press("Enter");
  await editor.find(".view-line", "twice.twice").waitFor();
  await editor.expectText('import "library.fmc"\nmain = [2].twice.twice.print\n');
  await eventually(async () => {
    assert.equal(await fs.promises.readFile(library, "utf8"), "twice = <n>.[n].[n].+\n");
  });
  await editor.press("F12");
  await editor.find('.monaco-editor.focused[data-uri$="/library.fmc"]').waitFor();
});

editorTest("an import that appears on the disk is noticed", async (editor) => {
  await editor.open('import "late.fmc"\nmain = late\n');
  await editor.errors.waitFor();
  fs.writeFileSync(path.join(editor.folder, "late.fmc"), "late = *\n");
  await editor.errors.waitFor({ state: "detached" });
});

editorTest("formats", async (editor) => {
  await editor.open("f=[ 1 ] . <x>;Err->* -- why\n");
  await editor.command("Format Document");
  await editor.expectText("f = [1].<x> ; Err -> * -- why\n");
});
