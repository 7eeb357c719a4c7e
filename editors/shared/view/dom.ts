// Building the page. Strings only ever become text nodes, so no source text is read as HTML.

import type { Action } from "./protocol";

export type Child = Node | string | false | null;

export function element(tag: string, className: string, ...children: Child[]): HTMLElement {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child !== false && child !== null));
  return node;
}

export const code = (text: string) => element("code", "", text);
export const hint = (...children: Child[]) => element("p", "hint", ...children);

interface Options {
  /** A key that presses the button from anywhere on the page. */
  key?: string | undefined;
  enabled?: boolean;
  className?: string;
}

/** The page hears of a press by the event `action`. */
export function button(action: Action, options: Options, ...children: Child[]): HTMLElement {
  const { key, enabled = true, className = "" } = options;
  const node = element("button", className, ...children);
  // By this the focus finds its button again after the page is drawn anew.
  node.id = JSON.stringify(action);
  node.toggleAttribute("disabled", !enabled);
  if (key) {
    node.dataset.key = key;
    node.ariaKeyShortcuts = key;
  }
  node.addEventListener("click", () => {
    node.dispatchEvent(new CustomEvent("action", { detail: action, bubbles: true }));
  });
  return node;
}
