// What the live view needs of VS Code.

import * as vscode from "vscode";
import type { Focus } from "../../../shared/view/protocol";
import type { Host } from "../../../shared/view/session";
import { applyEdit, digest } from "../edits";
import { say } from "../rewrite";
import type { Server } from "../server";

function focusOf(
  document: vscode.TextDocument,
  { anchor, active }: Pick<Focus, "anchor" | "active">,
): Focus {
  const plain = ({ line, character }: Focus["anchor"]) => ({ line, character });
  return {
    uri: document.uri.toString(),
    text: digest(document.getText()),
    anchor: plain(anchor),
    active: plain(active),
  };
}

/** `editor` gives the FMC editor that had the cursor last. */
export function viewHost(server: Server, editor: () => vscode.TextEditor | undefined): Host {
  const open = (uri: string) => vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
  const client = () => {
    const running = server.running();
    if (!running) throw new Error("The FMC server is not running.");
    return running;
  };
  return {
    focus() {
      const { document, selection } = editor() ?? {};
      return document && selection && !document.isClosed ? focusOf(document, selection) : undefined;
    },
    request: (method, params) => client().sendRequest(method, params),
    write: async (edit, { uri, text }) => applyEdit(client(), edit, await open(uri), text),
    async reveal(uri, { line, character }) {
      await vscode.window.showTextDocument(await open(uri), {
        viewColumn: editor()?.viewColumn,
        selection: new vscode.Range(line, character, line, character),
      });
    },
    async copy(text) {
      await vscode.env.clipboard.writeText(text);
    },
    say,
  };
}
