// Files in and out: new ones, those of the user's disk, and links.

import { hint } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import type { Files } from "../work/files";
import { fragmentOf, programOf } from "../work/link";
import { isReadOnly, nameOf, normalised, validName } from "../work/paths";
import { byId, messageOf, onPress } from "./controls";
import { askName, dialog, field, form } from "./dialog";
import { notice, say } from "./notices";

/** In bytes. */
const LARGEST_FILE = 2_000_000;

export function transfer(files: Files, editor: Editor): void {
  onPress(byId("new"), () => {
    const create = (name: string) => {
      editor.open(files.add(validName(name), ""));
    };
    askName("New file", "untitled", create, () => {
      editor.view.focus();
    });
  });

  const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  picker.addEventListener("change", () => {
    const picked = [...(picker.files ?? [])];
    // Else the same file could not be picked twice.
    picker.value = "";
    void upload(picked, files, editor);
  });
  onPress(byId("open"), () => {
    picker.click();
  });
  const drop = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") void upload([...event.dataTransfer.files], files, editor);
  };
  window.addEventListener("dragover", drop, true);
  window.addEventListener("drop", drop, true);

  onPress(byId("download"), () => {
    const href = URL.createObjectURL(new Blob([editor.view.state.doc.toString()]));
    Object.assign(document.createElement("a"), { href, download: nameOf(editor.path) }).click();
    setTimeout(() => {
      URL.revokeObjectURL(href);
    }, 60_000);
  });
  onPress(byId("share"), () => share(files, editor));
}

async function upload(picked: File[], files: Files, editor: Editor): Promise<void> {
  for (const file of picked) {
    try {
      const [wanted, text] = [validName(file.name), await textOf(file)];
      const path = files.text(wanted) === text ? wanted : files.add(wanted, text);
      if (path !== wanted) say(`There is a \`${wanted}\` already, so this one is \`${path}\`.`);
      editor.open(path);
    } catch (error) {
      notice(`\`${file.name}\` was not opened: ${messageOf(error)}`);
    }
  }
}

async function textOf(file: File): Promise<string> {
  if (file.size > LARGEST_FILE) throw new Error("it is over 2 MB.");
  const bytes = await file.arrayBuffer();
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return normalised(text);
  } catch {
    // To guess the encoding could garble it.
  }
  throw new Error("it is not UTF-8 text. Save it as UTF-8, and open it again.");
}

async function share(files: Files, editor: Editor): Promise<void> {
  if (isReadOnly(editor.path)) throw new Error("Every playground has this file already.");
  const program = files.program(editor.path);
  history.replaceState(null, "", await fragmentOf(program));
  const link = field("Link", location.href);
  link.readOnly = true;
  const copyLink = async () => {
    await copy(link.value);
    close();
    say("Copied the link");
  };
  const imports = Object.keys(program.files).length > 1 ? " and the files that it imports" : "";
  const about = `The link holds this file${imports}. Later changes are not in it.`;
  const close = dialog("Share", hint(about), form(link, "Copy", copyLink));
}

export async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    throw new Error("This browser does not let the page copy. Select the text, and copy that.");
  }
}

/** The path of the program in the page's address, if it has one. */
export async function linkedPath(files: Files): Promise<string | undefined> {
  if (!location.hash) return undefined;
  try {
    return files.addLink(await programOf(location.hash));
  } catch (error) {
    notice(messageOf(error));
    return undefined;
  }
}

/** The address names a program only for as long as that is what the page shows. */
export function leaveLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
