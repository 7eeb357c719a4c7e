// Help while typing: completions, and the parameters of the call at the cursor.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionSource,
  insertCompletionText,
  moveCompletionSelection,
  selectedCompletion,
  snippet,
} from "@codemirror/autocomplete";
import { StateEffect, StateField } from "@codemirror/state";
import { type Command, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import type {
  CompletionItem,
  CompletionList,
  MarkupContent,
  SignatureHelp,
  TextEdit,
} from "vscode-languageserver-protocol";
import { element } from "../../../shared/view/dom";
import { markdown } from "../page/markdown";
import { debounced } from "../signal";
import type { Feature } from "./editor";
import { offsetOf } from "./positions";

export const completion: Feature = (editor) => {
  const source: CompletionSource = async ({ state, pos, explicit }) => {
    const last = state.sliceDoc(Math.max(pos - 1, 0), pos);
    const params = editor.at(pos);
    const { completionProvider } = (await editor.server.ready).capabilities;
    const isTrigger = !explicit && !!completionProvider?.triggerCharacters?.includes(last);
    if (!explicit && !isTrigger && !/[\p{L}_#]/u.test(last)) return null;
    const context = isTrigger ? { triggerKind: 2, triggerCharacter: last } : { triggerKind: 1 };
    const list = await editor.peek<CompletionList>("textDocument/completion", {
      ...params,
      context,
    });
    const edit = list?.items[0]?.textEdit as TextEdit | undefined;
    if (!list || !edit) return null;
    const [from, to] = [offsetOf(state.doc, edit.range.start), offsetOf(state.doc, edit.range.end)];
    // The server has filtered and ordered them.
    return { from, to, options: list.items.map(option), filter: false };
  };
  return [
    // With nothing selected, Enter starts a new line and inserts no word that nobody chose.
    autocompletion({ override: [source], selectOnOpen: false, icons: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: acceptFirst }]),
  ];
};

const acceptFirst: Command = (view) => {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
};

function option(item: CompletionItem): Completion {
  const text = item.textEdit?.newText ?? item.label;
  const about = (item.documentation as MarkupContent | undefined)?.value;
  const insert: Completion["apply"] = (view, _, from, to) => {
    view.dispatch(insertCompletionText(view.state, text, from, to));
  };
  return {
    label: item.label,
    detail: item.detail,
    info: about ? () => markdown(about) : undefined,
    apply: item.insertTextFormat === 2 ? snippet(template(text)) : insert,
  };
}

/** A snippet of the protocol as one of CodeMirror, which has braces in every field and sorts 0 first. */
function template(text: string): string {
  return text.replace(/\\([\\$])|\$(\d+)/g, (_, escaped?: string, field?: string) =>
    field === undefined ? (escaped ?? "") : `\${${field === "0" ? 99 : field}}`,
  );
}

export const signatureHelp: Feature = (editor) => {
  const set = StateEffect.define<Tooltip | null>();
  const field = StateField.define<Tooltip | null>({
    create: () => null,
    update(old, { effects, changes }) {
      const next = effects.find((effect) => effect.is(set));
      return next ? next.value : old && { ...old, pos: changes.mapPos(old.pos) };
    },
    provide: (field) => showTooltip.from(field),
  });
  const { view } = editor;
  const refresh = debounced(50, async () => {
    const pos = view.state.selection.main.from;
    const isOpening = /[(,] ?$/.test(view.state.sliceDoc(Math.max(pos - 2, 0), pos));
    if (!isOpening && !view.state.field(field)) return;
    const help = await editor.peek<SignatureHelp | null>("textDocument/signatureHelp", editor.at());
    if (help !== undefined) view.dispatch({ effects: set.of(help && signature(help, pos)) });
  });
  editor.edited.on(refresh);
  editor.moved.on(() => {
    if (view.state.field(field)) refresh();
  });
  const close = () => {
    view.dispatch({ effects: set.of(null) });
    return false;
  };
  return [field, keymap.of([{ key: "Escape", run: close }])];
};

function signature({ signatures: [first], activeParameter }: SignatureHelp, pos: number): Tooltip {
  const label = first?.label ?? "";
  const active = first?.parameters?.[first.activeParameter ?? activeParameter ?? 0]?.label;
  const [from, to] = Array.isArray(active) ? active : [0, 0];
  const parts = [label.slice(0, from), element("u", "", label.slice(from, to)), label.slice(to)];
  const dom = element("code", "signature", ...parts);
  return { pos, above: true, create: () => ({ dom }) };
}
