// Between CodeMirror's offsets and the protocol's positions. Both count UTF-16 units.

import type { ChangeSpec, Text } from "@codemirror/state";
import type { Position, Range, TextEdit } from "vscode-languageserver-protocol";

export function positionOf(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

export function rangeOf(doc: Text, { from, to }: { from: number; to: number }): Range {
  return { start: positionOf(doc, from), end: positionOf(doc, to) };
}

export function offsetOf(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

export function spanOf(doc: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetOf(doc, start), to: offsetOf(doc, end) };
}

export function changesOf(doc: Text, edits: TextEdit[]): ChangeSpec {
  return edits.map(({ range, newText }) => ({ ...spanOf(doc, range), insert: newText }));
}

/** The one change that makes a text of another, so that a cursor outside it stays where it is. */
export function difference(old: string, next: string): ChangeSpec {
  const shorter = Math.min(old.length, next.length);
  let [before, after] = [0, 0];
  while (before < shorter && old[before] === next[before]) before++;
  while (before + after < shorter && old.at(-1 - after) === next.at(-1 - after)) after++;
  return { from: before, to: old.length - after, insert: next.slice(before, next.length - after) };
}
