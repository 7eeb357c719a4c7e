// The derivation of the term at the cursor, drawn as in the paper: premises over a line, and the
// conclusion under it.

import { code, element, hint } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import { button, messageOf, sentence, toggle } from "../page/controls";
import type { Panel } from "./tabs";

/** The answer to `fmc/derivation`. */
interface Answer {
  definition: string | null;
  derivation: Node | null;
  problem: string | null;
}

interface Node {
  rule: string;
  context: { name: string; type: string }[];
  term: string;
  type: string;
  premises: Node[];
}

/** The most levels that show at first. */
const FIRST_LEVELS = 6;

export function derivationPanel(editor: Editor): Panel {
  const root = element("div", "", hint("Deriving…"));
  let drawn: string | undefined;
  async function refresh(): Promise<void> {
    const answer = await editor
      .ask<Answer | null>("fmc/derivation", editor.at())
      .catch((error: unknown) => ({
        definition: null,
        derivation: null,
        problem: messageOf(error),
      }));
    // What is folded stays so while the cursor is in the same term.
    if (answer === undefined || drawn === (drawn = JSON.stringify(answer))) return;
    draw(root, answer);
  }
  return { name: "Derivation", root, refresh: () => void refresh() };
}

function draw(root: HTMLElement, answer: Answer | null): void {
  const { definition, derivation, problem } = answer ?? {};
  if (!derivation) {
    const advice =
      "Put the cursor in a definition, a term or a `#type` claim to see its derivation.";
    root.replaceChildren(hint(...sentence(problem ?? advice)));
    return;
  }
  const paper = element("div", "derivation");
  const show = (levels: number) => {
    paper.replaceChildren(tree(derivation, levels));
    paper.scrollTo((paper.scrollWidth - paper.clientWidth) / 2, paper.scrollHeight);
  };
  root.replaceChildren(
    element("h2", "", "Why ", definition ? code(definition) : "this term", " has its type"),
    element(
      "div",
      "toolbar",
      button(show.bind(null, Infinity), "Unfold all"),
      button(show.bind(null, 1), "Fold all"),
      toggle("wide", "Full width", false),
      element("span", "aside", "Press a judgement to fold or unfold it."),
    ),
    paper,
  );
  let levels = 1;
  const fits = () => paper.scrollWidth <= paper.clientWidth;
  do show(++levels);
  while (fits() && levels < FIRST_LEVELS);
  if (!fits()) show(levels - 1);
}

function tree(node: Node, levels: number): HTMLElement {
  const context = node.context.map(({ name, type }) => `${name} : ${type}`).join(", ");
  const judgement = [
    element("code", "context", context ? `${context} ⊢ ` : "⊢ "),
    code(node.term),
    element("code", "type", ` : ${node.type}`),
  ];
  const premises = element("div", "premises");
  const line = element("div", "line", element("span", "", node.rule));
  if (node.premises.length === 0) {
    return element("div", "inference", line, element("div", "judgement", ...judgement));
  }

  const unfold = (levels: number) => {
    conclusion.ariaExpanded = String(levels > 0);
    const above = levels > 0 ? node.premises.map((premise) => tree(premise, levels - 1)) : ["⋮"];
    premises.replaceChildren(...above);
  };
  const toggle = () => {
    unfold(conclusion.ariaExpanded === "true" ? 0 : 1);
    conclusion.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  const conclusion = button(toggle, ...judgement);
  conclusion.className = "judgement";
  unfold(levels);
  // The conclusion comes first for the keyboard, and the style sheet draws it last.
  return element("div", "inference turned", conclusion, line, premises);
}
