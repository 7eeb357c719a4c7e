// The playground's figures, for `cargo xtask bench site`.

import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { Host, launch } from "./host";

const median = (figures: number[]) => figures.sort((a, b) => a - b)[figures.length >> 1] ?? NaN;

/** Notes the time of each key, and of each change to the hints and to the underlined errors. */
const WATCH = `
  window.times = {};
  addEventListener("keydown", (event) => { times.key = event.timeStamp; }, true);
  let hadError = false;
  new MutationObserver(() => {
    if (document.querySelector(".inlay")) times.type ??= performance.now();
    const hasError = document.querySelector(".cm-lintRange-error") !== null;
    if (hadError !== hasError) times.diagnostics = performance.now();
    hadError = hasError;
  }).observe(document, { childList: true, subtree: true, attributes: true });`;

const times = (page: Page) =>
  page.evaluate<Record<"key" | "type" | "diagnostics", number>>("times");

/** 250 definitions of four lines, with lists, cells and calls. */
function program(): string {
  const definition = (k: number) =>
    `f${k}(l, n) = {\n  var sum = ${k > 0 ? `f${k >> 1}(l, n)` : "0"};\n` +
    `  case l of { Nil -> !sum, Cons(x, rest) -> f${k}(rest, x + n) + !sum }\n}`;
  const definitions = Array.from({ length: 250 }, (_, k) => definition(k));
  return ["data List(t) = Nil | Cons(t, List(t))", ...definitions].join("\n");
}

const host = await new Host().start();
const [loads, edits]: [number[], number[]] = [[], []];
for (let run = 0; run < 5; run++) {
  // A new browser has nothing cached or compiled.
  const browser = await launch();
  const page = await browser.newPage();
  await page.addInitScript(WATCH);
  await page.goto(host.url);
  await page.locator(".inlay").first().waitFor();
  loads.push((await times(page)).type);

  await page.goto(`${host.url}#term=${encodeURIComponent(program())}`);
  await page.locator(".cm-line", { hasText: /^f0.*Int/ }).waitFor();
  await page.keyboard.press("Control+Alt+g");
  await page.keyboard.type("403:13\n");
  // Each key makes a callee unknown, or mends that; either way its callers are inferred again.
  for (let edit = 0; edit < 10; edit++) {
    await page.waitForTimeout(400);
    await page.keyboard.press(edit % 2 ? "Backspace" : "9");
    await page
      .locator(".cm-lintRange-error")
      .waitFor({ state: edit % 2 ? "detached" : "attached" });
    const { key, diagnostics } = await times(page);
    edits.push(diagnostics - key);
  }
  await browser.close();
}
host.stop();

const bytes = [...host.files.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
const rows = [
  ["all files, gzipped, MB", (bytes / 1e6).toFixed(2), "", 2],
  ["cold load to first type, ms", median(loads).toFixed(), Math.max(...loads).toFixed(), 1500],
  ["key to diagnostics, ms", median(edits).toFixed(), Math.max(...edits).toFixed(), 50],
];
console.log("\nThe playground\n\n| | median | worst | budget |\n|---|---:|---:|---:|");
for (const row of rows) console.log(`| ${row.join(" | ")} |`);
