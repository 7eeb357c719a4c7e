// The fixes and rewrites at the cursor, as a button each.

import { keymap } from "@codemirror/view";
import type { CodeAction } from "vscode-languageserver-protocol";
import { element, hint } from "../../../shared/view/dom";
import { button, byId, sentence } from "../page/controls";
import { report } from "../page/notices";
import { debounced } from "../signal";
import type { Feature } from "./editor";
import { rangeOf } from "./positions";

const [INVOKED, AUTOMATIC] = [1, 2];

export const actionBar: Feature = (editor) => {
  const [bar, { view }] = [byId("actions"), editor];

  function offer(action: CodeAction, version: number): HTMLElement {
    const take = async () => {
      if (version !== editor.version) return;
      const resolved = action.edit
        ? action
        : await editor.ask<CodeAction>("codeAction/resolve", action);
      view.focus();
      if (resolved?.edit) editor.apply(resolved.edit);
      else if (resolved) throw new Error(resolved.title);
    };
    const node = button(take, ...sentence(action.title));
    node.classList.toggle("primary", action.kind === "quickfix");
    return node;
  }

  async function refresh(triggerKind: number): Promise<void> {
    const { doc, selection } = view.state;
    const found = await editor.peek<CodeAction[] | null>("textDocument/codeAction", {
      textDocument: editor.document,
      range: rangeOf(doc, selection.main),
      context: { diagnostics: [], triggerKind },
    });
    if (found === undefined || !selection.eq(view.state.selection)) return;
    // A command of the server's shows what the views beside the text do.
    const edits = view.state.readOnly ? [] : (found ?? []).filter(({ command }) => !command);
    const buttons = edits.map((action) => offer(action, editor.version));
    const hadFocus = bar.contains(document.activeElement);
    const none = hint("Fixes and rewrites for the place of the cursor appear here.");
    bar.replaceChildren(element("div", "toolbar", ...(buttons.length > 0 ? buttons : [none])));
    bar.inert = false;
    if (hadFocus || triggerKind === INVOKED) (buttons[0] ?? view).focus();
  }

  const soon = debounced(120, () => bar.inert && refresh(AUTOMATIC));
  for (const event of [editor.changed, editor.moved, editor.server.outdated]) {
    event.on(() => {
      bar.inert = true;
      soon();
    });
  }
  bar.addEventListener("keydown", ({ key, target }) => {
    const { nextElementSibling: next, previousElementSibling: previous } = target as HTMLElement;
    const wanted = /Arrow(Right|Down)/.test(key) ? next : /Arrow(Left|Up)/.test(key) && previous;
    if (wanted instanceof HTMLElement) wanted.focus();
  });
  const enter = () => {
    report(() => refresh(INVOKED));
    return true;
  };
  return keymap.of([{ key: "Mod-.", run: enter }]);
};
