// The script of the worker in a browser.

import type { ToWorker } from "./messages";
import { serve } from "./serve";

const receive = serve((message) => {
  postMessage(message);
});
addEventListener("message", (event: MessageEvent<ToWorker>) => {
  receive(event.data);
});
