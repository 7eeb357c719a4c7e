// The live view in each kind of theme. The pictures are left in target/screenshots.

import assert from "node:assert/strict";
import { contrasts } from "../contrast";
import { editorTest } from "./editor";

const THEMES = {
  "Default Dark Modern": "vscode-dark",
  "Default High Contrast": "vscode-high-contrast",
  "Default High Contrast Light": "vscode-high-contrast-light",
  "Default Light Modern": "vscode-light",
};

const PROGRAM = `-- Compares.
f = [5].<n>.[n]a.[n].[2].< ; <b>.b
  ; True -> [1].<x>.[x].Err
  ; False -> [2].<y>.[y]
`;

editorTest("every text of the live view can be read in every theme", async (editor, test) => {
  await editor.open(PROGRAM);
  await editor.goTo(" ; <b>");
  await editor.press("Control+k", "v");
  const { view } = editor;
  await view.locator(".popped").first().waitFor();
  await view.locator(".redexes button").first().click();
  await view.locator(".history li").waitFor();

  for (const [theme, kind] of Object.entries(THEMES)) {
    await editor.configure({ "workbench.colorTheme": theme });
    await view.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    await view.locator(".toolbar button").first().hover();
    const seen = await contrasts(view.locator("body"));
    await view.locator(".redexes button").first().hover();
    await view.locator(".term .redex").first().waitFor();
    seen.push(...(await contrasts(view.locator("body"))));
    await editor.screenshot(`theme ${kind}`);
    assert(seen.length > 60, `only ${seen.length} texts were found`);
    test.diagnostic(`${theme}: at least ${Math.min(...seen.map(({ ratio }) => ratio)).toFixed(1)}`);
    const faint = seen.filter(({ ratio }) => !(ratio >= 4.5));
    assert.deepEqual(faint, [], `${theme}: ${JSON.stringify(faint)}`);
  }
});
