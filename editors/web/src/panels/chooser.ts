// The choice of what to run: the entry of the file, or a definition that needs nothing from a caller.

import type { CodeLens } from "vscode-languageserver-protocol";
import { element } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";

export const NOTHING_TO_RUN =
  "There is nothing to run here. Write a `main`, or a definition that takes nothing from a stack.";

export class Chooser {
  readonly root: HTMLElement;
  private readonly select = document.createElement("select");
  /** What the user chose in this file. */
  private chosen?: string;

  constructor(
    private readonly editor: Editor,
    choose: () => void,
  ) {
    this.root = element("label", "chooser", "Program ", this.select);
    this.select.addEventListener("change", () => {
      this.chosen = this.select.value;
      choose();
    });
    editor.opened.on(() => (this.chosen = undefined));
  }

  /** The name to run, `null` for a bare term, or nothing if there is none. */
  async current(): Promise<string | null | undefined> {
    const params = { textDocument: this.editor.document };
    const lenses = await this.editor.server.request<CodeLens[]>("textDocument/codeLens", params);
    const runs = lenses.filter(({ command }) => command?.command === "fmc.evaluate");
    const names = runs.map(({ command }) => (command?.arguments?.[1] as string | null) ?? "");
    const name = [this.chosen, "main", "", names[0]].find((it) => names.includes(it ?? " "));
    this.select.replaceChildren(
      ...names.map((it) => new Option(it || "the term", it, false, it === name)),
    );
    this.root.hidden = names.length === 0;
    return name === "" ? null : name;
  }
}
