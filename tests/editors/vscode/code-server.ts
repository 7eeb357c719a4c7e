// A fresh VS Code with the packed extension installed, served on the loopback address.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, mkdirSync, symlinkSync } from "node:fs";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { given } from "../browser";

/** The universal package in either kind of host, or the package with the native server. */
export type Setup = "node" | "web" | "native";
export const SETUP = given("FMC_SETUP") as Setup;
export const SCREENSHOTS = path.join(given("FMC_SCREENSHOTS"), SETUP);

/** Of VS Code's own extensions only these are loaded, since the rest take seconds to start. */
const BUILT_IN = ["theme-defaults", "json"];

// So that the handlers of "exit" run.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

export interface CodeServer {
  url: string;
  stop(): Promise<void>;
}

/** Starts one that keeps all it writes under `home`, with its user settings in `home/data/User`. */
export async function serve(home: string): Promise<CodeServer> {
  const [top, builtIn] = [given("FMC_VSCODE"), path.join(home, "built-in")];
  mkdirSync(builtIn);
  for (const name of BUILT_IN) {
    symlinkSync(path.join(top, "extensions", name), path.join(builtIn, name));
  }
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const common = [
    path.join(top, "out/server-main.js"),
    `--user-data-dir=${path.join(home, "data")}`,
    `--extensions-dir=${path.join(home, "extensions")}`,
    `--builtin-extensions-dir=${builtIn}`,
    "--telemetry-level=off",
  ];
  const install = [...common, `--install-extension=${given("FMC_VSIX")}`];
  await promisify(execFile)(process.execPath, install, { env });

  const listen = ["--without-connection-token", "--host=127.0.0.1", "--port=0"];
  const child = spawn(process.execPath, [...common, ...listen], {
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
  mkdirSync(SCREENSHOTS, { recursive: true });
  const log = createWriteStream(path.join(SCREENSHOTS, "code-server.log"));
  child.stderr.pipe(log, { end: false });
  for await (const line of createInterface({ input: child.stdout })) {
    log.write(`${line}\n`);
    const port = /listening on (\d+)/.exec(line)?.[1];
    if (port) {
      setImmediate(() => child.stdout.pipe(log, { end: false }));
      return {
        url: `http://127.0.0.1:${port}/`,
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
