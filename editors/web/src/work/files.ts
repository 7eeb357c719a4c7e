// All files: the user's work, which lies over the examples and over what links have brought.

import { Signal } from "../signal";
import type { Program } from "./link";
import { importsOf, normalised } from "./paths";
import { onSavedElsewhere, save, savedPaths, savedText } from "./storage";

const LINK_FOLDER = /^link-\w{4}\//;

export class Files {
  /** The text of this path has changed, or the file has come or gone. */
  readonly changed = new Signal<string>();
  /** Two tabs changed one file, and the other's text is now at this path. */
  readonly forked = new Signal<string>();

  readonly examples = new Map<string, string>();
  readonly work = new Map<string, string>();
  /** Not saved until one in the same folder is edited, so that to follow links leaves no litter. */
  readonly linked = new Map<string, string>();
  /** The paths of work that the browser has refused to save. */
  readonly unsaved = new Set<string>();
  /** What this tab last knew to be saved. */
  private readonly saved = new Map<string, string | undefined>();

  constructor(examples: Record<string, string>) {
    for (const [path, text] of Object.entries(examples)) this.examples.set(path, normalised(text));
    for (const path of savedPaths()) this.load(path);
    onSavedElsewhere((path) => {
      if (!this.unsaved.has(path)) this.load(path);
    });
  }

  text(path: string): string | undefined {
    return this.work.get(path) ?? this.linked.get(path) ?? this.examples.get(path);
  }

  paths(): string[] {
    return [...this.examples.keys(), ...this.linked.keys(), ...this.work.keys()];
  }

  set(path: string, text: string): void {
    if (this.linked.has(path)) this.keepLink(path);
    this.store(path, text === this.examples.get(path) ? undefined : text);
  }

  /** An example gets its own text back. */
  remove(path: string): void {
    this.store(path, undefined);
  }

  /** Saves a text at the path wanted, or beside it if that is taken. Gives the path. */
  add(wanted: string, text: string): string {
    let path = wanted;
    for (let n = 2; (this.text(path) ?? savedText(path)) !== undefined; n++) {
      path = wanted.replace(/\.fmc$/, `-${n}.fmc`);
    }
    this.set(path, text);
    return path;
  }

  /** Gives a link's files a folder of their own, unless they are here already. Gives the path to open. */
  addLink({ open, files }: Program): string {
    const entries = Object.entries(files).map(([path, text]) => [path, normalised(text)] as const);
    const folders = new Set(this.paths().map((path) => LINK_FOLDER.exec(path)?.[0] ?? ""));
    const holdsAll = (at: string) => entries.every(([path, text]) => this.text(at + path) === text);
    let folder = [...folders].find(holdsAll);
    if (folder !== undefined) return folder + open;
    do folder = `link-${Math.random().toString(36).padEnd(6, "0").slice(2, 6)}/`;
    while (folders.has(folder));
    for (const [path, text] of entries) {
      this.linked.set(folder + path, text);
      this.changed.fire(folder + path);
    }
    return folder + open;
  }

  /** A file with all that it imports. Examples are among those, since a later release may change them. */
  program(open: string): Program {
    const texts = new Map<string, string>();
    const visit = (path: string) => {
      const text = this.text(path);
      if (text === undefined || texts.has(path)) return;
      texts.set(path, text);
      importsOf(path, text).forEach(visit);
    };
    visit(open);
    const folder = LINK_FOLDER.exec(open)?.[0] ?? "";
    const cut = [...texts.keys()].every((path) => path.startsWith(folder)) ? folder.length : 0;
    const files = Object.fromEntries([...texts].map(([path, text]) => [path.slice(cut), text]));
    return { open: open.slice(cut), files };
  }

  private keepLink(edited: string): void {
    const folder = LINK_FOLDER.exec(edited)?.[0] ?? "";
    for (const [path, text] of this.linked) {
      if (!path.startsWith(folder)) continue;
      this.linked.delete(path);
      if (path !== edited) this.store(path, text);
    }
  }

  private store(path: string, text: string | undefined): void {
    // A tab that was asleep has not heard what the others saved.
    const found = savedText(path);
    if (found !== undefined && found !== this.saved.get(path) && found !== text) {
      this.forked.fire(this.add(path, found));
    }
    const isSaved = save(path, text);
    this.saved.set(path, isSaved ? text : found);
    if (isSaved || text === undefined) this.unsaved.delete(path);
    else this.unsaved.add(path);
    this.hold(path, text);
  }

  private load(path: string): void {
    const text = savedText(path);
    this.saved.set(path, text);
    this.hold(path, text);
  }

  private hold(path: string, text: string | undefined): void {
    if (text === undefined) this.work.delete(path);
    else this.work.set(path, text);
    this.changed.fire(path);
  }
}
