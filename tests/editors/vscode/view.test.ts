import assert from "node:assert/strict";
import * as fs from "node:fs";
import type { FrameLocator } from "playwright-core";
import { eventually } from "../browser";
import { editorTest, type Editor } from "./editor";

const SQUARE = "main = [3].square -- nine\nsquare = <n>.[n].[n].mul\n";

/** Opens `text` and a fresh view, with the cursor before `at`. */
async function openView(editor: Editor, text: string, at: string): Promise<FrameLocator> {
  await editor.open(text);
  await editor.goTo(at);
  await editor.press("Control+k", "v");
  await editor.view.locator(".sections:not([inert]) section").first().waitFor();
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
    assert.match(copied, /\\fmcstep\{fold\}\{\\fmcpush\{9\}\{\}\}/);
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
  await editor.type("dup.");
  await see(view, ".status", "Out of date");
  await see(view, "h1", "main");
  // That closes the suggestions, which may lie over the button.
  await editor.focusView();
  await view.getByRole("button", { name: "Unpin" }).click();
  await see(view, ".sections:not([inert]) .term", "dup.mul");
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

editorTest("it refuses to write to a file that has changed on the disk", async (editor) => {
  for (const closed of [true, false]) {
    const view = await openView(editor, SQUARE, "[3]");
    await editor.focusView();
    await editor.press("n", "p");
    await see(view, ".term", /^\[9\]$/);
    await see(view, "button", "Unpin");
    if (closed) {
      await editor.focusText();
      await editor.command("View: Close All Editors in Group");
    }
    const changed = `-- A new line.\n${SQUARE}`;
    fs.writeFileSync(editor.file, changed);
    await view.locator("header").click({ position: { x: 1, y: 1 } });
    await editor.press("w");
    await see(view, ".status", "Out of date");
    await editor.command("File: Save All Files");
    await editor.command("View: Close All Editor Groups");
    await editor.find("iframe.webview").waitFor({ state: "detached" });
    assert.equal(fs.readFileSync(editor.file, "utf8"), changed);
  }
});

editorTest("a number past the last redex does nothing", async (editor) => {
  const view = await openView(editor, "f = [1].<x>.[x]\n", "[1]");
  await editor.focusView();
  // Those that overtake the page's redrawing press the same button again.
  await view.locator(".redexes button").evaluate((button: HTMLElement) => {
    for (let presses = 0; presses < 3; presses++) button.click();
  });
  await editor.press("1", "y");
  await editor.find(".statusbar-item", "Copied the sequence").waitFor();
  await see(view, "h2", "1 step");
  assert.equal(await view.locator(".status").textContent(), "");
});

editorTest(
  "in a narrow panel nothing sticks out, and a long result is scrolled to",
  async (editor) => {
    await editor.page.setViewportSize({ width: 800, height: 500 });
    const stacks = "[[<f>.f.f]]first.[2]second.[3]third";
    const text = `aDefinitionWithARatherLongName = ${stacks}.[1]${".<x>.[x]".repeat(30)}\n`;
    const view = await openView(editor, text, ".[1]");
    await editor.focusView();
    const overflow = () =>
      view.locator("html").evaluate((page) => page.scrollWidth - page.clientWidth);
    assert.equal(await overflow(), 0);
    await editor.screenshot("narrow");
    await editor.press("n");
    await see(view, ".hint", "normal form");
    const isInSight = await view.locator(".term").evaluate((term) => {
      const { top, bottom } = term.getBoundingClientRect();
      return scrollY > 0 && top >= 0 && bottom <= innerHeight;
    });
    await editor.screenshot("narrow result");
    assert(isInSight, "the result is out of sight");
    assert.equal(await overflow(), 0);
    await editor.page.setViewportSize({ width: 1280, height: 800 });
  },
);

editorTest("after a reload of the window it is back, with its steps", async (editor) => {
  const view = await openView(editor, SQUARE, "[3]");
  await editor.focusView();
  await editor.press("n");
  await see(view, ".term", /^\[9\]$/);
  const reloaded = editor.page.waitForEvent("load");
  await editor.command("Developer: Reload Window");
  await reloaded;
  await see(view, ".sections:not([inert]) .term", /^\[9\]$/);
  await view.getByRole("button", { name: "Back" }).click();
  await see(view, ".term", "square");
});
