import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { eventually, given } from "../browser";
import { SETUP } from "./code-server";
import { editorTest, EVERYWHERE, type Options } from "./editor";

/** A web worker can run no program. */
const WITH_PROGRAMS: Options = { setups: ["node", "native"] };

function ended(id: number | undefined): Promise<void> {
  assert(id, "expected id");
  return eventually(() => {
    assert.throws(() => process.kill(id, 0), { code: "ESRCH" });
    return Promise.resolve();
  });
}

editorTest(
  "the server that runs is the package's own, in the host that is meant",
  async (editor) => {
    await editor.open("main = *\n");
    const place = {
      node: /running as WebAssembly in Node\.js/,
      web: /running as WebAssembly in the browser/,
      native: /running from \S+\/extensions\/fmc\.fmc-[^/]+\/server\/fmc\./,
    };
    await editor.pointAt(editor.find('.statusbar-item[aria-label^="FMC server"]'), place[SETUP]);
  },
  EVERYWHERE,
);

editorTest(
  "a missing server says what to do, and starts once that is done",
  async (editor) => {
    await editor.open("main = nowhere\n");
    await editor.errors.waitFor();

    await editor.configure({ "fmc.server.path": "~/fmc" });
    const message = editor.find(".notification-toast", /was not found at .*fmc\.server\.path/);
    await message.waitFor();
    await editor.expectStatus("stopped");
    await editor.errors.waitFor({ state: "detached" });
    assert.equal(await editor.find(".notification-toast", "failed").count(), 0);

    fs.symlinkSync(given("FMC_SERVER"), path.join(editor.home, "fmc"));
    await message.getByRole("button", { name: "Try Again" }).click();
    await editor.expectStatus("running");
    await editor.errors.waitFor();
  },
  WITH_PROGRAMS,
);

editorTest(
  "another program is not taken for the server",
  async (editor) => {
    await editor.open("main = *\n");
    await editor.configure({ "fmc.server.path": process.execPath });
    await editor.find(".notification-toast", "is not the FMC server").waitFor();
    await editor.configure({});
    await editor.expectStatus("running");
  },
  WITH_PROGRAMS,
);

editorTest(
  "a restart replaces the server",
  async (editor) => {
    await editor.open("main = nowhere\n");
    const log = path.join(editor.home, "servers");
    const script = `#!/bin/sh\n[ "$1" = lsp ] && echo $$ >>'${log}'\nexec '${given("FMC_SERVER")}' "$@"\n`;
    fs.writeFileSync(path.join(editor.folder, "logged"), script, { mode: 0o755 });
    const servers = (count: number) =>
      eventually(async () => {
        const ids = (await fs.promises.readFile(log, "utf8")).trim().split("\n");
        assert.equal(ids.length, count);
        return ids.map(Number);
      });

    await editor.configure({ "fmc.server.path": "./logged" });
    await servers(1);
    await editor.command("FMC: Restart Server");
    const [first, second] = await servers(2);
    await ended(first);
    await editor.errors.waitFor();

    await editor.configure({});
    await ended(second);
    await editor.expectStatus("running");
  },
  WITH_PROGRAMS,
);

editorTest(
  "a relative path names no program in a folder until that is trusted",
  async (editor) => {
    const ran = path.join(editor.home, "ran");
    const script = `#!/bin/sh\n: >'${ran}'\nexec '${given("FMC_SERVER")}' "$@"\n`;
    fs.writeFileSync(path.join(editor.folder, "own"), script, { mode: 0o755 });
    await editor.configure({ "fmc.server.path": "./own" });
    await editor.open("main = nowhere\n");
    await editor.errors.waitFor();
    assert(!fs.existsSync(ran), "the folder's program ran");

    await editor.command("Workspaces: Manage Workspace Trust");
    await editor.page.getByRole("button", { name: /^Trust(,|$)/ }).click();
    await eventually(() => fs.promises.access(ran));
  },
  { ...WITH_PROGRAMS, folder: "untrusted" },
);

editorTest(
  "a worker that fails is replaced, and the user is told",
  async (editor) => {
    await editor.open("main = *\n");
    await editor.type("f = nowhere\n");
    await editor.errors.waitFor();
    for (const worker of editor.page.workers()) {
      await worker.evaluate(() => {
        if (!self.name.endsWith("fmc engine")) return;
        setTimeout(() => {
          throw new Error("a test");
        });
      });
    }
    await editor.find(".notification-toast", /engine was restarted.*a test/).waitFor();
    await editor.screenshot("restarted");
    await editor.pointAt(editor.errors, "unbound");
    await editor.press("Control+Home");
    await editor.type("nowhere = *\n");
    await editor.errors.waitFor({ state: "detached" });
  },
  { setups: ["web"] },
);
