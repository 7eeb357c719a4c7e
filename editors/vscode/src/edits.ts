// An edit applies only to the text that it was made for. A version does not show that: it starts
// again when a file is opened again, and stays the same until VS Code notices a change on the disk.

import * as vscode from "vscode";
import type { BaseLanguageClient, Middleware, WorkspaceEdit } from "vscode-languageclient";

export const OUT_OF_DATE = "Out of date: the text has changed, so nothing was edited";

/**
 * Stands for a text, whatever its line ends, which VS Code makes uniform. A browser's own hashes are
 * asynchronous, so this is FNV-1a, with two multipliers.
 */
export function digest(text: string): string {
  const uniform = text.replace(/\r\n?/g, "\n");
  const hash = (multiplier: number) => {
    let state = 0x811c9dc5;
    for (let at = 0; at < uniform.length; at++) {
      state = Math.imul(state ^ uniform.charCodeAt(at), multiplier);
    }
    return state >>> 0;
  };
  return [uniform.length, hash(0x01000193), hash(0x9e3779b1)].join("-");
}

/** Whether the document still has the text with this digest, and no newer one is on the disk. */
async function hasText(document: vscode.TextDocument, expected: string): Promise<boolean> {
  if (!document.isDirty && !document.isUntitled) {
    const { uri } = document;
    const onDisk = await vscode.workspace.fs.readFile(uri).then(
      (bytes) => vscode.workspace.decode(bytes, { encoding: document.encoding }),
      () => undefined,
    );
    if (onDisk === undefined || digest(onDisk) !== expected) return false;
  }
  return !document.isClosed && digest(document.getText()) === expected;
}

/** Applies an edit that was made for the text with this digest. If it cannot, it says why. */
export async function applyEdit(
  client: BaseLanguageClient,
  edit: WorkspaceEdit | undefined,
  document: vscode.TextDocument,
  madeFor: string,
): Promise<string | undefined> {
  const change = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  if (!change || !(await hasText(document, madeFor))) return OUT_OF_DATE;
  return (await vscode.workspace.applyEdit(change)) ? undefined : "The file could not be edited";
}

/** The same check for an action from the menu. The client library has its own for renaming. */
export const resolveCodeAction: Middleware["resolveCodeAction"] = async (action, token, next) => {
  const open = vscode.workspace.textDocuments.filter(({ languageId }) => languageId === "fmc");
  const versions = open.map(({ version }) => version);
  const resolved = await next(action, token);
  for (const [index, document] of open.entries()) {
    const changed = document.isClosed || document.version !== versions[index];
    if (changed && resolved?.edit?.has(document.uri)) throw new Error(OUT_OF_DATE);
  }
  return resolved;
};
