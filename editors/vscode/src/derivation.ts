// "Show derivation". The server opens the report, or says why there is none.

import * as vscode from "vscode";
import { fmcEditor } from "./editor";
import type { Server } from "./server";

export async function showDerivation(server: Server): Promise<void> {
  const editor = fmcEditor();
  const convert = editor && (await server.client())?.code2ProtocolConverter;
  if (!editor || !convert) return;
  const place = [convert.asUri(editor.document.uri), convert.asPosition(editor.selection.start)];
  await vscode.commands.executeCommand("fmc.showDerivation", ...place);
}
