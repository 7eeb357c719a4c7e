// Wires the features to the server, in any host. Each feature lives in a file of its own.

import * as vscode from "vscode";
import type { FindBackend } from "./backend";
import { debugging } from "./debug";
import { showDerivation } from "./derivation";
import { rememberEditors } from "./editor";
import { indenting } from "./indenting";
import { reduceHere, unrollHere } from "./rewrite";
import { Server } from "./server";
import { statusItem } from "./status";
import { liveView } from "./view/panel";
import { readOnlyFiles } from "./wasm/read-only";

let running: Server | undefined;

export function start(context: vscode.ExtensionContext, findBackend: FindBackend): void {
  const server = new Server(findBackend);
  running = server;
  context.subscriptions.push(
    statusItem(server),
    debugging(findBackend),
    readOnlyFiles(),
    rememberEditors(),
    indenting(),
    liveView(server, context.extensionUri),
    vscode.commands.registerCommand("fmc.reduce", () => reduceHere(server)),
    vscode.commands.registerCommand("fmc.unroll", () => unrollHere(server)),
    vscode.commands.registerCommand("fmc.derive", () => showDerivation(server)),
    vscode.commands.registerCommand("fmc.restartServer", () => server.restart()),
    vscode.commands.registerCommand("fmc.showLog", () => {
      server.log.show();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("fmc.server.path")) void server.restart();
    }),
    vscode.workspace.onDidChangeWorkspaceFolders(() => {
      server.followSchemes();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}
