// Every outcome of a program that draws at random, with its exact probability as a bar.

import { type Child, code, element, hint } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import { button, messageOf, sentence } from "../page/controls";
import { Chooser, NOTHING_TO_RUN } from "./chooser";
import type { Panel } from "./tabs";

/** The answer to `fmc/distribution`. */
interface Distribution {
  outcomes: (Mass & { output: string[]; state: string })[];
  open: Mass;
}

interface Mass {
  probability: string;
  weight: number;
}

/** In milliseconds. The engine does one thing at a time, so slower work waits to be asked for. */
const QUICK = 300;
const MOST_BARS = 200;

export function distributionPanel(editor: Editor): Panel {
  const body = element("div", "");
  const show = (...children: Child[]) => {
    body.replaceChildren(element("div", "", ...children));
  };
  const chooser = new Chooser(editor, () => void compute());
  let [isQuick, latest] = [true, 0];
  editor.opened.on(() => (isQuick = true));

  async function compute(): Promise<void> {
    const [turn, start] = [++latest, performance.now()];
    const waiting = setTimeout(show, QUICK, hint("Following every draw…"));
    const result = await outcomes().catch((error: unknown) => [
      element("p", "refusal", ...sentence(messageOf(error))),
    ]);
    clearTimeout(waiting);
    if (turn !== latest || !result) return;
    isQuick = performance.now() - start < QUICK;
    show(...result);
  }

  async function outcomes(): Promise<Child[] | undefined> {
    const definition = await chooser.current();
    if (definition === undefined) return [hint(...sentence(NOTHING_TO_RUN))];
    const params = { textDocument: editor.document, definition };
    const found = await editor.ask<Distribution>("fmc/distribution", params);
    return found && bars(found);
  }

  return {
    name: "Distribution",
    root: element("div", "", chooser.root, body),
    refresh(hasTextChanged) {
      if (!hasTextChanged) return;
      if (isQuick) void compute();
      else show(hint("The text has changed."), button(compute, "Follow every draw"));
    },
  };
}

function bars({ outcomes, open }: Distribution): Child[] {
  const shown = outcomes.slice(0, MOST_BARS);
  const greatest = Math.max(open.weight, ...shown.map(({ weight }) => weight));
  const row = (label: Child[], { probability, weight }: Mass) => {
    const bar = element("div", "bar");
    bar.style.width = `${(100 * weight) / greatest}%`;
    const percent = element("span", "aside", `${Number((100 * weight).toPrecision(3))}%`);
    const cells = [label, [bar], [code(probability)], [percent]];
    return element("tr", "", ...cells.map((cell) => element("td", "", ...cell)));
  };
  const rows = shown.map((outcome) => row(labelOf(outcome), outcome));
  if (open.probability !== "0") {
    rows.push(Object.assign(row(["still running"], open), { className: "open" }));
  }
  const titles = ["Outcome", "Probability"].map((title) =>
    Object.assign(element("th", "", title), { colSpan: 2 }),
  );
  const isCertain = outcomes.length === 1 && open.probability === "0";
  return [
    element("table", "bars", element("tr", "", ...titles), ...rows),
    outcomes.length > shown.length && hint(`There are ${outcomes.length - shown.length} more.`),
    isCertain &&
      hint(...sentence("There is one outcome. For more, draw with `flip`, as `coins.fmc` does.")),
  ];
}

function labelOf({ output, state }: Distribution["outcomes"][number]): Child[] {
  if (output.length === 0) return [code(state)];
  const prints = [element("span", "aside", "prints "), code(output.join(" "))];
  return state === "*" ? prints : [...prints, element("span", "aside", ", then "), code(state)];
}
