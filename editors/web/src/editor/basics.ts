// What the editor does without the server.

import { defaultKeymap, history, historyKeymap, indentSelection } from "@codemirror/commands";
import { bracketMatching, getIndentUnit, indentOnInput, indentService } from "@codemirror/language";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  type Command,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { indentOf, JUST_PLACED, placesItself } from "../../../shared/indent";
import type { Feature } from "./editor";

const language = {
  commentTokens: { line: "--" },
  wordChars: "'",
};

const PLACED = [JUST_PLACED, /^\s*[)\]}]$/];

/** A line such as `else` may be complete only at its Enter. */
const placeLine: Command = (view) => {
  const { doc, selection } = view.state;
  if (selection.main.empty && placesItself(doc.lineAt(selection.main.head).text)) {
    indentSelection(view);
  }
  return false;
};

const indentation = indentService.of((context, offset) => {
  const { doc } = context.state;
  const here = doc.lineAt(offset);
  // For Enter, the question comes before the line is broken.
  const isBroken = context.simulatedBreak === offset;
  const lines = (at: number) => {
    if (!isBroken || at < here.number - 1) return doc.line(at + 1).text;
    const column = offset - here.from;
    return at < here.number ? here.text.slice(0, column) : here.text.slice(column);
  };
  return indentOf(lines, here.number - Number(!isBroken), getIndentUnit(context.state)) ?? null;
});

// Tab is left to the browser, so that the keyboard can leave the text. Ctrl+Enter runs.
const keys = [...defaultKeymap, ...historyKeymap, ...searchKeymap].filter(
  ({ key }) => key !== "Mod-Enter",
);

export const basics: Feature = () => [
  lineNumbers(),
  highlightSpecialChars(),
  history(),
  search({ top: true }),
  bracketMatching(),
  indentation,
  indentOnInput(),
  keymap.of([{ key: "Enter", run: placeLine }, ...keys]),
  EditorState.languageData.of(() => [language, ...PLACED.map((it) => ({ indentOnInput: it }))]),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "The text of the program" }),
];
