// Runs the command of a lens so that it can be stopped, which the client library does not offer.

import * as vscode from "vscode";
import { ExecuteCommandRequest, type LanguageClient } from "vscode-languageclient/node";

/** Work that ends sooner gets no notification. */
const PATIENCE_MS = 400;

let running: vscode.CancellationTokenSource | undefined;

/** Runs a lens, in place of one that is still running. */
export async function runLens(
  client: LanguageClient,
  command: string,
  args: unknown[],
): Promise<unknown> {
  running?.cancel();
  const run = new vscode.CancellationTokenSource();
  running = run;
  const { type } = ExecuteCommandRequest;
  const answer = client
    .sendRequest(type, { command, arguments: args }, run.token)
    .catch((error: unknown) => {
      if (!run.token.isCancellationRequested) throw error;
    });

  const name = typeof args[1] === "string" ? args[1] : "the term";
  const title = `${command === "fmc.evaluate" ? "Running" : "Reducing"} ${name}`;
  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    void vscode.window.withProgress(options, async (_, button) => {
      button.onCancellationRequested(() => {
        run.cancel();
      });
      await Promise.allSettled([answer]);
    });
  }, PATIENCE_MS);
  try {
    return (await answer) as unknown;
  } finally {
    clearTimeout(timer);
  }
}
