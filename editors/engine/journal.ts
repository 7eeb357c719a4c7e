// What a new worker must be told to stand where the old one stood.

import type { LspMessage, ToEngine } from "./messages";

/** The id of the replayed `initialize`, whose answer the client has had already. */
export const REPLAYED = "fmc/replayed";

interface DocumentParams {
  textDocument?: { uri?: string };
  contentChanges?: { range?: unknown }[];
}

export class Journal {
  private readonly files = new Map<string, string>();
  private readonly session: LspMessage[] = [];
  private settings: LspMessage[] = [];
  /** For each open document, its `didOpen` and the changes that still count. */
  private readonly documents = new Map<string, LspMessage[]>();

  record(message: ToEngine): void {
    if ("lsp" in message) this.recordCall(message.lsp);
    for (const [uri, text] of Object.entries("files" in message ? message.files : {})) {
      if (text === null) this.files.delete(uri);
      else this.files.set(uri, text);
    }
  }

  replay(): ToEngine[] {
    const calls = [this.session, this.settings, ...this.documents.values()].flat();
    return [{ files: Object.fromEntries(this.files) }, ...calls.map((lsp) => ({ lsp }))];
  }

  private recordCall(call: LspMessage): void {
    const params = call.params as DocumentParams | null | undefined;
    const uri = params?.textDocument?.uri ?? "";
    switch (call.method) {
      case "initialize":
      case "shutdown":
        this.session.push({ ...call, id: REPLAYED });
        break;
      case "initialized":
      case "workspace/didChangeWorkspaceFolders":
        this.session.push(call);
        break;
      case "workspace/didChangeConfiguration":
        this.settings = [call];
        break;
      case "textDocument/didOpen":
        this.documents.set(uri, [call]);
        break;
      case "textDocument/didChange":
        // A whole text makes the changes before it needless.
        if (params?.contentChanges?.some(({ range }) => !range)) this.documents.get(uri)?.splice(1);
        this.documents.get(uri)?.push(call);
        break;
      case "textDocument/didClose":
        this.documents.delete(uri);
    }
  }
}
