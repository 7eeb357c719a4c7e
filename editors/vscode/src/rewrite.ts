// "Reduce here" and "unroll here": the nearest code action of a kind, without the menu.

import * as vscode from "vscode";
import {
  type CodeAction,
  CodeActionRequest,
  CodeActionResolveRequest,
  CodeActionTriggerKind,
} from "vscode-languageclient";
import { applyEdit, digest } from "./edits";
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
  const text = digest(document.getText());
  const only = rules.map((rule) => `refactor.rewrite.fmc.${rule}`);
  const offered = await client.sendRequest(CodeActionRequest.type, {
    textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: client.code2ProtocolConverter.asRange(selection),
    context: { diagnostics: [], only, triggerKind: CodeActionTriggerKind.Invoked },
  });
  // The server puts the nearest first, and offers no bare commands.
  const action = offered?.[0] as CodeAction | undefined;
  if (!action || action.disabled) {
    say(action?.disabled?.reason ?? whenNone);
    return;
  }

  const { edit } = action.edit
    ? action
    : await client.sendRequest(CodeActionResolveRequest.type, action);
  say((await applyEdit(client, edit, document, text)) ?? action.title);
}

export function say(message: string): void {
  vscode.window.setStatusBarMessage(message, 8000);
}
