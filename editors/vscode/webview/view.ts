// The page of the live view. It draws what the extension sends, and keeps no state but the focus.

import type { Shown } from "../src/view/protocol";
import { button, code, element, hint, keep, send } from "./dom";
import { explorerSection } from "./explorer";
import { memorySection } from "./memory";
import "./view.css";

function header({ place, pinned, stale, problem, memory }: Shown): HTMLElement {
  const pin = button({ do: "pin" }, { key: "p" }, pinned ? "Unpin" : "Pin");
  const name = memory?.definition;
  const advice = pinned ? "Out of date: the text has changed. Unpin to catch up." : "Updating…";
  const status = element("p", pinned || problem ? "status warning" : "status");
  status.role = "status";
  status.textContent = problem ?? (stale ? advice : "");
  return element(
    "header",
    "",
    element("h1", "", name ? code(name) : null, element("span", "aside", ` ${place}`)),
    status,
    place !== "" && pin,
  );
}

/** How many steps were on show. */
let steps = 0;

function draw(shown: Shown): void {
  const focused = document.activeElement?.id;
  const main = shown.place
    ? element("main", "", memorySection(shown.memory), explorerSection(shown.reduction))
    : element("main", "", hint("Put the cursor in an .fmc file."));
  main.inert = shown.stale;
  document.body.replaceChildren(header(shown), main);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });

  const before = steps;
  steps = shown.reduction?.history.length ?? 0;
  // A step makes the history longer, which pushes its result down.
  if (steps !== before && (steps > 0 || document.hasFocus())) {
    document.querySelector(".term")?.scrollIntoView({ block: "nearest" });
  }
  if (shown.saved) keep(shown.saved);
}

window.addEventListener("message", ({ data }: MessageEvent<Shown>) => {
  draw(data);
});

/** Whether the last key was Ctrl+K, so that the next belongs to VS Code. */
let inChord = false;

window.addEventListener("keydown", (event) => {
  const isTaken = inChord || event.ctrlKey || event.altKey || event.metaKey;
  inChord = (event.ctrlKey || event.metaKey) && event.key === "k";
  if (isTaken) return;
  const buttons = [...document.querySelectorAll<HTMLElement>("[data-key]")];
  buttons.find((candidate) => candidate.dataset.key === event.key)?.click();
});

send({ do: "load" });
