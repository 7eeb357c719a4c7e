// The page's end of the engine: the language server, and a port for debug sessions.

import type {
  ClientCapabilities,
  InitializeResult,
  PublishDiagnosticsParams,
} from "vscode-languageserver-protocol";
import { browserWorker } from "../../engine/browser";
import { Engine } from "../../engine/engine";
import type { DapMessage, FromEngine, LspMessage, ToEngine } from "../../engine/messages";
import { Signal } from "./signal";
import { uriOf } from "./work/paths";

const CAPABILITIES: ClientCapabilities = {
  workspace: { inlayHint: { refreshSupport: true }, semanticTokens: { refreshSupport: true } },
  textDocument: {
    publishDiagnostics: { codeDescriptionSupport: true },
    codeAction: { dataSupport: true, resolveSupport: { properties: ["edit"] } },
    completion: { completionItem: { snippetSupport: true, documentationFormat: ["markdown"] } },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
  },
};

export class Server {
  readonly diagnostics = new Signal<PublishDiagnosticsParams>();
  /** What it has answered before may differ now. */
  readonly outdated = new Signal();
  readonly restarted = new Signal<string>();
  readonly debugged = new Signal<{ dap: DapMessage; session: number }>();
  /** Read-only texts, such as the prelude, by URI. */
  readonly shown = new Map<string, string>();
  readonly ready: Promise<InitializeResult>;

  private engine?: Engine;
  /** What was sent while the engine was loading. */
  private readonly early: ToEngine[] = [];
  private readonly pending = new Map<LspMessage["id"], (reply: LspMessage) => void>();
  private lastId = 0;

  constructor() {
    const params = { rootUri: uriOf(""), capabilities: CAPABILITIES };
    const answer = this.request<InitializeResult>("initialize", params);
    this.notify("initialized", {});
    this.ready = this.load().then(() => answer);
  }

  send(message: ToEngine): void {
    if (this.engine) this.engine.send(message);
    else this.early.push(message);
  }

  notify(method: string, params: object): void {
    this.send({ lsp: { jsonrpc: "2.0", method, params } });
  }

  request<T>(method: string, params: object): Promise<T> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.pending.set(id, ({ result, error }) => {
        if (error) reject(new Error(error.message));
        else resolve(result as T);
      });
      this.send({ lsp: { jsonrpc: "2.0", id, method, params } });
    });
  }

  private async load(): Promise<void> {
    const response = await fetch(BUILT.module);
    if (!response.ok) throw new Error(`${BUILT.module} gave the status ${response.status}`);
    // Not every host knows the type that streaming needs.
    const module =
      response.headers.get("Content-Type") === "application/wasm"
        ? await WebAssembly.compileStreaming(response)
        : await WebAssembly.compile(await response.arrayBuffer());
    const receive = this.receive.bind(this);
    this.engine = new Engine({ module, spawn: browserWorker(BUILT.worker), receive });
    for (const message of this.early.splice(0)) this.engine.send(message);
  }

  private receive(message: FromEngine): void {
    if ("lsp" in message) this.hear(message.lsp);
    else if ("dap" in message) this.debugged.fire(message);
    else if ("shown" in message) this.shown.set(message.shown, message.text);
    else if ("restarted" in message) {
      this.restarted.fire(message.restarted);
    }
  }

  private hear(message: LspMessage): void {
    const { id, method, params } = message;
    if (method === undefined) {
      this.pending.get(id)?.(message);
      this.pending.delete(id);
    } else if (method === "textDocument/publishDiagnostics") {
      this.diagnostics.fire(params as PublishDiagnosticsParams);
    } else if (id !== undefined) {
      this.send({ lsp: { jsonrpc: "2.0", id, result: null } });
      if (method.endsWith("/refresh")) this.outdated.fire();
    }
  }
}
