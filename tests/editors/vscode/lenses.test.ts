import { editorTest } from "./editor";

editorTest("a run leaves its result in the lens", async (editor) => {
  await editor.open("main = [6].[7].mul\n");
  await editor.clickLens("Run", editor.find(".codelens-decoration", "[42]"));
});

editorTest("the reduction names each rule", async (editor) => {
  await editor.open("main = [1].<x>.[x].Err ; Err -> *\n");
  await editor.clickLens("Show reduction", editor.find(".view-line", "select"));
});

editorTest("the derivation opens", async (editor) => {
  await editor.open("main = [*].<x>.x\n");
  await editor.find(".codelens-decoration").waitFor();
  await editor.command("FMC: Show Derivation");
  await editor.find(".view-line", /└.var/).waitFor();
});

editorTest("a setting hides a lens, without a restart", async (editor) => {
  await editor.open("main = *\n");
  await editor.find(".codelens-decoration", /^.*Run.*Show/).waitFor();
  await editor.configure({ "fmc.lens.run": false });
  await editor.find(".codelens-decoration", /^Show reduction/).waitFor();
});

editorTest("a run that loops can be stopped, and holds up no later one", async (editor) => {
  await editor.configure({ "fmc.evaluate.fuel": 1e13 });
  await editor.open("main = [6].[7].mul\nspin = *^*\n");
  const spin = editor.find(".codelens-decoration a", /Run$|Stop$/).last();
  await editor.find(".codelens-decoration").nth(1).waitFor();
  await editor.clickLens(spin, editor.find(".codelens-decoration", "Stop"));
  await editor.clickLens("Run", editor.find(".codelens-decoration", "[42]"));
  await editor.clickLens("Stop", editor.find(".codelens-decoration a", /Run$/));
});
