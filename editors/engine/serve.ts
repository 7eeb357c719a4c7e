// The worker's side: passes messages to the module, and lets it work while none waits.

import type { FromModule, FromWorker, ToWorker } from "./messages";

/** As `wasm/src/lib.rs` describes them. */
interface Exports {
  memory: WebAssembly.Memory;
  start(seed: number): void;
  input(length: number): number;
  output(): number;
  output_length(): number;
  lsp(): void;
  dap(session: number): void;
  files(): void;
  job(): void;
  finished(): void;
  work(mayBeSlow: number): number;
  has_slow_work(): number;
}

/** How many milliseconds background work goes on before messages get their turn. */
const TURN = 10;
/** How many milliseconds must pass without a message before slow work starts. Nothing interrupts it. */
const PAUSE = 400;

/** Gives the function that takes the worker's messages, of which the first is the module. */
export function serve(post: (message: FromWorker) => void): (message: ToWorker) => void {
  let wasm: Exports | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pause: ReturnType<typeof setTimeout> | undefined;
  let lastMessage = 0;

  function attempt(kind: "input" | "background", action: (wasm: Exports) => FromModule[]): void {
    if (!wasm) return;
    post({ begin: kind });
    try {
      post({ end: action(wasm) });
    } catch (error) {
      // The module stopped half way through a change, so it is of no more use.
      const broken = wasm;
      wasm = undefined;
      post({ trap: cause(broken, error) });
    }
  }

  function workSoon(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      attempt("background", (wasm) => {
        const [start, messages]: [number, FromModule[][]] = [performance.now(), []];
        let hasMore;
        do {
          // What this turn has to say must not wait for slow work.
          hasMore = wasm.work(Number(messages.length === 0 && start >= lastMessage + PAUSE)) !== 0;
          messages.push(read(wasm) as FromModule[]);
        } while (hasMore && performance.now() - start < TURN);
        clearTimeout(pause);
        if (hasMore) workSoon();
        else if (wasm.has_slow_work()) pause = setTimeout(workSoon, lastMessage + PAUSE - start);
        return messages.flat();
      });
    });
  }

  return (message) => {
    if ("module" in message) {
      wasm = new WebAssembly.Instance(message.module).exports as unknown as Exports;
      wasm.start(Math.floor(Math.random() * 2 ** 32));
    } else {
      attempt("input", (wasm) => give(wasm, message));
      lastMessage = performance.now();
      workSoon();
    }
  };
}

function give(wasm: Exports, message: Exclude<ToWorker, { module: unknown }>): FromModule[] {
  const write = (text: string) => {
    const bytes = new TextEncoder().encode(text);
    // An address past 2 GiB comes out negative, and making room may replace the buffer.
    const address = wasm.input(bytes.length) >>> 0;
    new Uint8Array(wasm.memory.buffer).set(bytes, address);
    return wasm;
  };
  if ("lsp" in message) write(JSON.stringify(message.lsp)).lsp();
  else if ("dap" in message) write(JSON.stringify(message.dap)).dap(message.session);
  else if ("files" in message) write(JSON.stringify(message.files)).files();
  else if ("job" in message) write(message.job).job();
  else write(JSON.stringify(message.finished)).finished();
  return read(wasm) as FromModule[];
}

function read(wasm: Exports): unknown {
  const bytes = new Uint8Array(wasm.memory.buffer, wasm.output() >>> 0, wasm.output_length());
  return JSON.parse(new TextDecoder().decode(bytes));
}

function cause(wasm: Exports, error: unknown): string {
  // Firefox has a class of its own for this.
  if (error instanceof Error && ["RangeError", "InternalError"].includes(error.name)) {
    return "a term is too deep for this host's stack";
  }
  try {
    const [last] = read(wasm) as { panic?: string }[];
    if (last?.panic) return `it has a bug (${last.panic.replace(/\s+/g, " ")})`;
  } catch {
    // The module is too broken to say more.
  }
  return `it ran out of memory, or has a bug (${String(error)})`;
}
