// "Reduce here" and "unroll here": the nearest code action of a kind, without the menu.

import * as vscode from "vscode";
import {
  CodeAction,
  CodeActionRequest,
  CodeActionResolveRequest,
  CodeActionTriggerKind,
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
  // The server puts the nearest first.
  const action = offered?.find((candidate) => CodeAction.is(candidate));
  if (!action) {
    say(whenNone);
    return;
  }

  const { edit } = action.edit
    ? action
    : await client.sendRequest(CodeActionResolveRequest.type, action);
  const change = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  // VS Code does not look at the version in an edit.
  const applied =
    change !== undefined &&
    document.version === version &&
    (await vscode.workspace.applyEdit(change));
  say(applied ? action.title : "Not rewritten: the text has changed, or is read-only");
}

function say(message: string): void {
  vscode.window.setStatusBarMessage(message, 8000);
}
