// Finds the `fmc` program.

import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import which from "which";

export interface Program {
  path: string;
  /** What `fmc --version` prints. */
  version: string;
}

const INSTALL = "run `cargo xtask install` in a checkout of fmc";

/**
 * The program named in the settings, else the one packed with the extension, else the one on PATH.
 * It throws an error that tells the user what to do.
 */
export async function findProgram(extensionPath: string): Promise<Program> {
  const setting = vscode.workspace.getConfiguration("fmc").get("server.path", "").trim();
  const candidates = setting
    ? [expand(setting)]
    : [path.join(extensionPath, "server", "fmc"), "fmc"];
  const advice = setting
    ? "Correct the setting fmc.server.path, or clear it to use the server that comes with the extension."
    : `Set fmc.server.path to the fmc program, or ${INSTALL}.`;

  const found = candidates.map((name) => which.sync(name, { nothrow: true })).find(Boolean);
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
  return { path: found, version };
}

function expand(setting: string): string {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  const expanded = setting
    .replace(/^~(?=[/\\])/, () => os.homedir())
    .replace("${workspaceFolder}", () => folder);
  const isBareName = path.basename(expanded) === expanded;
  return isBareName ? expanded : path.resolve(folder, expanded);
}
