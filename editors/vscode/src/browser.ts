// The entry in a host that is a web worker, where no program can be run.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/browser";
import { browserWorker } from "../../engine/browser";
import { start } from "./extension";
import { webAssembly } from "./wasm/backend";

export { deactivate } from "./extension";

export function activate(context: vscode.ExtensionContext): void {
  // The extension's own URL may be of an origin that a worker cannot be started from.
  let script: string | undefined;
  start(context, async () => {
    const file = vscode.Uri.joinPath(context.extensionUri, "engine", "browser-worker.js");
    script ??= URL.createObjectURL(
      new Blob([new Uint8Array(await vscode.workspace.fs.readFile(file))], {
        type: "text/javascript",
      }),
    );
    return webAssembly(context.extension, "the browser", browserWorker(script), LanguageClient);
  });
}
