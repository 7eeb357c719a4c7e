// The server's requests for the live view, and the messages between its session and its page.

import type { Position, Range, WorkspaceEdit } from "vscode-languageserver-protocol";

/** The answer to `fmc/memory`. */
export interface Memory {
  definition: string | null;
  step: { text: string; range: Range } | null;
  /** Null where no run can get. */
  stacks: Stack[] | null;
  base: string | null;
  choices: { choice: string; caught: boolean }[];
  cases: { text: string; range: Range }[];
}

/** Each list has its top last. */
export interface Stack {
  location: string;
  kept: string[];
  pushed: string[];
  popped: string[];
}

/** The index of a redex, or all steps to the normal form. */
export type Move = number | "normalise";

export type Format = "text" | "latex";

/** The answer to `fmc/reduction`. */
export interface Reduction {
  range: Range;
  history: { term: string; rule: string }[];
  term: string;
  redexes: Redex[];
  note: string | null;
  edit: WorkspaceEdit | null;
  export: string | null;
}

/** Its offsets count the code points of the term. */
export interface Redex {
  rule: string;
  text: string;
  start: number;
  end: number;
  mark: number;
}

/** All that the page draws. */
export interface Shown {
  /** The file and line; empty until there is one. */
  place: string;
  pinned: boolean;
  stale: boolean;
  problem: string | null;
  memory: Memory | null;
  reduction: Reduction | null;
  /** The page keeps this for when the window is reloaded. */
  saved?: Saved;
}

/** Where in which text the view looks. */
export interface Focus {
  uri: string;
  /** Stands for the text, so that a change can be noticed. */
  text: string;
  anchor: Position;
  active: Position;
}

/** What it takes to show the same again. */
export interface Saved extends Focus {
  moves: Move[];
  pinned: boolean;
}

/** What the user can do on the page. */
export type Action =
  | { do: "load" | "pin" | "back" | "reset" | "write" }
  | { do: "move"; move: Move }
  | { do: "copy"; format: Format }
  | { do: "reveal"; range: Range };
