import assert from "node:assert/strict";
import type { FrameLocator } from "playwright-core";
import { editorTest, eventually, type Editor } from "./editor";

const SQUARE = "main = [3].square -- nine\nsquare = <n>.[n].[n].mul\n";

/** Opens `text` and a fresh view, with the cursor before `at`. */
async function openView(editor: Editor, text: string, at: string): Promise<FrameLocator> {
  await editor.open(text);
  await editor.goTo(at);
  await editor.press("Control+Alt+m");
  await editor.view.locator("main:not([inert]) section").first().waitFor();
  return editor.view;
}

function see(view: FrameLocator, selector: string, hasText: string | RegExp): Promise<void> {
  return view.locator(selector, { hasText }).first().waitFor();
}

editorTest("the view follows the cursor, on white space too", async (editor) => {
  const text = "f = [1]a.[True]   .<b>.b\n  ; True -> Err\n  ; False -> *\n";
  const view = await openView(editor, text, ".[True]");
  await see(view, "[aria-label^='Stack a'] .pushed", "Int");
  await editor.goTo("  .<b>");
  await see(view, "[aria-label^='Stack λ'] .pushed", "Bool");
  assert.equal(await view.locator(".pushed").count(), 1);
  await see(view, ".choices li", "Err (leaves f)");
  await view.locator(".cases button", { hasText: "False" }).click();
  await editor.find(".statusbar-item", "Ln 3,").waitFor();
});

editorTest("by keyboard it steps, goes back, normalises, copies and writes", async (editor) => {
  const view = await openView(editor, SQUARE, "[3]");
  await editor.focusView();
  await editor.press("1");
  await see(view, ".redexes", "beta");
  await view.locator(".redexes button").press("Enter");
  await see(view, ".redexes", "fold mul");
  await editor.press("u");
  await see(view, "h2", "1 step");
  await editor.press("n");
  await see(view, ".term", /^\[9\]$/);
  await editor.press("x");
  await eventually(async () => {
    const copied = await editor.page.evaluate(() => navigator.clipboard.readText());
    assert.match(copied, /& \[9\] && \\text\{fold mul\}\n\\end\{align\*\}/);
  });
  await editor.press("w");
  await editor.find(".statusbar-item", "Wrote the result").waitFor();
  await editor.focusText();
  await editor.expectText(SQUARE.replace("[3].square", "[9]"));
});

editorTest("when pinned it stays, and says when it is out of date", async (editor) => {
  const view = await openView(editor, SQUARE, "[3]");
  await view.getByRole("button", { name: "Pin" }).click();
  await see(view, "button", "Unpin");
  await editor.focusText();
  await editor.goTo("mul");
  await editor.page.keyboard.type("dup.");
  await see(view, ".status", "Out of date");
  await see(view, "h1", "main");
  await view.getByRole("button", { name: "Unpin" }).click();
  await see(view, "main:not([inert]) .term", "dup.mul");
});

editorTest("source text stays text, and the page runs no script but its own", async (editor) => {
  const view = await openView(editor, 'f = ["𝔼<img src=x>"].<x>.[x].[1].<y>\n', ".<x>");
  await see(view, ".term", '["𝔼<img src=x>"].<x>');
  assert.equal(await view.locator("img").count(), 0);
  await view.locator(".redexes button").last().hover();
  assert.equal((await view.locator(".term .redex").allTextContents()).join(""), "[1].<y>");
  const ran = await view.locator("body").evaluate((body) => {
    const script = document.createElement("script");
    script.text = "document.body.dataset.ran = 'yes'";
    body.append(script);
    return body.dataset.ran;
  });
  assert.equal(ran, undefined);
});

editorTest("the view follows the theme", async (editor) => {
  const view = await openView(editor, SQUARE, "[3]");
  const red = async () => {
    const colour = await view.locator(".term").evaluate((term) => getComputedStyle(term).color);
    return Number(/\d+/.exec(colour)?.[0]);
  };
  assert((await red()) < 128, "expected (await red()) < 128");
  editor.configure({ "workbench.colorTheme": "Default Dark Modern" });
  await eventually(async () => {
    assert((await red()) > 128, "expected (await red()) > 128");
  });
});
