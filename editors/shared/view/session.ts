// What the live view shows, and how the cursor, edits and the user's actions change that.

import type { Position, WorkspaceEdit } from "vscode-languageserver-protocol";
import type { Action, Focus, Format, Memory, Move, Reduction, Saved, Shown } from "./protocol";

/** The editor that the view stands beside. */
export interface Host {
  /** Where the cursor is, if it is in an open FMC file. */
  focus(): Focus | undefined;
  request<T>(method: string, params: object): Promise<T>;
  /** Applies an edit that was made for the text of a focus. If it cannot, it says why. */
  write(edit: WorkspaceEdit, madeFor: Focus): Promise<string | undefined>;
  reveal(uri: string, position: Position): Promise<void>;
  copy(text: string): Promise<void>;
  say(message: string): void;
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
  /** Work is done in order, since each move builds on the one before. */
  private queue = Promise.resolve();
  private refreshQueued = false;
  private edits = 0;

  constructor(
    private readonly host: Host,
    private readonly draw: (shown: Shown) => void,
  ) {}

  /** The cursor may have moved. */
  follow(): void {
    if (this.shown.pinned || this.refreshQueued) return;
    this.refreshQueued = true;
    this.enqueue(async () => {
      this.refreshQueued = false;
      const focus = this.host.focus();
      if (focus && !this.shown.pinned) await this.look(focus);
    });
  }

  /** Shows what was shown before the window was reloaded, if the text is still the same. */
  restore({ moves, pinned, ...focus }: Saved, textNow: Promise<string>): void {
    this.enqueue(async () => {
      if ((await textNow) !== focus.text) return;
      await this.look(focus);
      if (this.focus) await this.explore(this.focus, moves);
      this.show({ pinned });
    });
  }

  /** The server reads a closed file from the disk, where it may change unseen. */
  closed(uri: string): void {
    if (uri !== this.focus?.uri) return;
    this.edits++;
    this.show({ stale: true, problem: "Out of date: the file was closed." });
  }

  /** Any FMC file has changed: the one in view may import it. */
  outdate(): void {
    this.edits++;
    if (this.focus) this.show({ stale: true });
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
        return this.host.reveal(focus.uri, action.range.start);
    }
  }

  private async look(focus: Focus): Promise<void> {
    const { edits } = this;
    const [memory, fresh] = await Promise.all([
      this.host.request<Memory | null>("fmc/memory", {
        textDocument: { uri: focus.uri },
        position: focus.active,
      }),
      this.reduction(focus, []),
    ]);
    if (edits !== this.edits) return;

    // The steps taken stay for as long as the cursor is in the same term.
    const sameTerm =
      !this.shown.stale &&
      focus.uri === this.focus?.uri &&
      JSON.stringify(fresh?.range) === JSON.stringify(this.shown.reduction?.range);
    if (!sameTerm) this.moves = [];
    this.focus = focus;
    this.show({
      place: `${fileName(focus.uri)}:${focus.active.line + 1}`,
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

  private async write(focus: Focus): Promise<void> {
    const edit = this.shown.reduction?.edit;
    if (!edit) return;
    const problem = await this.host.write(edit, focus);
    if (problem) this.show({ problem });
    else this.host.say("Wrote the result");
  }

  private async copy(focus: Focus, format: Format): Promise<void> {
    const text = (await this.reduction(focus, this.moves, format))?.export;
    if (!text) return;
    await this.host.copy(text);
    this.host.say(`Copied the sequence as ${format === "latex" ? "LaTeX" : "text"}`);
  }

  private reduction(focus: Focus, moves: Move[], format?: Format): Promise<Reduction | null> {
    const [start, end] = [focus.anchor, focus.active].sort(
      (a, b) => a.line - b.line || a.character - b.character,
    );
    return this.host.request("fmc/reduction", {
      textDocument: { uri: focus.uri },
      range: { start, end },
      moves,
      export: format,
    });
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
    const { focus, moves, shown } = this;
    this.draw({ ...shown, ...(focus && { saved: { ...focus, moves, pinned: shown.pinned } }) });
  }
}

function fileName(uri: string): string {
  return decodeURIComponent(uri.replace(/[?#].*/, "").replace(/.*[/:]/, ""));
}
