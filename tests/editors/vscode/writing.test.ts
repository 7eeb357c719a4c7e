import { editorTest } from "./editor";

const FOCUSED = ".suggest-widget.visible .monaco-list-row.focused";

editorTest("completes a name that fits the stack, and an unhandled choice", async (editor) => {
  await editor.open("-- Divides 100.\nshare = [100].swap./\nmain = read");
  await editor.press("Control+End", ".");
  await editor.find(FOCUSED, "share").waitFor();
  await editor.screenshot("completion");
  await editor.press("Tab", " ", ";", " ");
  await editor.find(FOCUSED, "DivZero").waitFor();
  await editor.press("Tab");
  await editor.expectText("-- Divides 100.\nshare = [100].swap./\nmain = read.share ; DivZero -> ");
});

editorTest("shows the signature of a call", async (editor) => {
  await editor.open("-- Compares.\nless(a, b) = { a < b }\nmain = { less(1");
  await editor.press("Control+End", ",");
  await editor.find(".parameter-hints-widget .parameter.active", "b: Int").waitFor();
  await editor.screenshot("signature help");
});

editorTest("shows inlay hints, until they are switched off", async (editor) => {
  await editor.open("safe = <n>.(\n  [n].[0].== ; <b>.b\n  ; True -> Zero\n  ; False -> [n]\n)\n");
  const memory = editor.find(".view-line", /Zero\s*=>\sε\.Zero/);
  await memory.waitFor();
  await editor.screenshot("inlay hints");
  await editor.configure({ "fmc.inlayHints.memory": false });
  await memory.waitFor({ state: "detached" });
  await editor.find(".view-line", /<b:\sBool>/).waitFor();
});
