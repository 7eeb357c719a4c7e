// The menu of files, and the line that says what the open one is.

import { type Child, element } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import type { Files } from "../work/files";
import { isReadOnly, nameOf } from "../work/paths";
import { button, byId } from "./controls";
import { notice } from "./notices";

export const WELCOME = "welcome.fmc";

const FOLDERS: Partial<Record<string, string>> = {
  "": "Examples",
  paper: "The paper's sections",
  sheet: "A problem sheet",
};
const FIRST = [WELCOME, "tour.fmc"];

export function menu(files: Files, editor: Editor): void {
  const select = byId("files") as HTMLSelectElement;
  select.addEventListener("change", () => {
    editor.open(select.value);
  });
  let drawn = "";
  const draw = () => {
    const { path } = editor;
    // Most changes are keys, which leave all this as it is.
    const state = [path, ...files.work.keys(), "", ...files.linked.keys(), "", ...files.unsaved];
    if (drawn === (drawn = state.join("\n"))) return;
    select.replaceChildren(...groups(files, path));
    select.value = path;
    byId("file").replaceChildren(element("p", "", ...status(files, editor)));
    document.title = `${nameOf(path)} – FMC playground`;
  };
  files.changed.on(draw);
  editor.opened.on(draw);
}

function groups(files: Files, open: string): HTMLElement[] {
  const members = new Map<string, string[]>([
    ["Your files", [...files.work.keys()].filter((path) => !files.examples.has(path)).sort()],
    ["From links", [...files.linked.keys()]],
    ["Read only", [open].filter(isReadOnly)],
    ["Start here", FIRST],
    ...Object.values(FOLDERS).map((title): [string, string[]] => [title ?? "", []]),
  ]);
  for (const path of [...files.examples.keys()].filter((it) => !FIRST.includes(it)).sort()) {
    const folder = /^(?!lib\/)(.*?)\//.exec(path)?.[1] ?? "";
    const title = FOLDERS[folder] ?? folder;
    members.set(title, [...(members.get(title) ?? []), path]);
  }
  const option = (path: string) => {
    const isEdited = files.examples.has(path) && files.work.has(path);
    const name = isReadOnly(path) ? nameOf(path) : path;
    return new Option(isEdited ? `${name} (edited)` : name, path);
  };
  return [...members]
    .filter(([, paths]) => paths.length > 0)
    .map(([label, paths]) =>
      Object.assign(element("optgroup", "", ...paths.map(option)), { label }),
    );
}

function status(files: Files, editor: Editor): Child[] {
  const { path } = editor;
  if (isReadOnly(path)) {
    const back = () => {
      editor.open(editor.previous);
    };
    return ["This file cannot be changed.", button(back, `Back to ${nameOf(editor.previous)}`)];
  }
  if (files.unsaved.has(path)) {
    const text = "Not saved: this browser's storage is full or switched off. Download the file.";
    return [element("strong", "refusal", text)];
  }
  if (files.linked.has(path)) return ["From a link. If you edit it, it is saved as your own."];
  if (!files.work.has(path)) return ["An example. Your changes will be saved."];

  const restore = () => {
    const copy = files.add(path.replace(/\.fmc$/, "-mine.fmc"), files.text(path) ?? "");
    files.remove(path);
    notice(`Your version is now \`${copy}\`, under Your files.`);
  };
  const remove = () => {
    const text = files.text(path) ?? "";
    const take = () => {
      editor.open(files.add(path, text));
    };
    editor.open(WELCOME);
    files.remove(path);
    notice(`\`${path}\` is deleted.`, { label: "Undo", take });
  };
  return files.examples.has(path)
    ? ["Your changes are saved in this browser.", button(restore, "Show the original")]
    : ["Saved in this browser.", button(remove, "Delete")];
}
