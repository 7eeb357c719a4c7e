// Wires the features to the server. Each feature lives in a file of its own.

import * as vscode from "vscode";
import { debugging } from "./debug";
import { showDerivation } from "./derivation";
import { rememberEditors } from "./editor";
import { indenting } from "./indenting";
import { reduceHere, unrollHere } from "./rewrite";
import { Server } from "./server";
import { statusItem } from "./status";
import { liveView } from "./view/panel";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.extensionPath);
  running = server;
  context.subscriptions.push(
    statusItem(server),
    debugging(context.extensionPath),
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
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}
