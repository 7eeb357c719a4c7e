// What the live view shows, and how the cursor, edits and the user's actions change that.

import * as path from "node:path";
import * as vscode from "vscode";
import type { LanguageClient, Range } from "vscode-languageclient/node";
import { applyEdit, digest } from "../edits";
import { say } from "../rewrite";
import type { Server } from "../server";
import type { Action, Format, Memory, Move, Reduction, Saved, Shown } from "./protocol";

/** Where in which text the view looks. */
interface Focus {
  document: vscode.TextDocument;
  /** The digest of its text. */
  text: string;
  selection: vscode.Selection;
}

export class Session {
  private focus: Focus | undefined;
  private moves: Move[] = [];
  private shown: Shown = {
    place: "",
    pinned: false,
    stale: false,
    problem: null,
    memory: null,
    reduction: null,
  };
  /** The FMC editor that had the cursor last. */
  private editor: vscode.TextEditor | undefined;
  /** Work is done in order, since each move builds on the one before. */
  private queue = Promise.resolve();
  private refreshQueued = false;
  private edits = 0;

  constructor(
    private readonly server: Server,
    private readonly draw: (shown: Shown) => void,
  ) {}

  follow(editor = this.editor): void {
    if (editor?.document.languageId !== "fmc") return;
    this.editor = editor;
    if (this.shown.pinned || this.refreshQueued) return;
    this.refreshQueued = true;
    this.enqueue(async () => {
      this.refreshQueued = false;
      if (this.editor && !this.shown.pinned)
        await this.look(this.editor.document, this.editor.selection);
    });
  }

  /** Shows what was shown before the window was reloaded, if the text is still the same. */
  restore({ uri, anchor, active, text, moves, pinned }: Saved): void {
    this.enqueue(async () => {
      await this.server.client();
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      if (digest(document.getText()) !== text) return;
      const selection = new vscode.Selection(
        anchor.line,
        anchor.character,
        active.line,
        active.character,
      );
      await this.look(document, selection);
      if (this.focus) await this.explore(this.focus, moves);
      this.show({ pinned });
    });
  }

  /** The server reads a closed file from the disk, where it may change unseen. */
  closed(document: vscode.TextDocument): void {
    if (document !== this.focus?.document) return;
    this.edits++;
    this.show({ stale: true, problem: "Out of date: the file was closed." });
  }

  /** Any FMC file has changed: the one in view may import it. */
  textChanged(): void {
    this.edits++;
    if (this.focus) this.show({ stale: true });
    this.follow();
  }

  act(action: Action): void {
    if (action.do === "load") {
      this.show({});
    } else if (action.do === "pin") {
      this.show({ pinned: !this.shown.pinned });
      this.follow();
    } else {
      this.enqueue(() => this.perform(action));
    }
  }

  private async perform(action: Action): Promise<void> {
    const { focus } = this;
    if (!focus || this.shown.stale) return;
    switch (action.do) {
      case "move":
        // A key can be pressed again before the page has lost its button.
        if (action.move !== "normalise" && !this.shown.reduction?.redexes[action.move]) return;
        return this.explore(focus, [...this.moves, action.move]);
      case "back":
        return this.explore(focus, this.moves.slice(0, -1));
      case "reset":
        return this.explore(focus, []);
      case "write":
        return this.write(focus);
      case "copy":
        return this.copy(focus, action.format);
      case "reveal":
        return this.reveal(focus, action.range);
    }
  }

  private async look(document: vscode.TextDocument, selection: vscode.Selection): Promise<void> {
    if (document.isClosed) return;
    const focus = { document, selection, text: digest(document.getText()) };
    const { edits } = this;
    const client = this.client();
    const [memory, fresh] = await Promise.all([
      client.sendRequest<Memory | null>("fmc/memory", {
        textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
        position: client.code2ProtocolConverter.asPosition(selection.active),
      }),
      this.reduction(focus, []),
    ]);
    if (edits !== this.edits) return;

    // The steps taken stay for as long as the cursor is in the same term.
    const sameTerm =
      !this.shown.stale &&
      document === this.focus?.document &&
      JSON.stringify(fresh?.range) === JSON.stringify(this.shown.reduction?.range);
    if (!sameTerm) this.moves = [];
    this.focus = focus;
    this.show({
      place: `${path.basename(document.fileName)}:${selection.active.line + 1}`,
      stale: false,
      problem: null,
      memory,
      reduction: sameTerm ? this.shown.reduction : fresh,
    });
  }

  private async explore(focus: Focus, moves: Move[]): Promise<void> {
    const reduction = await this.reduction(focus, moves);
    // A move that takes no step would make "back" seem to do nothing.
    if (reduction?.history.length !== this.shown.reduction?.history.length) this.moves = moves;
    if (!this.shown.stale) this.show({ reduction, problem: null });
  }

  private async write({ document, text }: Focus): Promise<void> {
    const edit = this.shown.reduction?.edit;
    if (!edit) return;
    const problem = await applyEdit(this.client(), edit, document, text);
    if (problem) this.show({ problem });
    else say("Wrote the result");
  }

  private async copy(focus: Focus, format: Format): Promise<void> {
    const text = (await this.reduction(focus, this.moves, format))?.export;
    if (!text) return;
    await vscode.env.clipboard.writeText(text);
    say(`Copied the sequence as ${format === "latex" ? "LaTeX" : "text"}`);
  }

  private async reveal({ document }: Focus, range: Range): Promise<void> {
    const { start } = this.client().protocol2CodeConverter.asRange(range);
    await vscode.window.showTextDocument(document, {
      viewColumn: this.editor?.viewColumn,
      selection: new vscode.Range(start, start),
    });
  }

  private reduction(focus: Focus, moves: Move[], format?: Format): Promise<Reduction | null> {
    const client = this.client();
    return client.sendRequest("fmc/reduction", {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(focus.document),
      range: client.code2ProtocolConverter.asRange(focus.selection),
      moves,
      export: format,
    });
  }

  private client(): LanguageClient {
    const client = this.server.running();
    if (!client) throw new Error("The FMC server is not running.");
    return client;
  }

  private enqueue(work: () => Promise<void>): void {
    this.queue = this.queue.then(async () => {
      const { edits } = this;
      try {
        await work();
      } catch (error) {
        // The server drops a request that an edit overtakes, and the edit brings a new one.
        if (edits !== this.edits) return;
        this.show({ problem: error instanceof Error ? error.message : String(error) });
      }
    });
  }

  private show(change: Partial<Shown>): void {
    this.shown = { ...this.shown, ...change };
    this.draw({ ...this.shown, ...(this.focus && { saved: this.saved(this.focus) }) });
  }

  private saved({ document, selection, text }: Focus): Saved {
    const plain = ({ line, character }: vscode.Position) => ({ line, character });
    const [anchor, active] = [plain(selection.anchor), plain(selection.active)];
    const { moves, shown } = this;
    return { uri: document.uri.toString(), anchor, active, text, moves, pinned: shown.pinned };
  }
}
