// The editor, with one file open. It keeps that file, the saved work and the server in step.

import { isolateHistory } from "@codemirror/commands";
import { Annotation, ChangeSet, EditorState, type Extension, Text } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import type { Position, WorkspaceEdit } from "vscode-languageserver-protocol";
import type { Server } from "../server";
import { Signal } from "../signal";
import type { Files } from "../work/files";
import { isReadOnly, pathOf, uriOf } from "../work/paths";
import { changesOf, difference, offsetOf, positionOf } from "./positions";

export type Feature = (editor: Editor) => Extension;

/** Marks a change that the files have already, such as one from another tab. */
const known = Annotation.define<true>();

export class Editor {
  readonly view: EditorView;
  readonly opened = new Signal();
  readonly edited = new Signal();
  readonly moved = new Signal();
  /** The text, or one that it may import, is another now. */
  readonly changed = new Signal();
  path = "";
  /** The last file before this one that was not read-only. */
  previous = "";
  /** Of the text that the server was sent last. */
  version = 0;

  private readonly extensions: Extension;
  /** The files that were open before, for their cursors and what can be undone in them. */
  private readonly states = new Map<string, EditorState>();

  constructor(
    readonly server: Server,
    private readonly files: Files,
    parent: HTMLElement,
    features: Feature[],
  ) {
    this.view = new EditorView({ parent });
    this.extensions = [
      features.map((feature) => feature(this)),
      EditorView.updateListener.of(this.update.bind(this)),
    ];
    this.store(...files.paths());
    files.changed.on(this.catchUp.bind(this));
  }

  get document(): { uri: string } {
    return { uri: uriOf(this.path) };
  }

  open(path: string): void {
    if (path === this.path) return;
    if (this.path) {
      this.states.set(this.path, this.view.state);
      if (!isReadOnly(this.path)) this.previous = this.path;
      this.store(this.path);
      this.server.notify("textDocument/didClose", { textDocument: this.document });
    }
    this.path = path;
    const text = this.files.text(path) ?? this.server.shown.get(path) ?? "";
    const textDocument = { ...this.document, languageId: "fmc", version: ++this.version, text };
    this.server.notify("textDocument/didOpen", { textDocument });

    const extensions = [this.extensions, EditorState.readOnly.of(isReadOnly(path))];
    const state = this.states.get(path) ?? EditorState.create({ doc: text, extensions });
    this.view.setState(state);
    this.view.dispatch({ scrollIntoView: true });
    this.showText(text);
    this.opened.fire();
    this.changed.fire();
  }

  /** Tells the engine of texts. It needs that of the open file only to run it. */
  store(...paths: string[]): void {
    const stored = paths.filter((path) => !isReadOnly(path));
    const entries = stored.map((path) => [uriOf(path), this.files.text(path) ?? null] as const);
    this.server.send({ files: Object.fromEntries(entries) });
  }

  /** The parameters of a request about an offset, or about the cursor. */
  at(offset = this.view.state.selection.main.head): { textDocument: object; position: Position } {
    return { textDocument: this.document, position: positionOf(this.view.state.doc, offset) };
  }

  /** The answer to a request, or nothing if the text has changed by the time that it comes. */
  async ask<T>(method: string, params: object): Promise<T | undefined> {
    const { version } = this;
    try {
      const answer = await this.server.request<T>(method, params);
      return version === this.version ? answer : undefined;
    } catch (error) {
      if (version === this.version) throw error;
      return undefined;
    }
  }

  /** As `ask`, for what the user did not ask for, and so need not hear the failure of. */
  peek<T>(method: string, params: object): Promise<T | undefined> {
    return this.ask<T>(method, params).catch(() => undefined);
  }

  apply({ changes = {} }: WorkspaceEdit): void {
    const all = Object.entries(changes).map(([uri, edits]) => [pathOf(uri), edits] as const);
    if (all.some(([path]) => isReadOnly(path))) throw new Error("This file cannot be changed.");
    for (const [path, edits] of all) {
      if (path === this.path) {
        this.view.dispatch({
          changes: changesOf(this.view.state.doc, edits),
          annotations: isolateHistory.of("full"),
        });
      } else {
        const doc = Text.of((this.files.text(path) ?? "").split("\n"));
        this.files.set(path, ChangeSet.of(changesOf(doc, edits), doc.length).apply(doc).toString());
      }
    }
  }

  reveal(uri: string, position: Position): void {
    this.open(pathOf(uri));
    const anchor = offsetOf(this.view.state.doc, position);
    const effects = EditorView.scrollIntoView(anchor, { yMargin: 80 });
    this.view.dispatch({ selection: { anchor }, effects });
    this.view.focus();
  }

  private update({ docChanged, selectionSet, state, transactions }: ViewUpdate): void {
    if (docChanged) {
      const text = state.doc.toString();
      this.server.notify("textDocument/didChange", {
        textDocument: { ...this.document, version: ++this.version },
        contentChanges: [{ text }],
      });
      if (!transactions.every((it) => it.annotation(known))) {
        this.files.set(this.path, text);
        this.edited.fire();
      }
      this.changed.fire();
    }
    if (selectionSet) this.moved.fire();
  }

  private catchUp(path: string): void {
    const text = this.files.text(path);
    if (path !== this.path) {
      this.store(path);
      this.changed.fire();
    } else if (text === undefined) {
      // Another tab has deleted it, but here it is still in use.
      this.files.set(path, this.view.state.doc.toString());
    } else {
      this.showText(text);
    }
  }

  private showText(text: string): void {
    const old = this.view.state.doc.toString();
    if (old === text) return;
    this.view.dispatch({ changes: difference(old, text), annotations: known.of(true) });
  }
}
