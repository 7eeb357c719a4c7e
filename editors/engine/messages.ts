// What passes through the engine's one port.

/** A message of the language server protocol. */
export interface LspMessage {
  jsonrpc?: string;
  id?: number | string | null;
  method?: string;
  params?: unknown;
  result?: unknown;
  error?: { code: number; message: string; data?: unknown };
}

/** A message of the debug adapter protocol. */
export interface DapMessage {
  seq: number;
  type: string;
  command?: string;
  [field: string]: unknown;
}

export type ToEngine =
  | { lsp: LspMessage }
  /** A session is any number. It starts with its first message, and ends with `disconnect`. */
  | { dap: DapMessage; session: number }
  /** By URI, the stored text of each file that has changed, or `null` if it is gone. */
  | { files: Record<string, string | null> };

export type FromEngine =
  | { lsp: LspMessage }
  | { dap: DapMessage; session: number }
  /** An import names this URI, and no `files` message has. It is asked for once. */
  | { wanted: string }
  /** A read-only text, such as the prelude, and the `fmc-view:` URI by which messages name it. */
  | { shown: string; text: string }
  /** The client has said `exit`. This is the status that a process would end with. */
  | { exit: number }
  /** The worker was replaced, for this reason. It is a sentence for the user. */
  | { restarted: string };

/** How a job has ended: with an outcome that only the module can read, or for want of one. */
export type JobEnd = { outcome: string } | { cause: string };

export type ToWorker =
  | ToEngine
  | { module: WebAssembly.Module }
  | { job: string }
  | { finished: JobEnd & { id: LspMessage["id"] } };

/** A job is a long run that another worker is to do, for the request with this id. */
export type FromModule = FromEngine | { job: string; id: LspMessage["id"] } | JobEnd;

/** The worker says when it begins and ends each piece of work, so that a hang can be noticed. */
export type FromWorker =
  { begin: "input" | "background" } | { end: FromModule[] } | { trap: string };

export interface WorkerHandle {
  post(message: ToWorker): void;
  terminate(): void;
}

/** Starts a worker. If it cannot start or dies, that is reported as a trap. */
export type Spawn = (receive: (message: FromWorker) => void) => WorkerHandle;
