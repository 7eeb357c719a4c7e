// The panel that holds the live view.

import * as vscode from "vscode";
import type { Action, Saved } from "../../../shared/view/protocol";
import { Session } from "../../../shared/view/session";
import { fmcEditor } from "../editor";
import { digest } from "../edits";
import type { Server } from "../server";
import { viewHost } from "./host";

let open: vscode.WebviewPanel | undefined;

export function liveView(server: Server, extension: vscode.Uri): vscode.Disposable {
  return vscode.Disposable.from(
    // Opens the panel beside the editor. If it is open already, the keyboard goes to it.
    vscode.commands.registerCommand("fmc.showView", () => {
      if (open) {
        open.reveal();
        return;
      }
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      fill(vscode.window.createWebviewPanel("fmc.view", "FMC Live View", place), server, extension);
    }),
    vscode.window.registerWebviewPanelSerializer("fmc.view", {
      deserializeWebviewPanel(panel, saved: Saved | undefined) {
        // A hidden panel comes back only when it is shown, and another may have opened by then.
        open?.dispose();
        fill(panel, server, extension, saved);
        return Promise.resolve();
      },
    }),
  );
}

function fill(panel: vscode.WebviewPanel, server: Server, extension: vscode.Uri, saved?: Saved) {
  open = panel;
  const { webview } = panel;
  const dist = vscode.Uri.joinPath(extension, "dist");
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
  let editor: vscode.TextEditor | undefined;
  const host = viewHost(server, () => editor);
  const session = new Session(host, (shown) => {
    if (open === panel) void webview.postMessage(shown);
  });
  const follow = (candidate: vscode.TextEditor | undefined) => {
    if (candidate?.document.languageId === "fmc") editor = candidate;
    session.follow();
  };
  const listeners = vscode.Disposable.from(
    webview.onDidReceiveMessage((action: Action) => {
      session.act(action);
    }),
    vscode.window.onDidChangeActiveTextEditor(follow),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
      follow(textEditor);
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.languageId !== "fmc" || contentChanges.length === 0) return;
      session.outdate();
      session.follow();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      session.closed(document.uri.toString());
    }),
    server.onDidChangeStatus(() => {
      session.follow();
    }),
  );
  panel.onDidDispose(() => {
    if (open === panel) open = undefined;
    listeners.dispose();
  });
  webview.html = page(webview, dist);
  if (saved) session.restore(saved, textOf(saved.uri, server));
  follow(fmcEditor());
}

/** The digest of a file's text, once the server can be asked about it. */
async function textOf(uri: string, server: Server): Promise<string> {
  await server.client();
  return digest((await vscode.workspace.openTextDocument(vscode.Uri.parse(uri))).getText());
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
