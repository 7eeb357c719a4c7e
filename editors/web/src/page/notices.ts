// What the page tells the user: a notice stays until it is closed, and what is said goes by itself.

import { element } from "../../../shared/view/dom";
import { debounced } from "../signal";
import { button, byId, messageOf, sentence } from "./controls";

/** It takes the place of one with the same text. */
export function notice(text: string, offer?: { label: string; take: () => unknown }): void {
  const list = byId("notices");
  const close = () => {
    node.remove();
  };
  const take = () => {
    close();
    return offer?.take();
  };
  const node = element(
    "p",
    "notice",
    element("span", "", ...sentence(text)),
    offer ? button(take, offer.label) : null,
    button(close, "Close"),
  );
  node.dataset.text = text;
  [...list.querySelectorAll("p")].find(({ dataset }) => dataset.text === text)?.remove();
  list.append(node);
}

const fade = debounced(6000, () => {
  byId("said").replaceChildren();
});

export function say(text: string): void {
  byId("said").replaceChildren(element("span", "", ...sentence(text)));
  fade();
}

/** Does what the user asked for, and says why if that fails. */
export function report(work: () => unknown): void {
  const attempt = async () => {
    await work();
  };
  attempt().catch((error: unknown) => {
    say(messageOf(error));
  });
}
