// The entry in a host that is Node.js: on a desktop, or on a remote machine.

import type * as vscode from "vscode";
import { start } from "./extension";
import { findBackend } from "./program";

export { deactivate } from "./extension";

export function activate(context: vscode.ExtensionContext): void {
  start(context, () => findBackend(context.extension));
}
