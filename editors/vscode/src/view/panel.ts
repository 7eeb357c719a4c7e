// The panel that holds the live view.

import * as vscode from "vscode";
import type { Server } from "../server";
import type { Action } from "./protocol";
import { Session } from "./session";

let open: vscode.WebviewPanel | undefined;

/** Opens the panel beside the editor. If it is open already, the keyboard goes to it. */
export function showView(server: Server, extension: vscode.Uri): void {
  if (open) {
    open.reveal();
    return;
  }
  const dist = vscode.Uri.joinPath(extension, "dist");
  const panel = vscode.window.createWebviewPanel(
    "fmc.view",
    "FMC Live View",
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, enableForms: false, localResourceRoots: [dist] },
  );
  open = panel;
  const { webview } = panel;
  const session = new Session(server, (shown) => {
    if (open === panel) void webview.postMessage(shown);
  });
  const listeners = vscode.Disposable.from(
    webview.onDidReceiveMessage((action: Action) => {
      session.act(action);
    }),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      session.follow(editor);
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      session.follow(textEditor);
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.languageId === "fmc" && contentChanges.length > 0) session.textChanged();
    }),
    server.onDidChangeStatus(() => {
      session.follow();
    }),
  );
  panel.onDidDispose(() => {
    open = undefined;
    listeners.dispose();
  });
  webview.html = page(webview, dist);
  session.follow(vscode.window.activeTextEditor);
}

/** It holds nothing of the user's, and may load only its own script and style sheet. */
function page(webview: vscode.Webview, dist: vscode.Uri): string {
  const file = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = crypto.randomUUID();
  const policy = [
    "default-src 'none'",
    `style-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <title>FMC Live View</title>
    <link rel="stylesheet" href="${file("view.css")}">
  </head>
  <body><script nonce="${nonce}" src="${file("view.js")}"></script></body>
</html>`;
}
