// The page of the live view's panel.

import { livePage } from "../../shared/view/page";
import type { Action, Saved, Shown } from "../../shared/view/protocol";
import "./theme.css";

declare function acquireVsCodeApi(): {
  postMessage(action: Action): void;
  setState(saved: Saved): void;
};
const host = acquireVsCodeApi();

const draw = livePage(document.body, (action) => {
  host.postMessage(action);
});
window.addEventListener("message", ({ data }: MessageEvent<Shown>) => {
  draw(data);
  if (data.saved) host.setState(data.saved);
});
host.postMessage({ do: "load" });
