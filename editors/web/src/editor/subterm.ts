// The mark on the subterm that the machine runs next.

import { Decoration } from "@codemirror/view";
import type { Range } from "vscode-languageserver-protocol";
import { Signal } from "../signal";
import { layer } from "./annotations";
import type { Feature } from "./editor";
import { spanOf } from "./positions";

/** Fired with a range of the open file, or with nothing to take the mark away. */
export const running = new Signal<Range | undefined>();

const MARK = Decoration.mark({ class: "running" });

export const subterm: Feature = ({ view, opened }) => {
  const [field, set] = layer(view);
  opened.on(() => {
    set([]);
  });
  running.on((range) => {
    const { from, to } = range ? spanOf(view.state.doc, range) : { from: 0, to: 0 };
    set(from < to ? [MARK.range(from, to)] : []);
    if (!range) return;
    // CodeMirror's own scrolling would move the page too, away from the machine on a narrow screen.
    const [{ top, bottom }, box] = [view.lineBlockAt(from), view.scrollDOM];
    if (top < box.scrollTop || bottom > box.scrollTop + box.clientHeight) {
      box.scrollTop = top - box.clientHeight / 3;
    }
  });
  return field;
};
