// The script of the worker under Node.

import { parentPort } from "node:worker_threads";
import { serve } from "./serve";

parentPort?.on(
  "message",
  serve((message) => parentPort?.postMessage(message)),
);
