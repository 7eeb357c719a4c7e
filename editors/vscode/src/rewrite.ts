// "Reduce here" and "unroll here": the nearest code action of a kind, without the menu.

import * as vscode from "vscode";
import {
  type CodeAction,
  CodeActionRequest,
  CodeActionResolveRequest,
  CodeActionTriggerKind,
  type LanguageClient,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import type { Server } from "./server";

/** All the paper's rules but unroll, which applies to a loop for ever. */
const REDUCTIONS = [
  "beta",
  "passage",
  "select",
  "reject",
  "prefix-pop",
  "prefix-push",
  "associate",
  "finally",
];

export function reduceHere(server: Server): Promise<void> {
  return applyNearest(server, REDUCTIONS, "No redex at the cursor");
}

export function unrollHere(server: Server): Promise<void> {
  return applyNearest(server, ["unroll"], "No loop at the cursor");
}

async function applyNearest(server: Server, rules: string[], whenNone: string): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.languageId !== "fmc") return;
  const client = await server.client();
  if (!client) return;

  const { document, selection } = editor;
  const { version } = document;
  const only = rules.map((rule) => `refactor.rewrite.fmc.${rule}`);
  const offered = await client.sendRequest(CodeActionRequest.type, {
    textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: client.code2ProtocolConverter.asRange(selection),
    context: { diagnostics: [], only, triggerKind: CodeActionTriggerKind.Invoked },
  });
  // The server puts the nearest first, and offers no bare commands.
  const action = offered?.[0] as CodeAction | undefined;
  // An action that is refused has nothing to apply or resolve, and its title says why.
  if (!action || !(action.edit ?? action.data)) {
    say(action?.title ?? whenNone);
    return;
  }

  const { edit } = action.edit
    ? action
    : await client.sendRequest(CodeActionResolveRequest.type, action);
  await applyEdit(client, edit, document, version, action.title);
}

/** Applies an edit that was made for this version of the document, and says how that went. */
export async function applyEdit(
  client: LanguageClient,
  edit: WorkspaceEdit | undefined,
  document: vscode.TextDocument,
  version: number,
  title: string,
): Promise<void> {
  const change = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  // VS Code does not look at the version in an edit.
  const applied =
    change !== undefined &&
    document.version === version &&
    (await vscode.workspace.applyEdit(change));
  say(applied ? title : "Not rewritten: the text has changed, or is read-only");
}

export function say(message: string): void {
  vscode.window.setStatusBarMessage(message, 8000);
}
