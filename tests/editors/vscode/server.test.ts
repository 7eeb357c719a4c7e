import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { given } from "./code-server";
import { editorTest, eventually } from "./editor";

function ended(id: number | undefined): Promise<void> {
  assert(id, "expected id");
  return eventually(() => {
    assert.throws(() => process.kill(id, 0), { code: "ESRCH" });
    return Promise.resolve();
  });
}

editorTest("a missing server says what to do, and starts once that is done", async (editor) => {
  await editor.open("main = nowhere\n");
  await editor.errors.waitFor();

  editor.configure({ "fmc.server.path": "~/fmc" });
  const message = editor.find(".notification-toast", /was not found at .*fmc\.server\.path/);
  await message.waitFor();
  await editor.expectStatus("stopped");
  await editor.errors.waitFor({ state: "detached" });
  assert.equal(await editor.find(".notification-toast", "failed").count(), 0);

  fs.symlinkSync(given("FMC_SERVER"), path.join(editor.home, "fmc"));
  await message.getByRole("button", { name: "Try Again" }).click();
  await editor.expectStatus("running");
  await editor.errors.waitFor();
});

editorTest("another program is not taken for the server", async (editor) => {
  editor.configure({ "fmc.server.path": process.execPath });
  await editor.find(".notification-toast", "is not the FMC server").waitFor();
  editor.configure({});
  await editor.expectStatus("running");
});

editorTest("a restart replaces the server", async (editor) => {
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

  editor.configure({ "fmc.server.path": "./logged" });
  await servers(1);
  await editor.command("FMC: Restart Server");
  const [first, second] = await servers(2);
  await ended(first);
  await editor.errors.waitFor();

  editor.configure({});
  await ended(second);
  await editor.expectStatus("running");
});
