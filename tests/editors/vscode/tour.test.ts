// The tour, as a newcomer sees it. The pictures in docs/images are the ones that this leaves.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { editorTest, type Editor } from "./editor";

const TOUR = fs.readFileSync(new URL("../../../examples/tour.fmc", import.meta.url), "utf8");

/** Opens the tour without the side bar, and without hints, which would crowd a picture. */
async function openTour(editor: Editor, text: string, name: string): Promise<void> {
  await editor.open(text, name);
  await editor.command("View: Close Other Editors in Group");
  if (await editor.find(".sidebar").isVisible()) await editor.press("Control+b");
  await editor.errors.waitFor();
  await editor.configure({ "editor.inlayHints.enabled": "off", "editor.hover.above": false });
  await editor.find(".view-line", "=> account").first().waitFor({ state: "detached" });
}

editorTest("the tour's error comes with the type of the call", async (editor) => {
  // A hover gets a quarter of the height.
  await editor.page.setViewportSize({ width: 1280, height: 2000 });
  const parts = TOUR.split("\n\n").filter((part) => /^(withdraw|main) =/m.test(part));
  await openTour(editor, parts.join("\n\n"), "bank.fmc");
  await editor.pointAt(editor.errors, /Overdrawn.*withdraw : Int account\(Int\)/s);
  await editor.hover.getByText(/^Quick Fix/).waitFor();
  const top = await editor.find(".view-line", "Takes an amount").boundingBox();
  const hover = await editor.hover.boundingBox();
  assert(top && hover, "expected top && hover");
  const [x, y] = [top.x - 8, top.y - 2];
  const [width, height] = [hover.x + hover.width + 8 - x, hover.y + hover.height + 8 - y];
  await editor.screenshot("hover", { clip: { x, y, width, height } });
});

editorTest("the live view shows the tour's memory and redexes", async (editor) => {
  await editor.page.setViewportSize({ width: 1280, height: 800 });
  await openTour(editor, TOUR, "tour.fmc");
  await editor.press("Control+k", "v");
  await editor.goTo(" ; <short>");
  await editor.view.locator(".pushed", { hasText: "Bool" }).waitFor();
  await editor.view.locator(".redexes button").first().click();
  await editor.view.locator(".history li").waitFor();
  await editor.view.locator(".redexes button").last().hover();
  await editor.screenshot("live-view", { clip: { x: 48, y: 35, width: 1232, height: 620 } });
});
