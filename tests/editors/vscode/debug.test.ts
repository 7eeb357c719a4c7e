import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { editorTest, EVERYWHERE, type Editor } from "./editor";

const example = (name: string) =>
  fs.readFileSync(new URL(`../../../examples/${name}`, import.meta.url), "utf8");

/** Waits for a line in the debug console. */
function said(editor: Editor, text: string): Promise<void> {
  return editor.find(".repl .monaco-list-row", text).last().waitFor();
}

/** The line is shaded before VS Code has finished starting, and until then F5 reloads the page. */
async function stopped(editor: Editor): Promise<void> {
  await editor.find(".debug-top-stack-frame-line").waitFor();
  await editor.page.getByRole("button", { name: "Continue (F5)" }).waitFor();
}

function ended(editor: Editor): Promise<void> {
  return editor.find(".debug-toolbar").waitFor({ state: "hidden" });
}

editorTest(
  "F5 needs no launch.json, and steps forward and back",
  async (editor) => {
    await editor.open("main = [41].[1]a\n  .a<x>.[x].+\n  .print\n");
    await editor.press("F5");
    await stopped(editor);
    const value = editor.find(".debug-variables .monaco-list-row", "41").first();
    await editor.press("F11");
    await value.waitFor();
    await editor.page.getByRole("button", { name: "Step Back" }).click();
    // The variables also go while a step is under way, when VS Code ignores F5.
    await editor.find(".debug-call-stack .monaco-list-row", "[41].[1]a").waitFor();
    await value.waitFor({ state: "detached" });
    await editor.page.getByRole("button", { name: "Continue (F5)" }).click();
    await said(editor, "42");
    await ended(editor);
  },
  EVERYWHERE,
);

editorTest("with a breakpoint, F5 runs up to it", async (editor) => {
  await editor.open("main = [6].[7].mul\n  ; <x>.[x]a\n  ; a<y>.[y]out\n");
  await editor.goTo("a<y>");
  await editor.press("F9");
  await editor.find(".editor-instance .codicon-debug-breakpoint").waitFor();
  await editor.press("F5");
  await editor.find(".debug-variables .scope", /^a$/).click();
  await editor.find(".debug-variables .monaco-list-row", "42").first().waitFor();
  const outline = editor.find(".view-overlays [class*=TextEditorDecorationType]").first();
  await outline.waitFor();
  await editor.screenshot("debugger");
  await editor.press("Shift+F5");
  await outline.waitFor({ state: "detached" });
  await ended(editor);
});

editorTest("inputs in a row go to the program, with no click", async (editor) => {
  editor.write("lib/list.fmc", example("lib/list.fmc"));
  await editor.open(example("guess.fmc"));
  await editor.press("F5");
  await editor.find(".view-overlays [class*=TextEditorDecorationType]").first().waitFor();
  await stopped(editor);
  assert.equal(await editor.find(".editor-instance .selected-text").count(), 0);
  await editor.press("F5");
  await editor.find(".repl-input-wrapper .monaco-editor.focused").waitFor();
  // The first waits until the program has stopped again, and the others do not.
  await editor.type("500\n");
  await said(editor, "Out of range");
  await editor.find(".pane-header", "Waiting for input").waitFor();
  await editor.screenshot("input");
  await editor.type("600\n0\n");
  await said(editor, "Never mind");
  await ended(editor);
  await editor.focusText();
  await editor.expectText(example("guess.fmc"));
});

editorTest("F5 in the live view debugs its file", async (editor) => {
  await editor.open("main = [43].print\n");
  await editor.press("Control+k", "v");
  await editor.view.locator(".term").waitFor();
  await editor.focusView();
  await editor.press("F5");
  await stopped(editor);
  await editor.press("F5");
  await said(editor, "43");
  await ended(editor);
});

editorTest(
  "F5 in launch.json debugs the FMC file, and a program may be relative",
  async (editor) => {
    await editor.open("main = [44].print\n");
    editor.write("games/one.fmc", "main = [45].print\n");
    editor.write("games/two.fmc", "main = [46].print\n");
    const launches = {
      44: { program: "${file}" },
      45: { program: "games/one.fmc" },
      46: { program: "two.fmc", cwd: "games" },
    };
    const configurations = Object.entries(launches).map(([prints, launch]) => {
      return { type: "fmc", request: "launch", name: `Print ${prints}`, ...launch };
    });
    editor.write(".vscode/launch.json", JSON.stringify({ configurations }));
    await editor.show(".vscode/launch.json");
    await editor.press("Control+Shift+d");
    await editor.find(".start-debug-action-item", "Print 44").waitFor();
    await editor.show(".vscode/launch.json");
    await editor.press("F5");
    for (const prints of ["44", "45", "46"]) {
      if (prints !== "44") await editor.quickInput(`debug Print ${prints}`, `Print ${prints}`);
      await said(editor, prints);
      await ended(editor);
    }
    fs.rmSync(path.join(editor.folder, ".vscode"), { recursive: true });
  },
);
