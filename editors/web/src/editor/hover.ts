import { activateHover, hoverTooltip } from "@codemirror/view";
import type { Hover, MarkupContent } from "vscode-languageserver-protocol";
import { markdown } from "../page/markdown";
import { say } from "../page/notices";
import type { Editor, Feature } from "./editor";
import { spanOf } from "./positions";

export const hover: Feature = (editor) =>
  hoverTooltip(
    async (view, offset, side) => {
      // The pointer may be on the right half of the character before the offset.
      const at = side < 0 ? Math.max(offset - 1, 0) : offset;
      const found = await editor.peek<Hover | null>("textDocument/hover", editor.at(at));
      if (!found?.range) return null;
      const { from, to } = spanOf(view.state.doc, found.range);
      const dom = markdown((found.contents as MarkupContent).value);
      return { pos: from, end: to, above: true, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );

/** The same for the keyboard and for touch, until the cursor moves. */
export async function showType(editor: Editor): Promise<void> {
  const { view } = editor;
  view.focus();
  if ((await editor.ask<Hover | null>("textDocument/hover", editor.at())) === null) {
    say("There is nothing with a type at the cursor.");
  }
  activateHover(view, view.state.selection.main.head, 1, {
    until: ({ docChanged, selection }) => docChanged || selection !== undefined,
  });
}
