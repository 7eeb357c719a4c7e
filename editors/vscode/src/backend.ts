// The server and the debug adapter, as a program or as WebAssembly.

import type * as vscode from "vscode";
import type { BaseLanguageClient, LanguageClientOptions } from "vscode-languageclient";

/** Not every scheme is served: the old side of a diff should get no diagnostics. */
export const SCHEMES = ["file", "untitled"];

export type ClientOptions = LanguageClientOptions & { outputChannel: vscode.LogOutputChannel };

export interface Backend {
  /** As `fmc --version` prints it. */
  version: string;
  /** Ends the sentence "It is running". */
  place: string;
  /** The schemes of the documents that it serves. */
  schemes(): string[];
  client(options: ClientOptions): BaseLanguageClient;
  adapter(): vscode.DebugAdapterDescriptor;
}

/** It throws an error that tells the user what to do. */
export type FindBackend = () => Promise<Backend>;
