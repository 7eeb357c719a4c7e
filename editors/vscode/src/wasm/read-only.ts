// The texts that the engine shows and that are in no file: the prelude, explanations and reports.

import * as vscode from "vscode";

export const READ_ONLY = "fmc-view";

const texts = new Map<string, string>();

export function keep({ shown, text }: { shown: string; text: string }): void {
  texts.set(vscode.Uri.parse(shown).path, text);
}

export function readOnlyFiles(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(READ_ONLY, {
    provideTextDocumentContent: ({ path }) => texts.get(path),
  });
}
