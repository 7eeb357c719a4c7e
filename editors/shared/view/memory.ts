// The typed memory at the cursor, and the choices and cases that lie ahead.

import type { Memory, Stack } from "./protocol";
import { button, code, element, hint } from "./dom";

export function memorySection(memory: Memory | null): HTMLElement {
  const title = element("h2", "", "Memory");
  if (!memory) return element("section", "", title, hint("There is no typed term at the cursor."));
  if (memory.step) title.append(element("span", "aside", " after ", code(memory.step.text)));
  return element(
    "section",
    "memory",
    title,
    memory.stacks
      ? element("div", "stacks", ...memory.stacks.map(column))
      : hint("No run gets here."),
    memory.base !== null && hint("On top of an unknown memory, ", code(memory.base)),
    memory.choices.length > 0 && choices(memory),
    memory.cases.length > 0 && cases(memory),
  );
}

function column({ location, kept, pushed, popped }: Stack): HTMLElement {
  const cell = (change: string) => (type: string) =>
    element("li", change, code(type), change !== "" && element("span", "change", change));
  const cells = [...kept.map(cell("")), ...pushed.map(cell("pushed"))];
  if (cells.length === 0) cells.push(element("li", "empty", "empty"));
  const list = element("ol", "", ...[...cells, ...popped.map(cell("popped"))].reverse());
  list.ariaLabel = `Stack ${location}, from the top`;
  const name = element("div", "location", code(location), location === "λ" && " main");
  return element("div", "stack", list, name);
}

function choices(memory: Memory): HTMLElement {
  const leaves = `leaves ${memory.definition ?? "the term"}`;
  const items = memory.choices.map(({ choice, caught }) =>
    element("li", "", code(choice), element("span", "aside", ` (${caught ? "caught" : leaves})`)),
  );
  const title = element("h3", "", "Choices that can still arise");
  return element("div", "", title, element("ul", "choices", ...items));
}

function cases(memory: Memory): HTMLElement {
  const items = memory.cases.map(({ text, range }) => {
    const line = element("span", "aside", `line ${range.start.line + 1}`);
    return element(
      "li",
      "",
      button({ do: "reveal", range }, { className: "row" }, code(text), line),
    );
  });
  return element("div", "", element("h3", "", "Cases that wait"), element("ol", "cases", ...items));
}
