// Keeps the engine's copies of the stored files up to date: the sources in the workspace, those beside
// an open document that is outside it, and whatever else is imported.
//
// It lists the folders itself, since a virtual file system need not offer a search.

import ignore, { type Ignore } from "ignore";
import * as vscode from "vscode";
import { READ_ONLY } from "./read-only";

const { fs } = vscode.workspace;
/** Of two rules that match, the later counts. */
const IGNORE_FILES = [".gitignore", ".ignore"];
/** A search looks at no more entries than this. */
const MAX_ENTRIES = 100_000;

/** The rules of an ignore file, and the path of its folder with a slash at the end. */
interface Rules {
  folder: string;
  patterns: Ignore;
}

interface Folder {
  uri: vscode.Uri;
  /** The rules from above it. It has none if its subfolders are not searched. */
  outer?: Rules[];
  /** What the last look found in it. */
  sources: Set<string>;
  folders: Set<string>;
}

/** The text that the editor would show. A pipe is no file, and to read it might never end. */
export async function read(uri: vscode.Uri): Promise<string | null> {
  try {
    if (!((await fs.stat(uri)).type & vscode.FileType.File)) return null;
    return await vscode.workspace.decode(await fs.readFile(uri), { uri });
  } catch {
    return null;
  }
}

export class Mirror {
  /** All of these are by URI. */
  private readonly folders = new Map<string, Folder>();
  private readonly wanted = new Set<string>();
  private readonly stamps = new Map<string, string>();
  private readonly watchers = new Map<string, vscode.Disposable>();
  /** The latest work on each file and folder, so that an old answer never replaces a newer one. */
  private readonly turns = new Map<string, Promise<void>>();
  /** The folders whose next look has yet to begin. */
  private readonly stale = new Set<string>();
  private readonly listeners: vscode.Disposable;
  private isDisposed = false;

  constructor(private readonly send: (uri: string, text: string | null) => void) {
    const { workspace } = vscode;
    const changed = this.changed.bind(this);
    this.listeners = vscode.Disposable.from(
      this.watch("**"),
      workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
      workspace.onDidOpenTextDocument((document) => this.lookBeside(document)),
      // A virtual file system need not have a watcher either.
      workspace.onDidSaveTextDocument(({ uri }) => {
        changed(uri);
      }),
      ...[workspace.onDidCreateFiles, workspace.onDidDeleteFiles].map((event) =>
        event(({ files }) => {
          files.forEach(changed);
        }),
      ),
      workspace.onDidRenameFiles(({ files }) => {
        files.flatMap(({ oldUri, newUri }) => [oldUri, newUri]).forEach(changed);
      }),
    );
  }

  /** Looks at everything again. */
  async refresh(): Promise<void> {
    const search = { left: MAX_ENTRIES, isThorough: true };
    const roots = vscode.workspace.workspaceFolders ?? [];
    await Promise.all([
      ...roots.map(({ uri }) => this.look(uri, [], search)),
      ...vscode.workspace.textDocuments.map((document) => this.lookBeside(document)),
      ...[...this.wanted].map((uri) => this.update(uri)),
    ]);
  }

  want(uri: vscode.Uri): void {
    this.wanted.add(uri.toString());
    this.watchFolder(parent(uri));
    void this.update(uri.toString());
  }

  dispose(): void {
    this.isDisposed = true;
    vscode.Disposable.from(this.listeners, ...this.watchers.values()).dispose();
  }

  private watch(pattern: vscode.GlobPattern): vscode.Disposable {
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) {
      event(this.changed.bind(this));
    }
    return watcher;
  }

  private watchFolder(folder: vscode.Uri): void {
    const key = folder.toString();
    if (this.watchers.has(key) || vscode.workspace.getWorkspaceFolder(folder)) return;
    this.watchers.set(key, this.watch(new vscode.RelativePattern(folder, "*")));
  }

  private changed(uri: vscode.Uri): void {
    const key = uri.toString();
    // A file can change and keep its stamp.
    if (this.stamps.has(key)) {
      this.stamps.set(key, "");
      void this.update(key);
    }
    // A folder is reported without what is in it.
    const itself = this.folders.get(key);
    if (itself) void this.look(uri, itself.outer, { left: MAX_ENTRIES, isThorough: true });
    for (const file of this.wanted) if (`${file}/`.startsWith(`${key}/`)) void this.update(file);

    // It may have come with new folders around it.
    let around = parent(uri);
    while (
      !this.folders.has(around.toString()) &&
      parent(around).path.length < around.path.length
    ) {
      around = parent(around);
    }
    const folder = this.folders.get(around.toString());
    const isThorough = IGNORE_FILES.some((name) => uri.path.endsWith(`/${name}`));
    if (!folder || (this.stale.has(around.toString()) && !isThorough)) return;
    if (around.path !== parent(uri).path && !isSource(uri.path)) return;
    this.stale.add(around.toString());
    void this.look(folder.uri, folder.outer, { left: MAX_ENTRIES, isThorough });
  }

  private async lookBeside({ uri, languageId, isUntitled }: vscode.TextDocument): Promise<void> {
    const isStored = !isUntitled && !uri.query && uri.scheme !== READ_ONLY;
    if (languageId !== "fmc" || !isStored || vscode.workspace.getWorkspaceFolder(uri)) return;
    this.watchFolder(parent(uri));
    await this.look(parent(uri), undefined, { left: MAX_ENTRIES, isThorough: true });
  }

  /** Goes on to the entries that are new, or if it is thorough to all. */
  private look(
    uri: vscode.Uri,
    outer: Rules[] | undefined,
    search: { left: number; isThorough: boolean },
  ): Promise<void> {
    const key = uri.toString();
    return this.inTurn(`${key}/`, async () => {
      this.stale.delete(key);
      if (search.left <= 0) return;
      const entries = await fs.readDirectory(uri).then(undefined, () => []);
      search.left -= entries.length;
      const rules = [...(outer ?? []), ...(await rulesIn(uri, entries))];
      const old = this.folders.get(key);
      const found: Folder = { uri, outer, sources: new Set(), folders: new Set() };
      this.folders.set(key, found);

      const work = [];
      for (const [name, type] of entries) {
        const entry = vscode.Uri.joinPath(uri, name);
        // A link to a folder has another type, and is left out.
        const isFolder = type === vscode.FileType.Directory;
        if (!(isFolder ? outer : isSource(name)) || isIgnored(entry, isFolder, rules)) continue;
        const kind = isFolder ? "folders" : "sources";
        found[kind].add(entry.toString());
        if (!search.isThorough && old?.[kind].has(entry.toString())) continue;
        work.push(isFolder ? this.look(entry, rules, search) : this.update(entry.toString()));
      }
      await Promise.all([...work, this.forget(old, found)]);
    });
  }

  /** Drops what a folder held and does not hold now. */
  private async forget(old?: Folder, now?: Folder): Promise<void> {
    const work = [];
    for (const file of old?.sources ?? []) {
      if (!now?.sources.has(file)) work.push(this.update(file));
    }
    for (const key of old?.folders ?? []) {
      if (now?.folders.has(key)) continue;
      const inner = this.folders.get(key);
      this.folders.delete(key);
      work.push(this.forget(inner));
    }
    await Promise.all(work);
  }

  /** Sends a file again if it has changed. */
  update(key: string): Promise<void> {
    const uri = vscode.Uri.parse(key);
    return this.inTurn(key, async () => {
      const beside = this.folders.get(parent(uri).toString())?.sources;
      const isKept = this.wanted.has(key) || beside?.has(key);
      const stat = isKept ? await fs.stat(uri).then(undefined, () => undefined) : undefined;
      const stamp = stat && `${stat.mtime} ${stat.size}`;
      if (stamp === this.stamps.get(key)) return;
      if (stamp) this.stamps.set(key, stamp);
      else this.stamps.delete(key);
      const text = stamp ? await read(uri) : null;
      if (!this.isDisposed) this.send(key, text);
    });
  }

  private inTurn(key: string, work: () => Promise<void>): Promise<void> {
    if (this.isDisposed) return Promise.resolve();
    const turn = (this.turns.get(key) ?? Promise.resolve()).then(work).finally(() => {
      if (this.turns.get(key) === turn) this.turns.delete(key);
    });
    this.turns.set(key, turn);
    return turn;
  }
}

function parent(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(uri, "..");
}

function isSource(name: string): boolean {
  return /\.fmc$/i.test(name);
}

async function rulesIn(folder: vscode.Uri, entries: [string, vscode.FileType][]): Promise<Rules[]> {
  const names = IGNORE_FILES.filter((name) => entries.some(([entry]) => entry === name));
  const texts = await Promise.all(names.map((name) => read(vscode.Uri.joinPath(folder, name))));
  return texts.map((text) => ({
    folder: folder.path.replace(/\/?$/, "/"),
    patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text ?? ""),
  }));
}

function isIgnored({ path }: vscode.Uri, isFolder: boolean, rules: Rules[]): boolean {
  if (/\/\.[^/]*$/.test(path)) return true;
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(path.slice(folder.length) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}
