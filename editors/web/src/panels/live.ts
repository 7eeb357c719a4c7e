// The live view, which the VS Code extension has too.

import { element } from "../../../shared/view/dom";
import { livePage } from "../../../shared/view/page";
import { type Host, Session } from "../../../shared/view/session";
import type { Editor } from "../editor/editor";
import { positionOf } from "../editor/positions";
import { say } from "../page/notices";
import { copy } from "../page/transfer";
import type { Panel } from "./tabs";

export function livePanel(editor: Editor): Panel {
  const host: Host = {
    focus() {
      if (!editor.path) return undefined;
      const { doc, selection } = editor.view.state;
      const anchor = positionOf(doc, selection.main.anchor);
      const active = positionOf(doc, selection.main.head);
      return { ...editor.document, text: String(editor.version), anchor, active };
    },
    request: (method, params) => editor.server.request(method, params),
    write(edit, { text }) {
      const isCurrent = text === String(editor.version);
      if (isCurrent) editor.apply(edit);
      return Promise.resolve(
        isCurrent ? undefined : "The text has changed, so nothing was edited.",
      );
    },
    reveal(uri, position) {
      editor.reveal(uri, position);
      return Promise.resolve();
    },
    copy,
    say,
  };
  const root = element("div", "");
  const draw = livePage(root, (action) => {
    session.act(action);
  });
  const session = new Session(host, draw);
  editor.changed.on(() => {
    session.outdate();
  });
  return {
    name: "Live view",
    root,
    refresh() {
      session.follow();
    },
  };
}
