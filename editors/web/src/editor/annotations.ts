// What the server draws over the text in view: its colours, and inlay hints.

import { type Extension, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { InlayHint, SemanticTokens } from "vscode-languageserver-protocol";
import { element } from "../../../shared/view/dom";
import { byId, toggle } from "../page/controls";
import { debounced } from "../signal";
import type { Editor, Feature } from "./editor";
import { offsetOf, rangeOf } from "./positions";

type Decorations = Range<Decoration>[];

/** Decorations that move with the text, and the function that replaces them. */
export function layer(view: EditorView): [Extension, (decorations: Decorations) => void] {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  const set = (decorations: Decorations) => {
    view.dispatch({ effects: replace.of(Decoration.set(decorations, true)) });
  };
  return [field, set];
}

/** Asks again `delay` milliseconds after each change, so that diagnostics come first. */
function annotation(
  editor: Editor,
  delay: number,
  find: (params: object, doc: Text) => Promise<Decorations | undefined>,
): Extension {
  const [field, set] = layer(editor.view);
  const refresh = debounced(delay, async () => {
    const { state, viewport } = editor.view;
    const params = { textDocument: editor.document, range: rangeOf(state.doc, viewport) };
    const found = await find(params, state.doc);
    if (found) set(found);
  });
  editor.changed.on(refresh);
  editor.server.outdated.on(refresh);
  const onScroll = EditorView.updateListener.of(({ viewportMoved }) => {
    if (viewportMoved) refresh();
  });
  return [field, onScroll];
}

export const colours: Feature = (editor) => {
  let marks: Decoration[] = [];
  editor.server.ready.then(
    ({ capabilities }) => {
      const kinds = capabilities.semanticTokensProvider?.legend.tokenTypes ?? [];
      marks = kinds.map((kind) => Decoration.mark({ class: `token-${kind}` }));
    },
    () => undefined,
  );
  return annotation(editor, 20, async (params, doc) => {
    const tokens = await editor.peek<SemanticTokens>("textDocument/semanticTokens/range", params);
    if (!tokens) return undefined;
    const found: Decorations = [];
    let [line, character] = [0, 0];
    for (let i = 0; i < tokens.data.length; i += 5) {
      const [down = 0, right = 0, length = 0, kind = 0] = tokens.data.slice(i, i + 4);
      [line, character] = [line + down, down > 0 ? right : character + right];
      const [from, mark] = [offsetOf(doc, { line, character }), marks[kind]];
      if (mark && length > 0) found.push(mark.range(from, from + length));
    }
    return found;
  });
};

class Hint extends WidgetType {
  constructor(
    readonly label: string,
    readonly whole: string,
    readonly isApart: boolean,
  ) {
    super();
  }

  override eq(other: Hint): boolean {
    return other.label === this.label && other.whole === this.whole;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    return Object.assign(element("span", this.isApart ? "inlay apart" : "inlay", this.label), {
      title: this.whole,
    });
  }
}

export const hints: Feature = (editor) => {
  byId("tools").append(toggle("hints", "Hints", true));
  return annotation(editor, 100, async (params, doc) => {
    const found = await editor.peek<InlayHint[]>("textDocument/inlayHint", params);
    return found?.map(({ position, label, tooltip = "", paddingLeft }) => {
      // The server sends both as plain strings.
      const widget = new Hint((label as string).trimStart(), tooltip as string, !!paddingLeft);
      return Decoration.widget({ widget, side: 1 }).range(offsetOf(doc, position));
    });
  });
};
