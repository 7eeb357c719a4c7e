// Each view at three widths, in light and in dark. The pictures are left in target/screenshots.

import assert from "node:assert/strict";
import { contrasts } from "../contrast";
import { siteTest } from "./playground";

const SCREENS = [
  { name: "phone", width: 360, height: 740, colorScheme: "light" },
  { name: "laptop", width: 1280, height: 720, colorScheme: "dark" },
  { name: "projector", width: 1920, height: 1080, colorScheme: "light" },
] as const;

for (const { name, colorScheme, ...viewport } of SCREENS) {
  siteTest(
    `on a ${name}, all text can be read and nothing sticks out`,
    async (site) => {
      const look = async (view: string, selector: string) => {
        await site.see(selector);
        await site.see(view === "help" ? ".token-comment" : ".inlay");
        await site.see("#actions:not([inert])");
        await site.screenshot(`${name} ${view}`);
        const width = await site.page.evaluate(() => document.documentElement.scrollWidth);
        assert.equal(width, viewport.width, view);
        const texts = await contrasts(site.find("body"));
        assert.ok(texts.length > 30, "the texts are found");
        assert.deepEqual(
          texts.filter(({ ratio }) => !(ratio >= 4.5)),
          [],
          view,
        );
      };
      await site.visit();
      if (name === "projector") await site.click("Large text");
      await look("memory", ".sections:not([inert]) .stack");
      await site.click("Derivation");
      await look("derivation", ".derivation");
      await site.click("Machine");
      for (let i = 0; i < 5; i++) await site.click("Step");
      await look("machine", ".progress:has-text('after 5')");
      await site.choose("coins.fmc");
      await site.click("Distribution");
      await look("distribution", ".bars");
      await site.choose("tour.fmc");
      await site.click("Help");
      await look("help", "#problems .error");
    },
    { viewport, colorScheme },
  );
}

siteTest(
  "the README's picture: the machine in mid-run",
  async (site) => {
    await site.visit();
    await site.click("Machine");
    for (let i = 0; i < 7; i++) await site.click("Step");
    await site.see(".progress", "after 7");
    await site.expectAll(".state .stacks li", ["5", "5"]);
    await site.see(".running", "mul");
    await site.screenshot("playground");
  },
  { viewport: { width: 1240, height: 680 } },
);
