// Diagnostics: underlined in the text, and listed below it.

import { type Diagnostic as Underline, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { keymap } from "@codemirror/view";
import type { Diagnostic } from "vscode-languageserver-protocol";
import { element, hint } from "../../../shared/view/dom";
import { button, byId, sentence } from "../page/controls";
import { dialog } from "../page/dialog";
import { markdown } from "../page/markdown";
import { pathOf } from "../work/paths";
import type { Editor, Feature } from "./editor";
import { spanOf } from "./positions";

const SEVERITIES = ["error", "error", "warning", "info", "hint"] as const;
const MOST_LISTED = 30;

export const problems: Feature = (editor) => {
  const list = byId("problems");
  list.replaceChildren(hint("Loading the engine…"));
  editor.server.diagnostics.on(({ uri, version, diagnostics }) => {
    if (version !== editor.version || pathOf(uri) !== editor.path) return;
    const { state } = editor.view;
    const underline = (it: Diagnostic): Underline => ({
      ...spanOf(state.doc, it.range),
      severity: severityOf(it),
      message: textOf(it),
      renderMessage: () => element("span", "", ...sentence(textOf(it))),
    });
    editor.view.dispatch(setDiagnostics(state, diagnostics.map(underline)));

    const worstFirst = diagnostics.toSorted((a, b) => (a.severity ?? 1) - (b.severity ?? 1));
    const rows = worstFirst.slice(0, MOST_LISTED).map((it) => row(editor, it));
    const rest = diagnostics.length - rows.length;
    if (rest > 0) rows.push(element("li", "hint", `and ${rest} more`));
    list.replaceChildren(rows.length > 0 ? element("ul", "", ...rows) : hint("No problems."));
  });
  return keymap.of([{ key: "F8", run: nextDiagnostic }]);
};

const severityOf = ({ severity }: Diagnostic) => SEVERITIES[severity ?? 1];
const textOf = ({ message }: Diagnostic) => (typeof message === "string" ? message : message.value);

function row(editor: Editor, diagnostic: Diagnostic): HTMLElement {
  const { range, code, codeDescription } = diagnostic;
  const severity = severityOf(diagnostic);
  const reveal = () => {
    editor.reveal(editor.document.uri, range.start);
  };
  const place = element("strong", "", `${severity}, line ${range.start.line + 1}: `);
  const link = button(reveal, element("span", "", place, ...sentence(textOf(diagnostic))));
  link.className = "row";
  const about = editor.server.shown.get(codeDescription?.href ?? "");
  const explain = () => dialog(String(code), markdown((about ?? "").replace(/^#.*/, "")));
  return element("li", severity, link, about !== undefined && button(explain, "Explain"));
}
