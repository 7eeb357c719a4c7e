import assert from "node:assert/strict";
import * as fs from "node:fs";
import { siteTest } from "./playground";

siteTest("a first visitor can do what the example says", async (site) => {
  await site.visit();
  await site.see(".inlay", ": ε => Int");
  await site.see(".token-comment", "Press Run");
  await site.expectAll(".stack li code", ["Int", "Int"]);
  await site.click(/beta/);

  await site.find(".token-operator", "/").hover();
  await site.see(".cm-tooltip-hover", "Int Int => Int.* + ε.DivZero");

  await site.click("Run");
  await site.see(".output", "4");

  await site.find(".cm-content").focus();
  await site.press("Control+End", "Backspace", "Shift+Home", "Backspace");
  await site.see(".cm-lintRange-error");
  await site.click("Explain");
  await site.see("dialog pre");
  await site.press("Escape");
  await site.click(/error, line 16.*DivZero/);
  await site.find("#actions:not([inert]) .primary").first().click();
  await site.expectText(/DivZero -> \?/);
});

siteTest(
  "a program comes out as it is typed",
  async (site) => {
    const program = fs.readFileSync(new URL("../typed.fmc", import.meta.url), "utf8");
    await site.visit();
    await site.click("New");
    await site.type("typed\n");
    await site.expectText("");
    await site.type(program.replace(/^ +/gm, ""));
    await site.expectText(program);
  },
  { viewport: { width: 1280, height: 1400 } },
);

siteTest("every tool works by keyboard alone", async (site) => {
  await site.open("twice(n) = { n + n }\none   =   [1].<x>.[x]\nmain = { print twice(2) }");
  await site.goTo(3, 17);
  await site.press("Control+i");
  await site.see(".cm-tooltip-hover", "twice(n: Int) => Int");
  await site.press("F2");
  await site.see("dialog");
  await site.type("one\n");
  await site.see("dialog .refusal", "one");
  await site.press("Control+a");
  await site.type("double\n");
  await site.expectText(/^double\(n\).*print double\(2\)/s);

  await site.press("Shift+Alt+F");
  await site.expectText(/^one = \[1\]/m);
  await site.goTo(2, 8);
  await site.press("Control+.");
  await site.see("#actions button:focus", /beta/i);
  await site.press("Enter");
  await site.expectText(/^one = \[1\]$/m);
  await site.press("Control+z");
  await site.expectText(/^one = \[1\]\.<x>/m);

  await site.press("Control+End");
  await site.type("\n\nf = { dou");
  await site.see(".cm-tooltip-autocomplete li", "double");
  await site.press("Tab");
  await site.see(".signature u", "n: Int");
  await site.expectText(/f = \{ double\(n?\)$/);

  await site.goTo(3, 17);
  await site.press("F12");
  await site.see(".live h1", "double");
  await site.press("F6");
  await site.see(".live:focus");
  await site.press("Shift+Tab", "ArrowRight");
  await site.see(".derivation");
  await site.press("Escape");
  await site.see(".cm-focused");
});

siteTest(
  "definitions open in imports and in the prelude, and a rename reaches them",
  async (site) => {
    await site.open("main = [1].dup.+.print");
    await site.goTo(1, 13);
    await site.press("F12");
    await site.see("#file", "cannot be changed");
    await site.type("x");
    await site.expectText(/^dup = /m);
    await site.click("Back to term.fmc");

    await site.click("New");
    await site.type('\nimport "lib/list.fmc"\nmain = { print length(Nil) }');
    await site.see(".inlay", "out(Int)");
    await site.goTo(2, 17);
    await site.press("F2");
    await site.see("dialog");
    await site.type("size\n");
    await site.see("#said", /in \d+ files/);
    await site.press("F12");
    await site.see("#file", "Show the original");
    await site.expectText(/^size\b/m);
  },
);

siteTest("claims show their results", async (site) => {
  await site.open("#run [1].[2].swap\n#reduce [y].<x>.[x] = [z]\n#equal f ; * = f");
  await site.see(".cm-line", /^#equal.*✓$/);
  await site.see(".inlay", "[2].[1]");
  await site.see("#problems .error", /line 2.*\[y\]/s);
});

siteTest("every example is in the menu, and finds its imports", async (site) => {
  await site.visit();
  const onDisk = fs.readdirSync("examples", { recursive: true, encoding: "utf8" });
  const names = onDisk.filter((name) => name.endsWith(".fmc")).concat("welcome.fmc");
  assert.deepEqual((await site.find("#files option").allTextContents()).sort(), names.sort());
  for (const name of ["sort.fmc", "sheet/marking.fmc", "paper/4-control.fmc"]) {
    await site.choose("landins-knot.fmc");
    await site.see("#problems .error");
    await site.choose(name);
    await site.see("#problems", "No problems");
  }
});

siteTest("text from a link stays text", async (site) => {
  const tags = '<img src=x onerror="document.title=1"><script>document.title=1</script>';
  const comment = `-- ${tags} [a](javascript:void(0)) ![b](x.png) **bold**`;
  await site.open(`${comment}\nmain = [${JSON.stringify(tags)}].print`);
  await site.goTo(2, 2);
  await site.press("Control+i");
  await site.see(".cm-tooltip-hover", tags);
  const markup = site.find("main :is(a, script, img:not(.cm-widgetBuffer))");
  assert.equal(await markup.count(), 0);
  await site.click("Run");
  await site.see(".output", tags);
  assert.equal(await markup.count(), 0);

  // Were a mistake of ours to let markup through, the policy would stop it.
  assert.deepEqual(site.faults, []);
  await assert.rejects(
    site.page.evaluate(() => (document.body.innerHTML = "<b>b</b>")),
    /TrustedHTML/,
  );
  await site.page.close();
  site.faults.length = 0;
});
