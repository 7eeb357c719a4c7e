// Drives the playground as a user does: by keys and mouse, and by what is on the screen.

import assert from "node:assert/strict";
import * as path from "node:path";
import { after, test } from "node:test";
import type {
  Browser,
  BrowserContext,
  BrowserContextOptions,
  Locator,
  Page,
} from "playwright-core";
import { eventually, given, PATIENCE_MS } from "../browser";
import { Host, launch } from "./host";

let browser: Promise<Browser> | undefined;
after(async () => (await browser)?.close());

/**
 * A test by a visitor who has never been there. It fails if a page throws, breaks its content
 * security policy or asks for anything outside the site's folder.
 */
export function siteTest(
  name: string,
  body: (site: Playground) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, async () => {
    const host = await new Host().start();
    const context = await (
      await (browser ??= launch())
    ).newContext({
      viewport: { width: 1280, height: 800 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().stack ?? ""));
    context.on("console", (message) => {
      if (/Content Security|Trusted/.test(message.text())) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (!request.url().startsWith(host.url)) faults.push(request.url());
    });
    const site = new Playground(host, context, await context.newPage(), faults);
    try {
      await body(site);
      assert.deepEqual(faults, []);
    } catch (error) {
      console.error(
        faults,
        `see ${await site.screenshot(`failed ${name}`).catch(() => "nothing")}`,
      );
      throw error;
    } finally {
      await context.close();
      host.stop();
    }
  });
}

export class Playground {
  constructor(
    readonly host: Host,
    readonly context: BrowserContext,
    readonly page: Page,
    readonly faults: string[],
  ) {}

  async secondTab(): Promise<Playground> {
    return new Playground(this.host, this.context, await this.context.newPage(), this.faults);
  }

  async visit(fragment = ""): Promise<void> {
    await this.page.goto(this.host.url + fragment);
    await this.loaded();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.loaded();
  }

  private async loaded(): Promise<void> {
    await this.see("#problems", /No problems|, line \d/);
  }

  /** Follows a link to this text. */
  async open(text: string): Promise<void> {
    await this.visit(`#term=${encodeURIComponent(text)}`);
    await this.expectText(text);
  }

  async choose(file: string): Promise<void> {
    await this.page.selectOption("#files", file);
  }

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText });
  }

  async see(selector: string, hasText?: string | RegExp): Promise<void> {
    await this.find(selector, hasText).filter({ visible: true }).first().waitFor();
  }

  async expectAll(selector: string, texts: string[]): Promise<void> {
    await eventually(async () => {
      assert.deepEqual(await this.find(selector).allTextContents(), texts);
    });
  }

  async click(name: string | RegExp): Promise<void> {
    const controls = this.find(":is(button, [role=tab]):not([inert] *)").filter({ visible: true });
    const exactly = typeof name === "string" ? new RegExp(`^${name}$`) : name;
    await controls.filter({ hasText: exactly }).last().click();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text);
  }

  /** The lines in view, without their hints. */
  text(): Promise<string> {
    return this.find(".cm-line").evaluateAll((lines) => {
      const copies = lines.map((line) => line.cloneNode(true) as Element);
      for (const hint of copies.flatMap((it) => [...it.querySelectorAll(".inlay")])) hint.remove();
      return copies.map((line) => line.textContent).join("\n");
    });
  }

  async expectText(expected: string | RegExp): Promise<void> {
    await eventually(async () => {
      if (typeof expected === "string") assert.equal(await this.text(), expected);
      else assert.match(await this.text(), expected);
    });
  }

  /** By the keyboard. Both count from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.find(".cm-content").focus();
    await this.press("Control+Alt+g");
    await this.find(".cm-panel input").fill(`${line}:${column - 1}`);
    await this.press("Enter");
  }

  async screenshot(name: string): Promise<string> {
    const file = path.join(given("FMC_SCREENSHOTS"), `web ${name.replace(/\W+/g, " ")}.png`);
    await this.page.screenshot({ path: file, fullPage: true });
    return file;
  }
}
