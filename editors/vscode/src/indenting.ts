// Indents lines as they are typed. The rules of language-configuration.json act at once, but see
// only two lines; this follows a moment later, and mends what they cannot know.

import * as vscode from "vscode";
import { indentOf, JUST_PLACED, placesItself } from "../../shared/indent";

export function indenting(): vscode.Disposable {
  const provider: vscode.OnTypeFormattingEditProvider = {
    provideOnTypeFormattingEdits(document, { line, character }, key, options) {
      const changed = new Map<number, string>();
      const lines = (at: number) => changed.get(at) ?? document.lineAt(at).text;
      const edits: vscode.TextEdit[] = [];
      const place = (at: number) => {
        const columns = indentOf(lines, at, options.tabSize);
        if (columns === undefined) return;
        const wanted = options.insertSpaces
          ? " ".repeat(columns)
          : "\t".repeat(Math.ceil(columns / options.tabSize));
        const { text, firstNonWhitespaceCharacterIndex: end } = document.lineAt(at);
        if (text.slice(0, end) === wanted) return;
        changed.set(at, wanted + text.slice(end));
        edits.push(vscode.TextEdit.replace(new vscode.Range(at, 0, at, end), wanted));
      };

      if (key !== "\n") {
        if (JUST_PLACED.test(lines(line).slice(0, character))) place(line);
      } else if (line > 0) {
        // It may have had no space, or the next key may have overtaken the answer to that.
        if (placesItself(lines(line - 1))) place(line - 1);
        // The other half of a comment stays below the first.
        if (!lines(line).trimStart().startsWith("--")) place(line);
      }
      return edits;
    },
  };
  return vscode.languages.registerOnTypeFormattingEditProvider("fmc", provider, "\n", " ", ".");
}
