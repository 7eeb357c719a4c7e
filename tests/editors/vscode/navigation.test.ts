import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { eventually } from "../browser";
import { editorTest } from "./editor";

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

editorTest("imports follow a file that is moved", async (editor) => {
  editor.write("one.fmc", "one = [1]\n");
  const importer = editor.write("importer.fmc", 'import "moved.fmc"\nmain = two\n');
  await editor.open('import "one.fmc"\ntwo = one.one.+\n', "moved.fmc");
  await editor.command("File: Reveal Active File in Explorer View");
  await editor.find(".explorer-folders-view .monaco-list:focus .focused", "moved.fmc").waitFor();
  await editor.press("F2");
  await editor.find(".explorer-folders-view input").fill("lib/two.fmc");
  await editor.press("Enter");
  await editor.find(".monaco-dialog-box").getByRole("button", { name: "OK" }).click();
  await eventually(async () => {
    await editor.command("File: Save All Files");
    assert.equal(fs.readFileSync(importer, "utf8"), 'import "lib/two.fmc"\nmain = two\n');
    const moved = fs.readFileSync(path.join(editor.folder, "lib/two.fmc"), "utf8");
    assert.equal(moved, 'import "../one.fmc"\ntwo = one.one.+\n');
  });
});
