// One run of the machine, through the debug adapter.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Range } from "vscode-languageserver-protocol";
import type { DapMessage } from "../../../engine/messages";
import type { Server } from "../server";

/** How many transitions a run takes before it pauses. */
export const FUEL = 2_000_000;
/** How much of a stack is drawn. */
const DEEPEST = 8;

/** The top of a stack, and how much lies below it. */
export interface Column {
  name: string;
  top: string[];
  below: number;
}

export interface State {
  term: string;
  transitions: number;
  lastTransition: string;
  stacks: Column[];
  continuations: Column;
  locals: { name: string; value: string }[];
  /** Where the term is written. */
  source?: { uri: string; name: string; range: Range };
}

export interface Listener {
  stopped(stop: Dap.StoppedEvent["body"]): void;
  printed(text: string): void;
  /** The engine was restarted. */
  lost(): void;
}

type Frame = Dap.StackFrame & {
  subterm?: Record<"line" | "column" | "endLine" | "endColumn", number>;
};

let lastSession = 0;

export class DebugSession {
  private readonly session = ++lastSession;
  private readonly pending = new Map<number, (response: Dap.Response) => void>();
  private readonly stopListening: () => void;
  private lastSeq = 0;

  constructor(
    private readonly server: Server,
    private readonly listener: Listener,
  ) {
    this.stopListening = server.debugged.on(({ dap, session }) => {
      if (session === this.session) this.hear(dap);
    });
  }

  async launch(program: string, definition: string | null, unchecked: boolean): Promise<void> {
    await this.request("initialize", { linesStartAt1: false, columnsStartAt1: false });
    const stops = { stopOnEntry: true, stopAtEnd: true, fuel: FUEL };
    await this.request("launch", { program, definition, unchecked, ...stops });
    await this.request("setExceptionBreakpoints", { filters: [] });
    await this.request("configurationDone");
  }

  /** Nothing more is heard of it, and its requests never settle. */
  close(): void {
    this.stopListening();
    void this.request("disconnect");
  }

  request<T extends Dap.Response>(command: string, args: object = {}): Promise<T["body"]> {
    return new Promise((resolve, reject) => {
      const seq = ++this.lastSeq;
      this.pending.set(seq, (response) => {
        if (response.success) resolve(response.body as never);
        else reject(new Error(response.message));
      });
      const dap = { seq, type: "request", command, arguments: { threadId: 1, ...args } };
      this.server.send({ dap, session: this.session });
    });
  }

  async state(): Promise<State> {
    const [{ stackFrames, totalFrames = 1 }, { scopes }] = await Promise.all([
      this.request<Dap.StackTraceResponse>("stackTrace", { levels: DEEPEST + 1 }),
      this.request<Dap.ScopesResponse>("scopes", { frameId: 1 }),
    ]);
    const contents = await Promise.all(scopes.map((scope) => this.variables(scope)));
    // The stacks come first, then the locals, and last the machine.
    const [locals = [], machine = []] = contents.slice(-2);
    const of = (wanted: string) => machine.find(({ name }) => name === wanted)?.value ?? "";
    const column = (name: string, top: string[], depth = 0) => ({
      name,
      top,
      below: depth - top.length,
    });
    const [frame, ...waiting] = stackFrames as Frame[];
    return {
      term: of("term"),
      transitions: Number(of("transitions")),
      lastTransition: of("last transition"),
      stacks: scopes.slice(0, -2).map(({ name, indexedVariables }, index) => {
        const top = contents[index]?.map(({ value }) => value) ?? [];
        return column(name === "Main stack" ? "λ" : name, top, indexedVariables);
      }),
      continuations: column(
        "continuations",
        waiting.map(({ name }) => name),
        totalFrames - 1,
      ),
      locals,
      source: frame && sourceOf(frame),
    };
  }

  private async variables(scope: Dap.Scope): Promise<Dap.Variable[]> {
    const count = scope.indexedVariables === undefined ? 50 : DEEPEST;
    const params = { variablesReference: scope.variablesReference, count };
    return (await this.request<Dap.VariablesResponse>("variables", params)).variables;
  }

  private hear(message: DapMessage): void {
    if (message.type === "response") {
      const response = message as unknown as Dap.Response;
      this.pending.get(response.request_seq)?.(response);
      this.pending.delete(response.request_seq);
    } else if (message.event === "stopped") {
      this.listener.stopped(message.body as Dap.StoppedEvent["body"]);
    } else if (message.event === "output") {
      const { category, output } = message.body as Dap.OutputEvent["body"];
      if (category === "stdout") this.listener.printed(output);
    } else if (message.event === "terminated") {
      this.listener.lost();
    }
  }
}

function sourceOf({ source, subterm }: Frame): State["source"] {
  if (!source || !subterm) return undefined;
  const start = { line: subterm.line, character: subterm.column };
  const end = { line: subterm.endLine, character: subterm.endColumn };
  return { uri: source.path ?? "", name: source.name ?? "", range: { start, end } };
}
