// Joins the language client to an engine, which is also told of the stored files.

import * as vscode from "vscode";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type DataCallback,
  type DidCloseTextDocumentParams,
  FileChangeType,
  type Message,
  type MessageTransports,
} from "vscode-languageclient";
import { Engine, type Options } from "../../../engine/engine";
import type { LspMessage } from "../../../engine/messages";
import { Mirror } from "./mirror";
import { keep } from "./read-only";

/** These edit files that are not open, so they cannot rely on a watcher, which may miss a change. */
const EDITS_FILES = ["textDocument/rename", "workspace/willRenameFiles"];
const WATCHED = "workspace/didChangeWatchedFiles";
/** How many milliseconds the start waits for the files, lest imports be shown as broken at first. */
const PATIENCE = 2000;

export function connect(
  options: Omit<Options, "receive">,
  log: vscode.LogOutputChannel,
): MessageTransports {
  let deliver: DataCallback | undefined;
  const engine = new Engine({
    ...options,
    receive(message) {
      if ("lsp" in message) deliver?.(message.lsp as Message);
      if ("wanted" in message) mirror.want(vscode.Uri.parse(message.wanted));
      if ("shown" in message) keep(message);
      if ("restarted" in message) void tellOfRestart(message.restarted, log);
    },
  });
  const mirror = new Mirror((uri, text) => {
    engine.send({ files: { [uri]: text } });
    const changes = [
      { uri, type: text === null ? FileChangeType.Deleted : FileChangeType.Changed },
    ];
    engine.send({ lsp: { method: WATCHED, params: { changes } } });
  });
  let turn = Promise.race([mirror.refresh(), new Promise((go) => setTimeout(go, PATIENCE))]);

  class Reader extends AbstractMessageReader {
    listen(callback: DataCallback): vscode.Disposable {
      deliver = callback;
      return new vscode.Disposable(() => (deliver = undefined));
    }
  }
  class Writer extends AbstractMessageWriter {
    async write(lsp: LspMessage): Promise<void> {
      // The client's own news would come before the text, and be of ignored files too.
      if (lsp.method === WATCHED) return;
      await (turn = turn.then(async () => {
        if (EDITS_FILES.includes(lsp.method ?? "")) await mirror.refresh();
        // The stored text counts from now on, and may have been saved a moment ago.
        if (lsp.method === "textDocument/didClose") {
          await mirror.update((lsp.params as DidCloseTextDocumentParams).textDocument.uri);
        }
        // As on a pipe, a message is what its JSON says: settings come as proxies.
        engine.send({ lsp: JSON.parse(JSON.stringify(lsp)) as LspMessage });
      }));
    }

    end(): void {
      this.dispose();
    }

    override dispose(): void {
      super.dispose();
      mirror.dispose();
      engine.dispose();
    }
  }
  return { reader: new Reader(), writer: new Writer() };
}

async function tellOfRestart(reason: string, log: vscode.LogOutputChannel): Promise<void> {
  log.warn(reason);
  // Without a button, only the first line of a message is shown.
  if (await vscode.window.showWarningMessage(`FMC: ${reason} No text was lost.`, "Show Log")) {
    log.show();
  }
}
