// Drives VS Code through a browser, as a user does: by keys and mouse, and by what is on the screen.
// Give each `assert(…)` a message: without one, Node parses the compiled source for it, which can take minutes.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test, type TestContext } from "node:test";
import {
  type BrowserContext,
  chromium,
  type FrameLocator,
  type Locator,
  type Page,
  type PageScreenshotOptions,
} from "playwright-core";
import { CHROMIUM, eventually, PATIENCE_MS } from "../browser";
import { SCREENSHOTS, serve, SETUP, type Setup } from "./code-server";

/** How long to wait before doing again what VS Code may have dropped. */
export const ATTEMPT_MS = 10_000;

/** These override the user's settings, whose file code-server does not watch. */
const SETTINGS = "data/Machine/settings.json";

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "editor.experimental.asyncTokenization": false,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "security.workspace.trust.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "remote.autoForwardPorts": false,
  "remote.extensionKind": { "fmc.fmc": [SETUP === "web" ? "web" : "workspace"] },
  // Whatever moves is drawn again and again, by the processor.
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  // These would be drawn anew for each file, and no test looks at them.
  "breadcrumbs.enabled": false,
  "editor.stickyScroll.enabled": false,
  "explorer.autoReveal": false,
  "explorer.decorations.badges": false,
  "explorer.decorations.colors": false,
  "window.commandCenter": false,
  "workbench.editor.languageDetection": false,
  "workbench.editor.limit.enabled": true,
  "workbench.editor.limit.value": 3,
  "workbench.iconTheme": null,
  "workbench.layoutControl.enabled": false,
  "workbench.localHistory.enabled": false,
};

/** Spinners and fades, which no setting stops. */
const STILL = `*, ::before, ::after {
  animation-duration: 0s !important;
  animation-iteration-count: 1 !important;
  transition-duration: 0s !important;
}`;

export interface Options {
  /** Where it runs. The native package has only the tests that name it. */
  setups?: Setup[];
  /** A window that is for this test alone: on a folder that is not trusted, or is on no disk. */
  folder?: "untrusted" | "virtual";
}

export const EVERYWHERE: Options = { setups: ["node", "web", "native"] };

let application: ReturnType<typeof launch> | undefined;
let shared: Promise<Editor> | undefined;
let files = 0;
/** The tests with a window of their own come last, so that the shared one is opened once. */
export const postponed: (() => void)[] = [];

/**
 * A test in the window that tests share, since it is slow to open. One that fails leaves a screenshot,
 * and the next gets a new window.
 */
export function editorTest(
  name: string,
  body: (editor: Editor, test: TestContext) => Promise<void>,
  { setups = ["node", "web"], folder }: Options = {},
): void {
  if (!setups.includes(SETUP)) return;
  const run = async (context: TestContext) => {
    if (folder) await closeWindow();
    let editor;
    try {
      editor = await (shared ??= openWindow(folder));
      await body(editor, context);
      await (folder ? closeWindow() : editor.tidy());
    } catch (error) {
      const picture = await editor?.screenshot(`failed ${name}`).catch(() => undefined);
      if (picture) console.error(`see ${picture}`);
      await closeWindow();
      throw error;
    }
  };
  if (folder) postponed.push(() => void test(name, run));
  else test(name, run);
}

const cleanUps: (() => Promise<void>)[] = [];
after(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function launch(): Promise<{ home: string; url: string; browser: BrowserContext }> {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "fmc-vscode-"));
  cleanUps.push(() => fs.promises.rm(home, { recursive: true, maxRetries: 5 }));
  for (const dir of ["data/User", "data/Machine", "data/logs"]) {
    fs.mkdirSync(path.join(home, dir), { recursive: true });
  }
  const server = await serve(home);
  cleanUps.push(() => server.stop());
  // With a profile, it keeps the compiled workbench for the next window.
  const browser = await chromium.launchPersistentContext(path.join(home, "browser"), {
    ...CHROMIUM,
    viewport: { width: 1280, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
    reducedMotion: "reduce",
  });
  cleanUps.push(() => browser.close());
  browser.setDefaultTimeout(PATIENCE_MS);
  await browser.addInitScript((rules) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(rules);
    document.adoptedStyleSheets.push(sheet);
  }, STILL);
  return { home, url: server.url, browser };
}

async function openWindow(kind: Options["folder"]): Promise<Editor> {
  const { home, url, browser } = await (application ??= launch());
  const settings = { ...QUIET, "security.workspace.trust.enabled": kind === "untrusted" };
  fs.writeFileSync(path.join(home, "data/User/settings.json"), JSON.stringify(settings));
  fs.writeFileSync(path.join(home, SETTINGS), "{}");
  // VS Code keeps the state of a window by its folder. In a browser it has `tmp:`, which is in memory.
  const folder = path.join(fs.mkdtempSync(path.join(home, "window-")), "project");
  fs.mkdirSync(folder);
  const page = await browser.newPage();
  await page.goto(`${url}?folder=${encodeURIComponent(kind === "virtual" ? "tmp:/" : folder)}`);
  await page.locator(".explorer-folders-view").waitFor();
  return new Editor(page, home, folder);
}

async function closeWindow(): Promise<void> {
  const editor = await shared?.catch(() => undefined);
  shared = undefined;
  await editor?.page.close();
}

export class Editor {
  /** The file that was opened last. */
  file = "";
  private configured = false;
  private configurations = 0;

  constructor(
    readonly page: Page,
    readonly home: string,
    readonly folder: string,
  ) {}

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText });
  }

  get errors(): Locator {
    return this.find(".editor-instance .squiggly-error").first();
  }

  get hover(): Locator {
    return this.find(".monaco-hover:visible");
  }

  /** The page of the live view. */
  get view(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  async focusView(): Promise<void> {
    await this.press("Control+k", "v");
    await eventually(async () => {
      const hasFocus = await this.view.locator("body").evaluate(() => document.hasFocus());
      assert(hasFocus, "the view does not have the keyboard");
    });
  }

  async focusText(): Promise<void> {
    const name = path.basename(this.file);
    await this.find(".tab", name).click();
    await this.find(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** Undoes what would get in the way of the next test. */
  async tidy(): Promise<void> {
    if (this.configured) await this.configure({});
    // VS Code would ask about an unsaved file when a later test closes it.
    if ((await this.find(".tab.dirty").count()) > 0) await this.command("File: Save All Files");
    // The debugger's panes would cover text, and change what is in sight.
    if (await this.find(".part.panel").isVisible()) {
      await this.press("Control+j");
      await this.find(".part.panel").waitFor({ state: "hidden" });
    }
    if ((await this.find(".editor-group-container").count()) > 1) {
      await this.focusText();
      await this.command("View: Close Editors in Other Groups");
      await this.find("iframe.webview").waitFor({ state: "detached" });
    }
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Types key by key. */
  async type(text: string): Promise<void> {
    for (const key of text) {
      await this.page.keyboard.type(key);
      // VS Code neither indents nor closes a bracket until it has coloured the lines above, which
      // it does when it is idle.
      if (key === "\n")
        await this.page.evaluate(() => new Promise((go) => requestIdleCallback(go)));
    }
  }

  async expectCursor(line: number, column: number): Promise<void> {
    // Until the next frame, the status bar may show a place that the cursor has passed through.
    await this.page.evaluate(
      () => new Promise((go) => requestAnimationFrame(() => setTimeout(go))),
    );
    await this.find(".statusbar-item", new RegExp(`^\\s*Ln ${line}, Col ${column}\\s*$`)).waitFor();
  }

  /** Writes a file of the project, and gives its path. */
  write(name: string, text: string): string {
    const file = path.join(this.folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    return file;
  }

  /** Opens `text` as a new file, and waits for the server. */
  async open(text: string, name = `test${++files}.fmc`): Promise<void> {
    this.file = this.write(name, text);
    await this.show(name);
    await this.expectStatus("running");
  }

  /** Puts the keyboard in a file of the project. */
  async show(name: string): Promise<void> {
    // What an earlier test left open may cover the editor.
    await this.press("Escape");
    await this.quickInput(path.join(this.folder, name), path.basename(name));
    await this.find(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  /** Replaces the settings that earlier calls made, and waits until they are in force. */
  async configure(settings: Record<string, unknown>): Promise<void> {
    this.configured = Object.keys(settings).length > 0;
    const title = `settings ${++this.configurations}.`;
    const text = JSON.stringify({ ...settings, "window.title": title });
    // A new window misses a change that comes before it watches the file.
    await eventually(async () => {
      fs.writeFileSync(path.join(this.home, SETTINGS), text);
      const hasTitle = (title: string) => document.title.includes(title);
      await this.page.waitForFunction(hasTitle, title, { timeout: ATTEMPT_MS, polling: 50 });
    });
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

  async quickInput(text: string, row: string): Promise<void> {
    // The box closes when something else takes the focus, and a new window lacks some commands.
    await eventually(async () => {
      const input = this.find(".quick-input-box input");
      // Of all the keys that open it, this one has the shortest list to draw.
      if (await input.isVisible()) await input.fill(":", { timeout: ATTEMPT_MS });
      else await this.press("Control+g");
      await input.fill(text, { timeout: ATTEMPT_MS });
      const first = this.find(".quick-input-list .monaco-list-row.focused", row);
      await first.waitFor({ timeout: ATTEMPT_MS });
    });
    await this.press("Enter");
    await this.find(".quick-input-widget").waitFor({ state: "hidden" });
  }

  /** Rests the mouse on `target` until a hover with `text` appears. */
  async pointAt(target: Locator, text: string | RegExp): Promise<void> {
    await eventually(async () => {
      const box = await target.boundingBox();
      assert(box, "expected box");
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 3 });
      await this.hover.filter({ hasText: text }).waitFor({ timeout: ATTEMPT_MS });
    });
  }

  /** Opens the menu of code actions at the cursor, and clicks the first whose title matches. */
  async pickAction(title: string | RegExp): Promise<void> {
    const row = this.find(".action-widget .monaco-list-row.action", title).first();
    // VS Code drops the request for the menu if diagnostics arrive meanwhile.
    await eventually(async () => {
      await this.press("Escape", "Control+.");
      await row.waitFor({ timeout: ATTEMPT_MS });
    });
    // The menu ignores the mouse until it has moved.
    await row.hover({ force: true });
    await row.click();
  }

  /** Clicks a lens until `result` appears. A click is lost if the lenses are being drawn anew. */
  async clickLens(title: string | Locator, result: Locator): Promise<void> {
    const lens = typeof title === "string" ? this.find(".codelens-decoration a", title) : title;
    await eventually(async () => {
      if (!(await result.first().isVisible())) {
        await lens.click({ timeout: ATTEMPT_MS });
      }
      await result.first().waitFor({ timeout: ATTEMPT_MS });
    });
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

  async screenshot(name: string, options: PageScreenshotOptions = {}): Promise<string> {
    const file = path.join(SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`);
    await this.page.screenshot({ ...options, path: file, animations: "disabled" });
    return file;
  }
}
