// The page's small parts.

import { type Child, code, element } from "../../../shared/view/dom";
import { report } from "./notices";

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`index.html has no #${id}`);
  return found;
}

/** A failure of `press` is told to the user. */
export function onPress(target: HTMLElement, press: () => unknown): void {
  target.addEventListener("click", () => {
    report(press);
  });
}

export function button(press: () => unknown, ...children: Child[]): HTMLButtonElement {
  const node = element("button", "", ...children) as HTMLButtonElement;
  node.type = "button";
  onPress(node, press);
  return node;
}

/** A button that stays down or up. The style sheets act on that, by its class. */
export function toggle(className: string, label: string, isDown: boolean): HTMLElement {
  const node = button(() => (node.ariaPressed = String(node.ariaPressed !== "true")), label);
  return Object.assign(node, { className, ariaPressed: String(isDown) });
}

/** A message of the server's, which has its code in backticks. */
export function sentence(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? code(part) : part));
}

export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);
