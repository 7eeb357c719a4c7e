// The item in the status bar, shown beside FMC files.

import * as vscode from "vscode";
import type { Server, Status } from "./server";

export function statusItem(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("fmc.status", vscode.StatusBarAlignment.Left);
  item.name = "FMC Server";
  item.command = "fmc.restartServer";

  const follow = (editor: vscode.TextEditor | undefined) => {
    if (editor?.document.languageId === "fmc") item.show();
    else item.hide();
  };
  follow(vscode.window.activeTextEditor);

  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(follow),
    // A change of language reopens the document.
    vscode.workspace.onDidOpenTextDocument(() => {
      follow(vscode.window.activeTextEditor);
    }),
    server.onDidChangeStatus((status) => {
      const { text, detail } = describe(status);
      item.text = text;
      item.tooltip = `${detail}\nClick to restart it.`;
      item.accessibilityInformation = { label: `FMC server: ${status.state}` };
      item.backgroundColor =
        status.state === "stopped"
          ? new vscode.ThemeColor("statusBarItem.errorBackground")
          : undefined;
    }),
  );
}

function describe(status: Status): { text: string; detail: string } {
  switch (status.state) {
    case "starting":
      return { text: "$(loading~spin) FMC", detail: "The FMC server is starting." };
    case "running":
      return {
        text: "$(check) FMC",
        detail: `${status.backend.version} is running ${status.backend.place}.`,
      };
    case "stopped":
      return { text: "$(error) FMC stopped", detail: status.reason };
  }
}
