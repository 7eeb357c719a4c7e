// The life of the language server.

import * as vscode from "vscode";
import { type BaseLanguageClient, RevealOutputChannelOn, State } from "vscode-languageclient";
import type { Backend, FindBackend } from "./backend";
import { resolveCodeAction } from "./edits";

export type Status =
  | { state: "starting" }
  | { state: "running"; backend: Backend }
  | { state: "stopped"; reason: string };

export class Server {
  readonly log = vscode.window.createOutputChannel("FMC", { log: true });
  private readonly statusChanged = new vscode.EventEmitter<Status>();
  readonly onDidChangeStatus = this.statusChanged.event;
  private current: BaseLanguageClient | undefined;
  private backend: Backend | undefined;
  private schemes: string[] = [];
  /** Restarts queue up behind this, so that there are never two servers. */
  private settled = Promise.resolve();

  constructor(private readonly findBackend: FindBackend) {}

  /** The connection, once it is up. If it is down, the user is told and offered a restart. */
  async client(): Promise<BaseLanguageClient | undefined> {
    await this.settled;
    if (this.current?.isRunning()) return this.current;
    void offer("The FMC server is not running.", { "Restart Server": ["fmc.restartServer"] });
    return undefined;
  }

  /** The connection, if it is up now. */
  running(): BaseLanguageClient | undefined {
    return this.current?.isRunning() ? this.current : undefined;
  }

  restart(): Promise<void> {
    this.settled = this.settled.then(async () => {
      await this.stop();
      this.statusChanged.fire({ state: "starting" });
      try {
        await this.start(await this.findBackend());
      } catch (error) {
        const reason = error instanceof Error ? error.message : String(error);
        this.log.error(reason);
        this.statusChanged.fire({ state: "stopped", reason });
        void offer(reason, {
          "Open Settings": ["workbench.action.openSettings", "fmc.server.path"],
          "Try Again": ["fmc.restartServer"],
        });
      }
    });
    return this.settled;
  }

  /** A client is given its schemes once, so a folder on another file system needs a new one. */
  followSchemes(): void {
    if (this.backend?.schemes().some((it) => !this.schemes.includes(it))) void this.restart();
  }

  async dispose(): Promise<void> {
    await this.stop();
    this.statusChanged.dispose();
    this.log.dispose();
  }

  private async start(backend: Backend): Promise<void> {
    this.log.info(`Starting ${backend.version} ${backend.place}`);
    [this.backend, this.schemes] = [backend, backend.schemes()];
    const client = backend.client({
      documentSelector: this.schemes.map((scheme) => ({ scheme, language: "fmc" })),
      outputChannel: this.log,
      // A message that crosses a restart fails, and its stack trace belongs in the log alone.
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      middleware: { resolveCodeAction },
    });
    this.current = client;
    // The client also restarts a crashed server by itself, a few times.
    client.onDidChangeState(({ newState }) => {
      if (client === this.current) this.statusChanged.fire(statusOf(newState, backend));
    });
    await client.start();
  }

  private async stop(): Promise<void> {
    const client = this.current;
    this.current = undefined;
    // This fails if the server has died or hangs, and then the client kills it.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop in good order: ${String(error)}`);
    });
  }
}

function statusOf(state: State, backend: Backend): Status {
  if (state === State.Starting) return { state: "starting" };
  if (state === State.Running) return { state: "running", backend };
  return { state: "stopped", reason: "The FMC server has stopped. Its log may say why." };
}

/** Shows an error with a button for each command. */
async function offer(message: string, buttons: Record<string, [string, ...unknown[]]>) {
  const chosen = await vscode.window.showErrorMessage(message, ...Object.keys(buttons));
  const command = chosen && buttons[chosen];
  if (command) await vscode.commands.executeCommand(...command);
}
