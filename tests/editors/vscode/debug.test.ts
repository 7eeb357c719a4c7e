import { editorTest } from "./editor";

editorTest("F5 needs no launch.json, and steps forward and back", async (editor) => {
  await editor.open("main = [41].[1]a\n  .a<x>.[x].+\n  .print\n");
  await editor.press("F5");
  await editor.find(".debug-top-stack-frame-line").waitFor();
  const value = editor.find(".debug-variables .monaco-list-row", "41").first();
  await editor.press("F11");
  await value.waitFor();
  await editor.page.getByRole("button", { name: "Step Back" }).click();
  // The variables also go while a step is under way, when VS Code ignores F5.
  await editor.find(".debug-call-stack .monaco-list-row", "[41].[1]a").waitFor();
  await value.waitFor({ state: "detached" });
  await editor.page.getByRole("button", { name: "Continue (F5)" }).click();
  await editor.find(".repl .monaco-list-row", "42").waitFor();
  await editor.find(".debug-toolbar").waitFor({ state: "hidden" });
});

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
  await editor.find(".debug-toolbar").waitFor({ state: "hidden" });
});
