import type { FromWorker, Spawn } from "./messages";

/** Starts workers from the URL of `browser-worker.js`. */
export function browserWorker(script: string | URL): Spawn {
  return (receive) => {
    const worker = new Worker(script, { name: "fmc engine" });
    worker.addEventListener("message", (event: MessageEvent<FromWorker>) => {
      receive(event.data);
    });
    worker.addEventListener("error", (event) => {
      receive({ trap: `its worker failed (${event.message || "the script did not load"})` });
    });
    return {
      post: (message) => {
        worker.postMessage(message);
      },
      terminate: () => {
        worker.terminate();
      },
    };
  };
}
