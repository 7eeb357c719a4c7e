// A fresh VS Code with the packed extension installed, served on the loopback address.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, mkdirSync } from "node:fs";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";

/** A path that `cargo xtask test vscode` provides. */
export function given(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run these tests with cargo xtask test vscode`);
  return value;
}

// So that the handlers of "exit" run.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

export interface CodeServer {
  url: string;
  stop(): Promise<void>;
}

/** Starts one that keeps all it writes under `home`, with its user settings in `home/data/User`. */
export async function serve(home: string, trusted: boolean): Promise<CodeServer> {
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const common = [
    given("FMC_CODE_SERVER"),
    `--user-data-dir=${path.join(home, "data")}`,
    "--disable-telemetry",
    "--disable-update-check",
  ];
  const install = [...common, `--install-extension=${given("FMC_VSIX")}`];
  await promisify(execFile)(process.execPath, install, { env });

  const listen = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-proxy"];
  const trust = trusted ? ["--disable-workspace-trust"] : [];
  const child = spawn(process.execPath, [...common, ...listen, ...trust], {
    env,
    stdio: ["ignore", "pipe", "pipe"],
    // In a group of its own, so that the extension host and the language server end with it.
    detached: true,
  });
  const ended = once(child, "exit");
  const kill = () => {
    const alive = child.exitCode === null && child.signalCode === null;
    if (child.pid && alive) process.kill(-child.pid, "SIGKILL");
  };
  process.once("exit", kill);

  // It complains at length of the native modules that it lacks.
  mkdirSync(given("FMC_SCREENSHOTS"), { recursive: true });
  const log = createWriteStream(path.join(given("FMC_SCREENSHOTS"), "code-server.log"));
  child.stderr.pipe(log, { end: false });
  for await (const line of createInterface({ input: child.stdout })) {
    log.write(`${line}\n`);
    const url = /listening on (http:\S+)/.exec(line)?.[1];
    if (url) {
      setImmediate(() => child.stdout.pipe(log, { end: false }));
      return {
        url,
        async stop() {
          process.off("exit", kill);
          kill();
          await ended;
        },
      };
    }
  }
  throw new Error(`code-server did not start: see ${log.path.toString()}`);
}
