// The WebAssembly server has no disk, and knows only the files that the extension gives it.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { eventually } from "../browser";
import { editorTest, type Editor } from "./editor";

function focused(editor: Editor, name: string): Promise<void> {
  return editor.find(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
}

editorTest("an import from outside the workspace is watched, and debugged", async (editor) => {
  editor.write("../outside/deeper.fmc", "far = [47]\n");
  editor.write("../outside/near.fmc", 'import "deeper.fmc"\nnear = far\n');
  await editor.open('import "../outside/near.fmc"\nmain = near.print\n');
  await editor.pointAt(editor.find(".view-line span span", /^near$/), "Int");
  await editor.press("Control+F5");
  await editor.find(".repl .monaco-list-row", "47").waitFor();
  await editor.find(".debug-toolbar").waitFor({ state: "hidden" });
  editor.write("../outside/near.fmc", "other = *\n");
  await editor.errors.waitFor();
});

editorTest("a rename reaches importers as they are now, but no ignored one", async (editor) => {
  const text = 'import "../old.fmc"\nf = old\n';
  editor.write("users/.ignore", "copy.fmc\n");
  const [user, copy] = [editor.write("users/user.fmc", text), editor.write("users/copy.fmc", text)];
  await editor.open("old = *\n", "old.fmc");
  await editor.press("F2");
  await editor.find(".rename-input:focus").fill("fresh");
  editor.write("users/user.fmc", `-- A new line.\n${text}`);
  await editor.press("Enter");
  await eventually(async () => {
    const renamed = '-- A new line.\nimport "../old.fmc"\nf = fresh\n';
    assert.equal(await fs.promises.readFile(user, "utf8"), renamed);
  });
  await editor.expectText("fresh = *\n");
  assert.equal(fs.readFileSync(copy, "utf8"), text);
});

editorTest("the prelude and an explanation open as read-only files", async (editor) => {
  await editor.open("f = dup.nowhere\n");
  await editor.pointAt(editor.errors, "unbound");
  await editor.hover.locator("a.code-link").click();
  await editor.find(".tab.active", "unbound").waitFor();
  await editor.focusText();
  await editor.goTo("dup");
  await editor.press("F12");
  await focused(editor, "prelude.fmc");
  await editor.press("Control+k", "Control+i");
  await editor.hover.filter({ hasText: /dup : / }).waitFor();
});

editorTest(
  "on a virtual file system it imports, follows a move, and debugs",
  async (editor) => {
    const explorer = editor.find(".explorer-folders-view");
    const name = async (name: string) => {
      await explorer.locator("input").fill(name);
      await editor.press("Enter");
    };
    const create = async (file: string, text: string) => {
      await explorer.dblclick({ position: { x: 100, y: 300 } });
      await name(file);
      await focused(editor, file);
      await editor.page.keyboard.insertText(text);
      await editor.press("Control+s");
      await editor.find(".tab.dirty").waitFor({ state: "detached" });
    };
    await create("main.fmc", 'import "one.fmc"\nmain = one.print');
    await editor.errors.waitFor();
    await create("one.fmc", "one = [48]");
    await editor.press("F9");
    await editor.find(".editor-instance .codicon-debug-breakpoint").waitFor();
    await editor.find(".tab", "one.fmc").click({ button: "middle" });
    await focused(editor, "main.fmc");
    await editor.clickLens("Run", editor.find(".codelens-decoration", "printed 48"));

    await editor.press("F5");
    await editor.find(".debug-top-stack-frame-line").waitFor();
    await editor.find('.monaco-editor[data-uri="tmp:/one.fmc"]').waitFor();
    await editor.find(".view-overlays [class*=TextEditorDecorationType]").first().waitFor();
    await editor.screenshot("virtual");
    await editor.page.getByRole("button", { name: "Continue (F5)" }).click();
    await editor.find(".repl .monaco-list-row", "48").waitFor();

    await editor.press("Control+Shift+e");
    await explorer.locator(".monaco-list-row", { hasText: "one.fmc" }).click();
    await editor.press("F2");
    await name("lib/two.fmc");
    await editor.find(".monaco-dialog-box").getByRole("button", { name: "OK" }).click();
    await editor.find(".tab", "main.fmc").click();
    await editor.find(".view-line", "lib/two.fmc").waitFor();
    await editor.find(".codelens-decoration a", /Run$/).waitFor();
    await editor.clickLens("Run", editor.find(".codelens-decoration", "printed 48"));
  },
  { folder: "virtual" },
);
