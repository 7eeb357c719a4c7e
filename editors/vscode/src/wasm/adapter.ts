// A debug session. As with a program, it has an engine to itself, and runs the files as they are stored.

import * as vscode from "vscode";
import { Engine, type Options } from "../../../engine/engine";
import type { DapMessage, FromEngine } from "../../../engine/messages";
import { read } from "./mirror";
import { keep } from "./read-only";

const SESSION = 0;
/** The session whose launches only find out which files the program has. */
const TRIAL = 1;

export class Adapter implements vscode.DebugAdapter {
  private readonly sent = new vscode.EventEmitter<DapMessage>();
  readonly onDidSendMessage = this.sent.event;
  private readonly engine: Engine;
  private readonly wanted: string[] = [];
  private endTrial?: () => void;
  /** Messages keep their order, though some wait for files. */
  private turn = Promise.resolve();

  constructor(options: Omit<Options, "receive">) {
    this.engine = new Engine({ ...options, receive: this.receive.bind(this) });
  }

  handleMessage(dap: DapMessage): void {
    this.turn = this.turn.then(async () => {
      if (dap.command === "launch") await this.load(dap);
      // The adapter says if a file has changed since the launch.
      if (dap.command === "setBreakpoints") await this.supply(this.wanted);
      this.engine.send({ dap, session: SESSION });
    });
  }

  dispose(): void {
    this.engine.dispose();
    this.sent.dispose();
  }

  private receive(message: FromEngine): void {
    if ("wanted" in message) this.wanted.push(message.wanted);
    if ("shown" in message) keep(message);
    if (!("dap" in message)) return;
    if (message.session === SESSION) this.sent.fire(message.dap);
    else if (message.dap.command === "disconnect") this.endTrial?.();
  }

  /** The engine cannot wait for a file, so each trial shows one more level of imports. */
  private async load(launch: DapMessage): Promise<void> {
    const trial = { ...launch, arguments: { ...(launch.arguments as object), unchecked: true } };
    for (;;) {
      const known = this.wanted.length;
      await new Promise<void>((resolve) => {
        this.endTrial = resolve;
        this.engine.send({ dap: trial, session: TRIAL });
        this.engine.send({ dap: { ...trial, command: "disconnect" }, session: TRIAL });
      });
      if (this.wanted.length === known) return;
      await this.supply(this.wanted.slice(known));
    }
  }

  private async supply(uris: string[]): Promise<void> {
    const entry = async (uri: string) => [uri, await read(vscode.Uri.parse(uri))] as const;
    this.engine.send({ files: Object.fromEntries(await Promise.all(uris.map(entry))) });
  }
}
