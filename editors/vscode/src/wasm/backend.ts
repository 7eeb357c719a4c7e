// The server and the debug adapter as WebAssembly, in either kind of host.

import * as vscode from "vscode";
import type { BaseLanguageClient, MessageTransports } from "vscode-languageclient";
import type { Spawn } from "../../../engine/messages";
import { type Backend, type ClientOptions, SCHEMES } from "../backend";
import { Adapter } from "./adapter";
import { connect } from "./connection";
import { READ_ONLY } from "./read-only";

/** The library has a class for each kind of host. */
type Client = new (
  id: string,
  name: string,
  connect: () => Promise<MessageTransports>,
  options: ClientOptions,
) => BaseLanguageClient;

let module: WebAssembly.Module | undefined;

export async function webAssembly(
  extension: vscode.Extension<unknown>,
  host: string,
  spawn: Spawn,
  Client: Client,
): Promise<Backend> {
  module ??= await compile(vscode.Uri.joinPath(extension.extensionUri, "engine", "fmc.wasm"));
  const engine = { module, spawn };
  return {
    version: `fmc ${(extension.packageJSON as { version: string }).version}`,
    place: `as WebAssembly in ${host}`,
    schemes() {
      const ofFolders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.scheme) ?? [];
      return [...new Set([...SCHEMES, READ_ONLY, "vscode-remote", ...ofFolders])];
    },
    client(options) {
      const transports = () => Promise.resolve(connect(engine, options.outputChannel));
      return new Client("fmc", "FMC", transports, options);
    },
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- VS Code only calls `dispose`.
    adapter: () => new vscode.DebugAdapterInlineImplementation(new Adapter(engine)),
  };
}

async function compile(file: vscode.Uri): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(new Uint8Array(await vscode.workspace.fs.readFile(file)));
  } catch (cause) {
    const message = `The FMC server could not be loaded (${String(cause)}). Install the extension again.`;
    throw new Error(message, { cause });
  }
}
