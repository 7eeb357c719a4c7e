// The FMC file that the user means when the keyboard is elsewhere: in the live view, or launch.json.

import * as vscode from "vscode";

let last: vscode.TextEditor | undefined;

function isFmc(editor: vscode.TextEditor | undefined): editor is vscode.TextEditor {
  return editor?.document.languageId === "fmc" && !editor.document.isClosed;
}

/** The active FMC editor, else the one that was last, else one that is in sight. */
export function fmcEditor(): vscode.TextEditor | undefined {
  return [vscode.window.activeTextEditor, last, ...vscode.window.visibleTextEditors].find(isFmc);
}

export function rememberEditors(): vscode.Disposable {
  last = fmcEditor();
  return vscode.window.onDidChangeActiveTextEditor(() => {
    last = fmcEditor();
  });
}
