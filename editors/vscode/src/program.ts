// Finds the server where programs can be run.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import which from "which";
import { nodeWorker } from "../../engine/node";
import { type Backend, SCHEMES } from "./backend";
import { webAssembly } from "./wasm/backend";

const INSTALL = "run `cargo xtask install` in a checkout of fmc";

/**
 * The program named in the settings, else the server that is packed with the extension, else the
 * program on PATH. It throws an error that tells the user what to do.
 */
export async function findBackend(extension: vscode.Extension<unknown>): Promise<Backend> {
  const { extensionPath } = extension;
  const setting = vscode.workspace.getConfiguration("fmc").get("server.path", "").trim();
  const named = setting && expand(setting);
  const script = path.join(extensionPath, "engine", "node-worker.cjs");
  if (!named && existsSync(script)) {
    return webAssembly(extension, "Node.js", nodeWorker(script), LanguageClient);
  }
  const candidates = named ? [named] : [path.join(extensionPath, "server", "fmc"), "fmc"];
  const advice = named
    ? "Correct the setting fmc.server.path, or clear it to use the server that comes with the extension."
    : `Set fmc.server.path to the fmc program, or ${INSTALL}.`;

  const found = candidates
    .flatMap((name) => which.sync(name, { nothrow: true, all: true }) ?? [])
    // PATH may hold `.`, and the server starts in the workspace folder.
    .find((file) => path.isAbsolute(file) || vscode.workspace.isTrusted);
  if (!found) {
    throw new Error(`The FMC server was not found at ${candidates.join(" or ")}. ${advice}`);
  }
  const version = await promisify(execFile)(found, ["--version"], { timeout: 30_000 }).then(
    ({ stdout }) => stdout.trim(),
    () => "",
  );
  if (!version.startsWith("fmc ")) {
    throw new Error(`${found} is not the FMC server, or does not run on this machine. ${advice}`);
  }
  return {
    version,
    place: `from ${found}`,
    schemes: () => SCHEMES,
    client: (options) =>
      new LanguageClient("fmc", "FMC", { command: found, args: ["lsp"] }, options),
    adapter: () => new vscode.DebugAdapterExecutable(found, ["dap"]),
  };
}

/** Undefined if the setting leads into a folder that the user has not trusted. */
function expand(setting: string): string | undefined {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  const fromHome = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  const expanded = fromHome.replace("${workspaceFolder}", () => folder);
  const isBareName = path.basename(expanded) === expanded;
  if (isBareName || (expanded === fromHome && path.isAbsolute(expanded))) return expanded;
  return vscode.workspace.isTrusted ? path.resolve(folder, expanded) : undefined;
}
