// The reduction explorer: the steps so far, the term with its redexes, and what can be done next.

import type { Redex, Reduction } from "./protocol";
import { button, code, element, hint } from "./dom";

/** A longer history shows its start and its latest steps. */
const HISTORY = 8;

export function explorerSection(reduction: Reduction | null): HTMLElement {
  const title = element("h2", "", "Reduction");
  if (!reduction) return element("section", "", title, hint("There is no term at the cursor."));
  const { history, redexes, note } = reduction;
  const steps = history.length;
  if (steps > 0) title.append(element("span", "aside", ` ${steps} step${steps > 1 ? "s" : ""}`));
  const term = markedTerm(reduction);
  return element(
    "section",
    "explorer",
    title,
    toolbar(reduction),
    pastSteps(history),
    term,
    note !== null && hint(note),
    element("ol", "redexes", ...redexes.map((redex, index) => redexRow(redex, index, term))),
  );
}

function toolbar({ history, redexes, edit }: Reduction): HTMLElement {
  const enabled = history.length > 0;
  return element(
    "div",
    "toolbar",
    button(
      { do: "move", move: "normalise" },
      { key: "n", enabled: redexes.length > 0 },
      "Normalise",
    ),
    button({ do: "back" }, { key: "u", enabled }, "Back"),
    button({ do: "reset" }, { key: "r", enabled }, "Reset"),
    button({ do: "write" }, { key: "w", enabled: edit !== null }, "Write to file"),
    button({ do: "copy", format: "text" }, { key: "y" }, "Copy text"),
    button({ do: "copy", format: "latex" }, { key: "x" }, "Copy LaTeX"),
  );
}

function pastSteps(history: Reduction["history"]): HTMLElement {
  const rows = history.map(({ term, rule }) =>
    element("li", "", code(term), element("div", "rule", `↓ ${rule}`)),
  );
  const hidden = rows.length - HISTORY;
  if (hidden > 1) rows.splice(1, hidden, element("li", "rule", `⋮ ${hidden} more steps`));
  return element("ol", "history", ...rows);
}

/** The term, cut wherever a redex starts, ends or has its number. */
function markedTerm({ term, redexes }: Reduction): HTMLElement {
  const points = Array.from(term);
  const bounds = new Set([0, ...redexes.flatMap(({ start, mark, end }) => [start, mark, end])]);
  const cuts = [...bounds].sort((a, b) => a - b);
  const pieces = cuts.map((cut, i) => {
    const piece = element("span", "", points.slice(cut, cuts[i + 1]).join(""));
    piece.dataset.at = String(cut);
    const index = redexes.findIndex(({ mark }) => mark === cut);
    const redex = redexes[index];
    if (redex) {
      // The number is drawn by the style sheet, so that it is not copied with the term.
      const mark = button({ do: "move", move: index }, { className: "mark" });
      mark.removeAttribute("id");
      mark.dataset.number = String(index + 1);
      mark.title = mark.ariaLabel = redex.rule;
      mark.tabIndex = -1;
      piece.prepend(mark);
      highlightFrom(mark, redex, () => marked);
    }
    return piece;
  });
  const marked = element("code", "term", ...pieces);
  marked.ariaLive = "polite";
  return marked;
}

function redexRow(redex: Redex, index: number, term: HTMLElement): HTMLElement {
  const row = button(
    { do: "move", move: index },
    { className: "row", key: index < 9 ? String(index + 1) : undefined },
    element("span", "number", String(index + 1)),
    element("span", "name", redex.rule),
    code(redex.text),
  );
  highlightFrom(row, redex, () => term);
  return element("li", "", row);
}

/** Shades the redex in the term while the mouse or the focus is on `control`. */
function highlightFrom(control: HTMLElement, redex: Redex, term: () => HTMLElement): void {
  const events = { mouseenter: true, focus: true, mouseleave: false, blur: false };
  for (const [event, on] of Object.entries(events)) {
    control.addEventListener(event, () => {
      for (const piece of term().querySelectorAll<HTMLElement>("[data-at]")) {
        const at = Number(piece.dataset.at);
        piece.classList.toggle("redex", on && redex.start <= at && at < redex.end);
      }
    });
  }
}
