// A state of the machine, drawn: its term, its stacks and its continuations.

import { code, element, hint } from "../../../shared/view/dom";
import type { Column, State } from "./debug-session";

/** `isElsewhere` if the term is not written in the open file. */
export function drawState(state: State, isElsewhere: boolean): HTMLElement {
  const { term, transitions, lastTransition, stacks, continuations, locals, source } = state;
  const count = `${transitions.toLocaleString("en")} transition${transitions === 1 ? "" : "s"}`;
  const progress =
    transitions === 0 ? "at the start" : `after ${count}; the last: ${lastTransition}`;
  const names = locals.map(({ name, value }) => element("li", "", code(`${name} = ${value}`)));
  return element(
    "div",
    "state",
    element("h2", "", "Term", element("span", "aside progress", ` ${progress}`)),
    element("code", "current", term),
    isElsewhere && source !== undefined && hint("It is written in ", code(source.name), "."),
    element("div", "stacks", ...stacks.map(column)),
    element("h3", "", "Continuations, next first"),
    element("div", "stack continuations", cells(continuations)),
    names.length > 0 && element("h3", "", "Names"),
    element("ul", "choices", ...names),
  );
}

function column(stack: Column): HTMLElement {
  const caption = element("div", "location", code(stack.name), stack.name === "λ" && " main");
  return element("div", "stack", cells(stack), caption);
}

function cells({ name, top, below }: Column): HTMLElement {
  const items = top.map((text) => Object.assign(element("li", "", code(text)), { title: text }));
  if (below > 0) items.push(element("li", "empty", `and ${below.toLocaleString("en")} more`));
  if (items.length === 0) items.push(element("li", "empty", "empty"));
  return Object.assign(element("ol", "", ...items), { ariaLabel: `${name}, from the top` });
}
