// The language server and the debug adapter, in a worker that is replaced when it traps or hangs.
//
// WebAssembly can neither unwind nor be interrupted, so to end the worker is the only way out of
// either. The new one is told of all files and open documents, and so the client need do nothing.
// Only the request at fault fails, and debug sessions end. A long run gets a worker of its own, so
// that it holds up nothing and can be stopped.

import { Journal, REPLAYED } from "./journal";
import type {
  FromEngine,
  FromModule,
  FromWorker,
  JobEnd,
  LspMessage,
  Spawn,
  ToEngine,
  WorkerHandle,
} from "./messages";

export interface Options {
  /** `fmc.wasm`, compiled. */
  module: WebAssembly.Module;
  spawn: Spawn;
  receive: (message: FromEngine) => void;
  /** How many milliseconds one piece of work may take. */
  timeLimit?: number;
}

const REQUEST_FAILED = -32803;

export class Engine {
  private readonly journal = new Journal();
  private worker?: WorkerHandle;
  /** Counts the workers. */
  private generation = 0;
  /** What the worker has been sent and has not finished, oldest first. Our own messages are `null`. */
  private unfinished: (ToEngine | null)[] = [];
  private activity?: "input" | "background";
  private watchdog?: ReturnType<typeof setTimeout>;
  private readonly sessions = new Set<number>();
  /** The requests of this worker that the client has yet to answer, by the id that it was given. */
  private readonly questions = new Map<LspMessage["id"], LspMessage["id"]>();
  /** The workers of long runs, by the id of the request. */
  private readonly jobs = new Map<LspMessage["id"], WorkerHandle>();
  private readonly registrations = new Set<string>();
  /** Why a worker failed at work that every worker would do, if no text has changed since. */
  private standingFault?: string;
  /** Whether a request has brought down a worker since the last change, and might do so again. */
  private isWary = false;

  constructor(private readonly options: Options) {
    this.start();
  }

  send(message: ToEngine): void {
    if ("lsp" in message && message.lsp.method === undefined) {
      const id = this.questions.get(message.lsp.id);
      if (this.questions.delete(message.lsp.id)) this.post({ lsp: { ...message.lsp, id } });
      return;
    }
    if (changesText(message) || changesAnswers(message)) this.isWary = false;
    if (changesText(message) && this.standingFault !== undefined) {
      this.standingFault = undefined;
      if (!this.worker) {
        this.journal.record(message);
        this.start();
        return;
      }
    }
    if (this.worker) this.post(message);
    else this.refuse(message, this.standingFault ?? "The engine has been shut down.");
  }

  dispose(): void {
    clearTimeout(this.watchdog);
    this.worker?.terminate();
    this.worker = this.activity = this.standingFault = undefined;
    this.generation++;
    this.questions.clear();
    for (const worker of this.jobs.values()) worker.terminate();
    this.jobs.clear();
  }

  private start(): void {
    const generation = this.generation;
    this.worker = this.options.spawn((message) => {
      if (generation === this.generation) this.receive(message);
    });
    this.worker.post({ module: this.options.module });
    for (const message of this.journal.replay()) {
      this.unfinished.push(null);
      this.worker.post(message);
    }
  }

  private post(message: ToEngine): void {
    if ("dap" in message) this.sessions.add(message.session);
    this.unfinished.push(message);
    this.worker?.post(message);
  }

  private receive(message: FromWorker): void {
    clearTimeout(this.watchdog);
    if ("begin" in message) {
      const limit = this.options.timeLimit ?? 20_000;
      this.activity = message.begin;
      this.watchdog = setTimeout(() => {
        this.restart(`The engine was restarted, since it was busy for over ${limit / 1000} s.`);
      }, limit);
    } else if ("end" in message) {
      const finished = this.activity === "input" ? this.unfinished.shift() : null;
      this.activity = undefined;
      if (finished) this.journal.record(finished);
      if (finished && "dap" in finished && finished.dap.command === "disconnect") {
        this.sessions.delete(finished.session);
      }
      for (const each of message.end) {
        if ("job" in each) this.startJob(each.job, each.id);
        else if (!isJobEnd(each)) this.deliver(each);
      }
    } else {
      this.restart(`The engine was restarted, since ${message.trap}.`);
    }
  }

  private deliver(message: FromEngine): void {
    if ("lsp" in message && message.lsp.id === REPLAYED) return;
    if ("lsp" in message && message.lsp.method === undefined) {
      this.jobs.get(message.lsp.id)?.terminate();
      this.jobs.delete(message.lsp.id);
    }
    if ("lsp" in message && message.lsp.method !== undefined && message.lsp.id !== undefined) {
      const { id, method, params } = message.lsp;
      // A new worker calls for this once it has the settings, and so one trap would lead to the next.
      if (this.isWary && method.endsWith("/refresh")) return;
      if (method === "client/registerCapability") {
        const registration = JSON.stringify(params);
        if (this.registrations.has(registration)) return;
        this.registrations.add(registration);
      }
      // Each worker counts from 1, and a late answer must not reach the next.
      const unique = `${this.generation}/${String(id)}`;
      this.questions.set(unique, id);
      message = { lsp: { ...message.lsp, id: unique } };
    }
    this.options.receive(message);
  }

  /** Does a long run in a worker of its own, which ends when the request is answered. */
  private startJob(job: string, id: LspMessage["id"]): void {
    const finish = (end: JobEnd) => {
      if (this.jobs.get(id) !== worker) return;
      this.unfinished.push(null);
      this.worker?.post({ finished: { ...end, id } });
    };
    const worker = this.options.spawn((message) => {
      if ("trap" in message) finish({ cause: message.trap });
      for (const each of "end" in message ? message.end : []) if (isJobEnd(each)) finish(each);
    });
    this.jobs.set(id, worker);
    worker.post({ module: this.options.module });
    worker.post({ job });
  }

  private restart(reason: string): void {
    const culprit = this.activity === "input" ? this.unfinished.shift() : null;
    const waiting = this.unfinished.splice(0).filter((message) => message !== null);
    // If no request is at fault, the text may be, and a new worker would fail in the same way.
    const isRequest = !!culprit && ("dap" in culprit || ("lsp" in culprit && "id" in culprit.lsp));
    const [earlier, sessions] = [this.standingFault, [...this.sessions]];
    const runs = [...this.jobs.keys()];
    this.dispose();
    this.sessions.clear();
    this.isWary = isRequest;
    this.standingFault = isRequest ? earlier : reason;
    if (culprit) this.refuse(culprit, reason);
    for (const id of runs) this.refuse({ lsp: { id, method: "workspace/executeCommand" } }, reason);
    for (const message of waiting) if ("dap" in message) this.refuse(message, reason);
    if (isRequest || earlier === undefined) this.start();
    for (const message of waiting) if (!("dap" in message)) this.send(message);
    for (const session of sessions) {
      const output = { category: "stderr", output: `${reason}\n` };
      for (const [event, body] of [
        ["output", output],
        ["terminated", {}],
      ] as const) {
        this.options.receive({ dap: { seq: 0, type: "event", event, body }, session });
      }
    }
    this.options.receive({ restarted: reason });
  }

  /** Fails a request. What any other message says is kept for the next worker. */
  private refuse(message: ToEngine, reason: string): void {
    if ("dap" in message) {
      const { seq, command } = message.dap;
      const response = { request_seq: seq, command, success: false, message: reason };
      this.options.receive({ ...message, dap: { seq: 0, type: "response", ...response } });
    } else if ("lsp" in message && message.lsp.id !== undefined) {
      const { id, method } = message.lsp;
      const error = { code: REQUEST_FAILED, message: reason };
      if (method !== undefined) this.options.receive({ lsp: { jsonrpc: "2.0", id, error } });
    } else {
      this.journal.record(message);
    }
  }
}

function changesText(message: ToEngine): boolean {
  return (
    "files" in message || ("lsp" in message && !!message.lsp.method?.startsWith("textDocument/did"))
  );
}

function changesAnswers(message: ToEngine): boolean {
  const methods = ["workspace/didChangeConfiguration", "workspace/executeCommand"];
  return "lsp" in message && methods.includes(message.lsp.method ?? "");
}

function isJobEnd(message: FromModule): message is JobEnd {
  return "outcome" in message || "cause" in message;
}
