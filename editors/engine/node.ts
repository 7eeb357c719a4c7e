import { Worker } from "node:worker_threads";
import type { Spawn } from "./messages";

/** Starts workers from the path of `node-worker.cjs`, with a call stack of so many megabytes. */
export function nodeWorker(script: string, stackSizeMb = 16): Spawn {
  return (receive) => {
    const worker = new Worker(script, { resourceLimits: { stackSizeMb } });
    worker.on("message", receive);
    worker.on("error", (error) => {
      receive({ trap: `its worker failed (${error.message})` });
    });
    return {
      post: (message) => {
        worker.postMessage(message);
      },
      terminate: () => void worker.terminate(),
    };
  };
}
