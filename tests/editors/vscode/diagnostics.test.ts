import { editorTest } from "./editor";

const UNHANDLED = "fail = [1].Oops\nmain = fail\n";

editorTest("an unhandled choice is underlined, until it is handled by hand", async (editor) => {
  await editor.open(UNHANDLED);
  await editor.pointAt(editor.errors, /Oops.*unhandled-choice/s);
  await editor.goTo("main");
  await editor.press("End");
  await editor.type(" ; Oops -> print");
  await editor.errors.waitFor({ state: "detached" });
  await editor.expectText("fail = [1].Oops\nmain = fail ; Oops -> print\n");
});

editorTest("a quick fix handles it", async (editor) => {
  await editor.open(UNHANDLED);
  await editor.errors.waitFor();
  await editor.goTo("fail\n");
  await editor.pickAction("Handle `Oops`");
  await editor.expectText("fail = [1].Oops\nmain = fail ; Oops -> <_>.?\n");
  await editor.errors.waitFor({ state: "detached" });
});

editorTest("the results of claims follow what they use", async (editor) => {
  await editor.open("f = [1]\n#run f\n#run f = [1].[2]\n");
  await editor.errors.waitFor();
  await editor.find(".view-line", /#run.f\s+=.\[1\]\s*$/).waitFor();
  await editor.goTo("\n#run");
  await editor.type(".[2]");
  await editor.errors.waitFor({ state: "detached" });
  await editor.find(".view-line", "[1].[2]").nth(2).waitFor();
});

editorTest("a setting hides a kind of diagnostic, without a restart", async (editor) => {
  await editor.open("main = nowhere\n");
  await editor.errors.waitFor();
  await editor.configure({ "fmc.diagnostics.ignore": ["unbound"] });
  await editor.errors.waitFor({ state: "detached" });
});
