import assert from "node:assert/strict";
import { siteTest } from "./playground";

const stack = (name: string) => `.state ol[aria-label^="${name},"] li`;

siteTest("the explorer reduces, copies and writes", async (site) => {
  await site.open("[1]a.[2].<x>.a<y>.[x].[y]");
  await site.click("Normalise");
  await site.expectAll(".term", ["[2].[1]"]);
  await site.press("x");
  await site.see("#said", "Copied");
  assert.match(await site.page.evaluate(() => navigator.clipboard.readText()), /\\fmc/);
  await site.press("w");
  await site.expectText("[2].[1]");
});

siteTest("a derivation folds and unfolds, and says why there is none", async (site) => {
  await site.open("f = [1].<x>.[x].[x]\ng = [True].[1].+");
  await site.click("Derivation");
  await site.click("Fold all");
  await site.see(".judgement", "⊢ [1].<x>.[x].[x] : ε => Int Int");
  const judgements = site.find(".judgement");
  assert.equal(await judgements.count(), 3);
  await site.find('.judgement[aria-expanded="false"]', "<x>").click();
  await site.see(".judgement", "x : ε => ε.1 ⊢ [x].[x]");
  await judgements.first().press("Enter");
  assert.equal(await judgements.count(), 1);
  await site.click("Unfold all");
  await site.see(".line", "var");
  await site.goTo(2, 6);
  await site.find(".derivation").waitFor({ state: "detached" });
  await site.see('[aria-label="Derivation"] .hint', "g has no derivation: + takes Int");
});

siteTest("a distribution is drawn as bars", async (site) => {
  await site.open("main = { if flip() and flip() then print 1 else print 0 }");
  await site.click("Distribution");
  await site.see(".bars tr", /prints 0.*3\/4/);
  await site.see(".bars tr", /prints 1.*1\/4/);
  const widths = await site.find(".bar").evaluateAll((bars) => bars.map((it) => it.clientWidth));
  assert.equal(Math.round(Math.max(...widths) / Math.min(...widths)), 3);
  const fill = await site
    .find(".bar")
    .first()
    .evaluate((it) => getComputedStyle(it).backgroundColor);
  assert.match(fill, /^rgb\(/);
  await site.open("main = { var n = 0; while flip do n := !n + 1; print !n }");
  await site.see(".bars .open", "still running");
  await site.screenshot("endless distribution");
  await site.open("main = rnd<n>.[n].print");
  await site.see(".refusal", "rnd");
});

siteTest("the machine steps forward and back, plays, and stays at its end", async (site) => {
  await site.open("[1]a.[2].Oops ; Oops -> <x>.[x]out");
  await site.click("Machine");
  await site.see(".progress", "at the start");
  for (let i = 0; i < 3; i++) await site.click("Step");
  await site.see(".progress", "after 3 transitions");
  await site.expectAll(".running", ["Oops"]);
  await site.expectAll(stack("λ"), ["2"]);
  await site.expectAll(stack("a"), ["1"]);
  await site.expectAll(stack("continuations"), ["Oops -> <x>.[x]out"]);
  await site.click("Back");
  await site.expectAll(stack("λ"), ["empty"]);

  await site.click("Play");
  await site.see(".machine .status", "The run has ended with *");
  await site.expectAll(".output", ["2\n"]);
  await site.click("Back");
  await site.expectAll(".current", ["[2]out"]);

  await site.goTo(1, 2);
  await site.type("7");
  await site.expectAll(".current", ["[71]a.[2].Oops ; Oops -> <x>.[x]out"]);
});

siteTest("a run takes input, and an ill-typed one runs only if asked to", async (site) => {
  await site.open("main = { print read + read }");
  await site.press("Control+Enter");
  await site.see(".machine input:focus");
  await site.type("four\n");
  await site.see(".machine .refusal", "whole numbers");
  await site.press("Control+a");
  await site.type("40\n");
  await site.see(".state", "40");
  await site.see(".machine .status", "waits for input");
  await site.type("2\n");
  await site.see(".output", "42");

  await site.open("main = <x>.x");
  await site.click("Run it anyway");
  await site.click("To the end");
  await site.see(".machine .status", /stuck.*empty/);
});

siteTest("a run that never ends can be paused, and runs out of fuel", async (site) => {
  await site.open("main = ([1]out)^*");
  await site.click("Machine");
  await site.click("Play");
  await site.see(".output", "1");
  await site.click("Pause");
  await site.see(".machine button", "Play");
  await site.click("To the end");
  await site.see(".machine .status", "may never end");
  assert.ok((await site.find(".output").innerText()).length < 30_000, "the output is cut");
});

siteTest("a worker that fails is replaced, and no text is lost", async (site) => {
  await site.open("f = [1]");
  await site.page.workers()[0]?.evaluate(() => {
    TextEncoder.prototype.encode = () => {
      throw new RangeError();
    };
  });
  await site.press("End");
  await site.type(".[True]");
  await site.see(".notice", "The engine was restarted");
  await site.expectText("f = [1].[True]");
  await site.see(".inlay", "ε => Int ");

  await site.visit(`#term=f=${"[1].".repeat(5000)}*`);
  await site.see("#problems", /too (long|large)|limit/);
});

siteTest(
  "a declared stream is a stack in the live view, and the machine draws from it",
  async (site) => {
    await site.open("stream coin : Bool\nmain = [7].coin<b>.<n>.[b]out");
    await site.goTo(2, 19);
    await site.see('.live ol[aria-label^="Stack coin"] .popped', "Bool");
    await site.see("#actions button", /Passage/i);
    await site.click("Run");
    await site.see(".output", /^(True|False)$/m);
    const drawn = await site.find(".output").innerText();
    await site.click("Back");
    await site.expectAll(".current", [`[${drawn.trim()}]out`]);
  },
);
