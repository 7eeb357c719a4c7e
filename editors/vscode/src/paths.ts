// The debug protocol names a file by its path, or by its URI if it is on no disk.

import * as vscode from "vscode";

/** One letter is a drive. */
const SCHEME = /^[a-z][a-z\d+.-]+:/i;

export function pathOf(uri: vscode.Uri): string {
  return uri.scheme === "file" ? uri.fsPath : uri.toString();
}

export function uriOf(path: string): vscode.Uri {
  return SCHEME.test(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path);
}

/** Where a path leads from a folder. One from the root stays on the folder's file system. */
export function resolve(folder: vscode.Uri, path: string): vscode.Uri {
  const isFromRoot = /^([/\\]|[a-z]:)/i.test(path);
  if (SCHEME.test(path) || (isFromRoot && folder.scheme === "file")) return uriOf(path);
  if (folder.scheme === "file") return vscode.Uri.joinPath(folder, path);
  const start = isFromRoot ? folder.with({ path: "/" }) : folder;
  return vscode.Uri.joinPath(start, path.replaceAll("\\", "/"));
}
