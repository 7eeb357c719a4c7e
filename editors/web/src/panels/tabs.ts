// The views beside the text. One shows at a time, and only that one asks the engine for anything.

import { element } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import { button } from "../page/controls";
import { debounced } from "../signal";

export interface Panel {
  readonly name: string;
  readonly root: HTMLElement;
  /** The text or the cursor may be another than when it last drew. */
  refresh(hasTextChanged: boolean): void;
  hide?(): void;
}

export class Tabs {
  private readonly tabs = new Map<Panel, HTMLElement>();
  private current?: Panel;
  /** The panels that have drawn since the text last changed. */
  private readonly fresh = new Set<Panel>();

  constructor(editor: Editor, parent: HTMLElement, panels: Panel[]) {
    for (const [index, panel] of panels.entries()) {
      const tab = button(this.show.bind(this, panel), panel.name);
      tab.role = "tab";
      tab.addEventListener("keydown", ({ key }) => {
        const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
        const next = panels.at((index + step) % panels.length);
        if (step === 0 || !next) return;
        this.show(next);
        this.tabs.get(next)?.focus();
      });
      Object.assign(panel.root, { role: "tabpanel", ariaLabel: panel.name, tabIndex: 0 });
      this.tabs.set(panel, tab);
    }
    const list = element("div", "", ...this.tabs.values());
    list.role = "tablist";
    parent.append(list, ...panels.map(({ root }) => root));
    if (panels[0]) this.show(panels[0]);

    const soon = debounced(120, this.refresh.bind(this));
    editor.moved.on(soon);
    editor.changed.on(() => {
      this.fresh.clear();
      soon();
    });
  }

  show(panel: Panel): void {
    if (panel === this.current) return;
    this.current?.hide?.();
    this.current = panel;
    for (const [each, tab] of this.tabs) {
      each.root.hidden = each !== panel;
      Object.assign(tab, {
        ariaSelected: String(each === panel),
        tabIndex: each === panel ? 0 : -1,
      });
    }
    this.refresh();
  }

  focus(): void {
    this.current?.root.focus();
  }

  private refresh(): void {
    if (!this.current) return;
    const hasTextChanged = !this.fresh.has(this.current);
    this.fresh.add(this.current);
    this.current.refresh(hasTextChanged);
  }
}
