// Outlines the subterm that the debugger runs next. VS Code itself shades only its line.

import * as vscode from "vscode";
import { uriOf } from "./paths";

/** The parts of the adapter's messages that matter here. Lines and columns count from 1. */
interface Message {
  command?: string;
  body?: { stackFrames?: Frame[] };
}

interface Frame {
  id: number;
  source?: { path?: string };
  /** Not the frame's own span, which VS Code would select, for the next key to overwrite. */
  subterm?: Span;
}

interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** The later frames are continuations. */
const TERM_FRAME = 1;
const MOVES = ["continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue"];

export function outlineSubterm(): vscode.Disposable {
  const outline = vscode.window.createTextEditorDecorationType({
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("focusBorder"),
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightStrongBackground"),
  });
  let current: vscode.Location | undefined;
  const show = (place: vscode.Location | undefined) => {
    current = place;
    for (const editor of vscode.window.visibleTextEditors) {
      const isHere = place?.uri.toString() === editor.document.uri.toString();
      editor.setDecorations(outline, isHere ? [place.range] : []);
    }
  };
  const tracker: vscode.DebugAdapterTracker = {
    onDidSendMessage({ command, body }: Message) {
      const frame = body?.stackFrames?.[0];
      if (command === "stackTrace" && frame?.id === TERM_FRAME) show(locate(frame));
    },
    onWillReceiveMessage({ command = "" }: Message) {
      if (MOVES.includes(command)) show(undefined);
    },
  };
  return vscode.Disposable.from(
    outline,
    vscode.debug.registerDebugAdapterTrackerFactory("fmc", {
      createDebugAdapterTracker: () => tracker,
    }),
    vscode.debug.onDidTerminateDebugSession(({ type }) => {
      if (type === "fmc") show(undefined);
    }),
    // The file may open only after the stop.
    vscode.window.onDidChangeVisibleTextEditors(() => {
      show(current);
    }),
  );
}

function locate({ source, subterm }: Frame): vscode.Location | undefined {
  if (!source?.path || !subterm) return undefined;
  const { line, column, endLine, endColumn } = subterm;
  const range = new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
  return new vscode.Location(uriOf(source.path), range);
}
