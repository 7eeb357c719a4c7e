// Markdown as elements. It can hold the comments of a file from any link, so it never becomes HTML,
// and its links and pictures stay text.

import { Lexer, type MarkedToken, type Token } from "marked";
import { type Child, code, element } from "../../../shared/view/dom";

/** In characters. Some texts take time that grows much faster than their length. */
const LONGEST = 5000;

const TAGS: Partial<Record<string, string>> = {
  blockquote: "blockquote",
  em: "em",
  heading: "h3",
  list_item: "li",
  paragraph: "p",
  strong: "strong",
};

export function markdown(text: string): HTMLElement {
  try {
    if (text.length <= LONGEST) return element("div", "markdown", ...nodes(Lexer.lex(text)));
  } catch {
    // It is nested too deeply.
  }
  return element("div", "markdown", element("pre", "", text));
}

function nodes(tokens: Token[]): Child[] {
  return (tokens as MarkedToken[]).flatMap((token): Child | Child[] => {
    switch (token.type) {
      case "code":
        return element("pre", "", code(token.text));
      case "codespan":
        return code(token.text);
      case "escape":
        return token.text;
      case "br":
      case "hr":
        return element(token.type, "");
      case "list":
        return element(token.ordered ? "ol" : "ul", "", ...nodes(token.items));
      case "table": {
        const row = (cells: { tokens: Token[] }[]) =>
          element("tr", "", ...cells.map((cell) => element("td", "", ...nodes(cell.tokens))));
        return element("table", "", ...[token.header, ...token.rows].map(row));
      }
      case "image":
        return token.raw;
      default: {
        const inside = "tokens" in token && token.tokens ? nodes(token.tokens) : [token.raw];
        const tag = TAGS[token.type];
        return tag ? element(tag, "", ...inside) : inside;
      }
    }
  });
}
