// Saved work and links. What a release has stored must open in every later one, so the stored forms
// here never change.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { deflateSync } from "node:zlib";
import { eventually } from "../browser";
import { siteTest } from "./playground";

const LINK_1 =
  "#v1=eJyrVsovSM1TslLKTczM00vLTVbSUUrLzEktVrKqRohZKWXmFuQXlSjEKOVkJumf2woSjVGKyQOpULBVKE4tS83TKyjKzCsB6kcoAWoESwGVRJvHKtXWAgBNAyYq";
const SAVED_1 = { "fmc/1/file/old.fmc": "old = [1]", "fmc/1/open": "old.fmc" };

const link = (json: string) => `#v1=${deflateSync(json).toString("base64url")}`;

siteTest("links and work in the first formats open", async (site) => {
  await site.visit(LINK_1);
  await site.click("Run");
  await site.see(".output", "7");
  await site.page.evaluate((saved) => {
    sessionStorage.clear();
    Object.assign(localStorage, saved);
  }, SAVED_1);
  await site.visit();
  await site.expectText("old = [1]");
  await site.visit("#term=%5B1%5D.%5B2%5D.+%20--%20%CE%B5");
  await site.expectText("[1].[2].+ -- ε");
});

siteTest("a shared link holds the imports, and overwrites no work", async (site) => {
  await site.visit();
  await site.choose("sort.fmc");
  await site.goTo(1, 1);
  await site.type("-- shared\n");
  await site.click("Share");
  await site.click("Copy");
  await site.see("#said", "Copied");
  const url = await site.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(url, site.page.url());

  await site.goTo(1, 10);
  await site.type(", and then changed");
  await site.choose("lib/list.fmc");
  await site.goTo(1, 1);
  await site.press("Control+a", "Delete");
  await site.visit(new URL(url).hash);
  await site.expectText(/^-- shared\n/);
  await site.see("#problems", "No problems");

  // An edit makes it the visitor's own, imports and all.
  await site.goTo(1, 1);
  await site.type("-- mine\n");
  await site.reload();
  await site.expectText(/^-- mine\n-- shared\n/);
  await site.see("#problems", "No problems");
  await site.choose("sort.fmc");
  await site.expectText(/^-- shared, and then changed/);
  await site.click("Show the original");
  await site.expectText(/^-- Reads integers/);
  await site.choose("sort-mine.fmc");
  await site.expectText(/^-- shared, and then changed/);
});

siteTest("a damaged link says so, and the work is still there", async (site) => {
  await site.open("mine = [1]");
  await site.press("End");
  await site.type(".[2]");
  const cases = [
    [LINK_1.slice(0, -6), "damaged"],
    [LINK_1.slice(0, 40) + "A" + LINK_1.slice(41), "damaged"],
    ["#v1=!", "damaged"],
    [link("null"), "damaged"],
    [link('{"open":"../a.fmc","files":{"../a.fmc":""}}'), "damaged"],
    [link('{"open":"a.fmc","files":{"a.fmc":1}}'), "damaged"],
    [link(" ".repeat(3_000_000)), "over 2 MB"],
    ["#v2=abc", "newer playground"],
    ["#term=%E2%8", "%25"],
    ["#tem=x", "term="],
  ];
  for (const [fragment, message] of cases) {
    await site.visit(fragment);
    await site.see(".notice", message);
    await site.expectText("mine = [1].[2]");
    await site.click("Close");
  }
});

siteTest("two tabs keep each other's work", async (one) => {
  await one.visit();
  await one.click("New");
  await one.type("a\nf = [1]");
  const two = await one.secondTab();
  await two.visit();
  await two.expectText("f = [1]");
  await two.press("End");
  await two.type(".[2]");
  await one.expectText("f = [1].[2]");
  await two.click("New");
  await two.type("a\ng = *");
  await one.reload();
  await one.expectText("f = [1].[2]");

  // A tab hears nothing of its own writes, as a sleeping one hears nothing of another's.
  await one.page.evaluate(() => (localStorage["fmc/1/file/a.fmc"] = "unheard = *"));
  await one.type("f");
  await one.see(".notice", "a-3.fmc");
  await one.choose("a-3.fmc");
  await one.expectText("unheard = *");
  await one.choose("a-2.fmc");
  await one.expectText("g = *");
  await one.click("Delete");
  await one.click("Undo");
  await one.expectText("g = *");
});

siteTest("full storage is noticed at once", async (site) => {
  await site.open("f = *");
  await site.page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await site.type("f");
  await site.see("#file", "Not saved");
  await site.choose("tour.fmc");
  await site.page.selectOption("#files", { index: 0 });
  await site.expectText("ff = *");
});

siteTest("files are opened and downloaded", async (site) => {
  await site.visit();
  const pick = async (name: string, buffer: Buffer) => {
    const [chooser] = await Promise.all([
      site.page.waitForEvent("filechooser"),
      site.click("Open"),
    ]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer });
  };
  await pick("tour.fmc", Buffer.from("\uFEFF-- é😀\r\nf = [1]\r\n"));
  await site.see("#said", "tour-2.fmc");
  await site.see(".inlay", "Int");
  const [download] = await Promise.all([
    site.page.waitForEvent("download"),
    site.click("Download"),
  ]);
  assert.equal(download.suggestedFilename(), "tour-2.fmc");
  assert.equal(fs.readFileSync(await download.path(), "utf8"), "-- é😀\nf = [1]\n");

  await pick("old.fmc", Buffer.from("-- é", "latin1"));
  await site.see(".notice", "not UTF-8");
});

siteTest("it works offline, and a new version replaces the old", async (site) => {
  const { host, page } = site;
  // As on a host that does not know this type.
  host.types[".wasm"] = undefined;
  await site.visit();
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  host.isUp = false;
  await site.reload();
  await site.open("[6].[7].mul.print");
  await site.click("Run");
  await site.see(".output", "42");

  const [oldScript = ""] = [...host.files.keys()].filter((name) => /^page-.*js$/.test(name));
  const version = /fmc \$\{.*?"(\w{10})"/s.exec(String(host.files.get("service-worker.js")))?.[1];
  const renew = (text: unknown) =>
    String(text)
      .replace(oldScript, "page-2.js")
      .replace(version ?? "?", "2");
  host.files.set("page-2.js", `${String(host.files.get(oldScript))};document.body.id="second"`);
  host.files.delete(oldScript);
  for (const name of ["index.html", "service-worker.js"]) {
    host.files.set(name, renew(host.files.get(name)));
  }
  host.isUp = true;
  const other = await site.secondTab();
  await other.visit();
  await other.see("#second");
  await site.see(".notice", "new version");
  await eventually(async () => {
    assert.equal((await page.evaluate(() => caches.keys())).length, 1);
  });
  host.isUp = false;
  await site.click("Reload");
  await site.see("#second .inlay, #second .token-number");
});
