// The tools under the text. Each has a button and a key.

import { EditorView, keymap } from "@codemirror/view";
import type { Location, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import { button, byId } from "../page/controls";
import { askName } from "../page/dialog";
import { report, say } from "../page/notices";
import type { Editor, Feature } from "./editor";
import { showType } from "./hover";
import { spanOf } from "./positions";

const TOOLS = [
  { label: "Type", key: "Mod-i", use: showType },
  { label: "Definition", key: "F12", use: goToDefinition },
  { label: "Rename", key: "F2", use: rename },
  { label: "Format", key: "Shift-Alt-f", use: format },
];

export const commands: Feature = (editor) => {
  const start = (use: (editor: Editor) => Promise<void>) => {
    report(() => use(editor));
    return true;
  };
  for (const { label, key, use } of TOOLS) {
    const title = key
      .replace("Mod", "Ctrl")
      .replace(/-./g, (it) => `+${it[1]?.toUpperCase() ?? ""}`);
    byId("tools").append(
      Object.assign(
        button(() => start(use), label),
        { title },
      ),
    );
  }
  return [
    keymap.of(TOOLS.map(({ key, use }) => ({ key, run: () => start(use) }))),
    EditorView.domEventHandlers({
      click: ({ ctrlKey, metaKey }) => (ctrlKey || metaKey) && start(goToDefinition),
    }),
  ];
};

async function goToDefinition(editor: Editor): Promise<void> {
  const found = await editor.ask<Location[] | null>("textDocument/definition", editor.at());
  const [first] = found ?? [];
  if (first) editor.reveal(first.uri, first.range.start);
  else say("There is no name with a definition at the cursor.");
}

async function rename(editor: Editor): Promise<void> {
  const [at, { version, view }] = [editor.at(), editor];
  const found = await editor.ask<Range | { range: Range } | null>("textDocument/prepareRename", at);
  if (!found) throw new Error("There is no name to rename at the cursor.");
  const { from, to } = spanOf(view.state.doc, "range" in found ? found.range : found);
  const take = async (newName: string) => {
    const edit = await editor.ask<WorkspaceEdit | null>("textDocument/rename", { ...at, newName });
    if (version !== editor.version)
      throw new Error("The text has changed, so nothing was renamed.");
    if (edit) editor.apply(edit);
    const count = Object.keys(edit?.changes ?? {}).length;
    if (count > 1) say(`Renamed it in ${count} files.`);
  };
  askName("Rename", view.state.sliceDoc(from, to), take, () => {
    view.focus();
  });
}

async function format(editor: Editor): Promise<void> {
  const { document } = editor;
  const params = { textDocument: document, options: { tabSize: 2, insertSpaces: true } };
  const edits = await editor.ask<TextEdit[] | null>("textDocument/formatting", params);
  if (edits?.length) editor.apply({ changes: { [document.uri]: edits } });
  else say("There is nothing to lay out. An item with a syntax error is left as it is.");
  editor.view.focus();
}
