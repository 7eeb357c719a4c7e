// Drives VS Code through a browser, as a user does: by keys and mouse, and by what is on the screen.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { chromium, type Locator, type Page } from "playwright-core";
import { given, serve } from "./code-server";

const PATIENCE_MS = 1000 * Number(process.env.FMC_PATIENCE ?? 90);

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: false },
  "files.autoSave": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
};

/** Tries `attempt` until it no longer throws. */
export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(50);
    }
  }
}

let shared: Promise<Editor> | undefined;
let files = 0;

/** A test in the VS Code that the tests of one file share. It leaves a screenshot if it fails. */
export function editorTest(name: string, body: (editor: Editor) => Promise<void>): void {
  test(name, async () => {
    const editor = await (shared ??= launch());
    try {
      await body(editor);
    } catch (error) {
      console.error(`see ${await editor.screenshot(`failed ${name}`)}`);
      throw error;
    }
  });
}

const cleanUps: (() => Promise<void>)[] = [];
after(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

async function launch(): Promise<Editor> {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "fmc-vscode-"));
  cleanUps.push(() => fs.promises.rm(home, { recursive: true, maxRetries: 5 }));
  const folder = path.join(home, "project");
  fs.mkdirSync(folder);
  fs.mkdirSync(path.join(home, "data/User"), { recursive: true });
  fs.writeFileSync(path.join(home, "data/User/settings.json"), JSON.stringify(QUIET));

  const server = await serve(home);
  cleanUps.push(() => server.stop());
  const browser = await chromium.launch({
    executablePath: given("FMC_BROWSER"),
    // No name resolves, so nothing leaves this machine.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  cleanUps.push(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.goto(`${server.url}?folder=${encodeURIComponent(folder)}`);
  return new Editor(page, home, folder);
}

export class Editor {
  private file = "";

  constructor(
    readonly page: Page,
    readonly home: string,
    readonly folder: string,
  ) {}

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText });
  }

  get errors(): Locator {
    return this.find(".editor-instance .squiggly-error");
  }

  get hover(): Locator {
    return this.find(".monaco-hover:visible");
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Opens `text` as a new file, and waits for the server. */
  async open(text: string, name = `test${++files}.fmc`): Promise<void> {
    this.file = path.join(this.folder, name);
    fs.writeFileSync(this.file, text);
    // What an earlier test left open may cover the editor.
    await this.press("Escape");
    await eventually(async () => {
      await this.find(".explorer-folders-view").hover();
      await this.page.getByRole("button", { name: "Refresh Explorer" }).click({ timeout: 2000 });
      await this.find(".explorer-item", name).dblclick({ timeout: 2000 });
    });
    await this.find(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
    await this.expectStatus("running");
  }

  /** Replaces the user's settings, as if they had edited the file. */
  configure(settings: Record<string, unknown>): void {
    const file = path.join(this.home, "data/User/settings.json");
    fs.writeFileSync(file, JSON.stringify({ ...QUIET, ...settings }));
  }

  async command(title: string): Promise<void> {
    await this.quickInput(`>${title}`, title);
  }

  /** Puts the cursor before the first occurrence of `text` in the saved file. */
  async goTo(text: string): Promise<void> {
    const [before = "", rest] = fs.readFileSync(this.file, "utf8").split(text);
    assert.notEqual(rest, undefined, `the file has no ${text}`);
    const lines = before.split("\n");
    const column = (lines.at(-1)?.length ?? 0) + 1;
    await this.quickInput(`:${lines.length}:${column}`, `line ${lines.length}`);
  }

  private async quickInput(text: string, row: string): Promise<void> {
    await this.press("F1");
    await this.find(".quick-input-box input").fill(text);
    await this.find(".quick-input-list .monaco-list-row.focused", row).waitFor();
    await this.press("Enter");
    await this.find(".quick-input-widget").waitFor({ state: "hidden" });
  }

  /** Rests the mouse on `target` until a hover with `text` appears. */
  async pointAt(target: Locator, text: string | RegExp): Promise<void> {
    await eventually(async () => {
      const box = await target.boundingBox();
      assert(box);
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 3 });
      await this.hover.filter({ hasText: text }).waitFor({ timeout: 5000 });
    });
  }

  /** Opens the menu of code actions at the cursor, and clicks the first whose title matches. */
  async pickAction(title: string | RegExp): Promise<void> {
    const row = this.find(".action-widget .monaco-list-row.action", title).first();
    // VS Code drops the request for the menu if diagnostics arrive meanwhile.
    await eventually(async () => {
      await this.press("Escape", "Control+.");
      await row.waitFor({ timeout: 5000 });
    });
    // The menu ignores the mouse until it has moved.
    await row.hover({ force: true });
    await row.click();
  }

  /** Saves until the file holds `text`. The screen has only the visible lines, and not exactly. */
  async expectText(text: string): Promise<void> {
    await eventually(async () => {
      await this.press("Control+s");
      assert.equal(fs.readFileSync(this.file, "utf8"), text);
    });
  }

  async expectStatus(state: "running" | "stopped"): Promise<void> {
    await this.find(`.statusbar-item[aria-label^="FMC server: ${state}"]`).waitFor();
  }

  async screenshot(name: string): Promise<string> {
    const file = path.join(given("FMC_SCREENSHOTS"), `${name.replace(/\W+/g, "-")}.png`);
    await this.page.screenshot({ path: file, animations: "disabled" });
    return file;
  }
}
