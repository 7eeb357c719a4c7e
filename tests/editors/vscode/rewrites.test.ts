import { editorTest } from "./editor";

editorTest("beta from the menu keeps the comment and the line ends", async (editor) => {
  await editor.open("g = *\r\nf = [3].<x>.[x].[x] -- twice\r\n");
  await editor.goTo("[3]");
  await editor.pickAction("Beta");
  await editor.expectText("g = *\r\nf = [3].[3] -- twice\r\n");
});

editorTest("unroll from the menu", async (editor) => {
  await editor.open("f = flip^True\n");
  await editor.goTo("^");
  await editor.pickAction("Unroll");
  await editor.expectText("f = flip ; True -> flip^True\n");
});

editorTest("the reduce key takes one step, which undo takes back", async (editor) => {
  const before = 'f = ["𝔼"].[1]a.<x>.a<y>.[x].[y]\n';
  await editor.open(before);
  await editor.goTo("[1]");
  await editor.press("Control+k", "b");
  await editor.expectText('f = ["𝔼"].<x>.[1]a.a<y>.[x].[y]\n');
  await editor.press("Control+z");
  await editor.expectText(before);
});

editorTest("only the unroll key unrolls", async (editor) => {
  await editor.open("f = flip^True\n");
  await editor.goTo("^");
  await editor.press("Control+k", "b");
  await editor.find(".statusbar-item", "No redex at the cursor").waitFor();
  await editor.press("Control+k", "l");
  await editor.expectText("f = flip ; True -> flip^True\n");
});
