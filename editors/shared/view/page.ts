// The page of the live view. It draws what its session sends, and keeps no state but the focus.

import type { Action, Shown } from "./protocol";
import { button, code, element, hint } from "./dom";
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

/** Gives the function that draws in `root`. What the user does there goes to `send`. */
export function livePage(
  root: HTMLElement,
  send: (action: Action) => void,
): (shown: Shown) => void {
  root.classList.add("live");
  root.addEventListener("action", (event) => {
    send((event as CustomEvent<Action>).detail);
  });
  listenForKeys(root);
  const hasFocus = () => document.hasFocus() && root.contains(document.activeElement);

  /** How many steps were on show. */
  let steps = 0;
  return (shown) => {
    const focused = root.contains(document.activeElement) ? document.activeElement?.id : undefined;
    const sections = shown.place
      ? [memorySection(shown.memory), explorerSection(shown.reduction)]
      : [hint("Put the cursor in an .fmc file.")];
    const content = element("div", "sections", ...sections);
    content.inert = shown.stale;
    root.replaceChildren(header(shown), content);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    // The button may be gone or disabled, and the keys must go on working.
    if (focused !== undefined && !root.contains(document.activeElement)) {
      root.focus({ preventScroll: true });
    }

    const before = steps;
    steps = shown.reduction?.history.length ?? 0;
    // A step makes the history longer, which pushes its result down.
    if (steps !== before && (steps > 0 || hasFocus())) {
      root.querySelector(".term")?.scrollIntoView({ block: "nearest" });
    }
  };
}

function listenForKeys(root: HTMLElement): void {
  /** Whether the last key was Ctrl+K, so that the next belongs to VS Code. */
  let inChord = false;
  root.addEventListener("keydown", (event) => {
    const isTaken = inChord || event.ctrlKey || event.altKey || event.metaKey;
    inChord = (event.ctrlKey || event.metaKey) && event.key === "k";
    if (isTaken) return;
    const buttons = [...root.querySelectorAll<HTMLElement>("[data-key]")];
    buttons.find((candidate) => candidate.dataset.key === event.key)?.click();
  });
}
