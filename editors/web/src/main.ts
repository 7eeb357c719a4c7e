// Puts the playground together.

import { actionBar } from "./editor/actions";
import { colours, hints } from "./editor/annotations";
import { basics } from "./editor/basics";
import { commands } from "./editor/commands";
import { completion, signatureHelp } from "./editor/completion";
import { Editor } from "./editor/editor";
import { hover } from "./editor/hover";
import { problems } from "./editor/problems";
import { subterm } from "./editor/subterm";
import { byId, messageOf, onPress } from "./page/controls";
import { dialog } from "./page/dialog";
import { menu, WELCOME } from "./page/menu";
import { notice, say } from "./page/notices";
import { keepForOffline, SERVICE_WORKER } from "./page/offline";
import { adoptEditorStyles, trustScripts } from "./page/policy";
import { leaveLink, linkedPath, transfer } from "./page/transfer";
import { derivationPanel } from "./panels/derivation";
import { distributionPanel } from "./panels/distribution";
import { livePanel } from "./panels/live";
import { MachinePanel } from "./panels/machine";
import { Tabs } from "./panels/tabs";
import { Server } from "./server";
import "./style/page.css";
import { Files } from "./work/files";
import { isReadOnly } from "./work/paths";
import { setSetting, setting } from "./work/storage";

trustScripts(BUILT.worker, SERVICE_WORKER);
adoptEditorStyles();

const server = new Server();
const files = new Files(BUILT.examples);
const editor = new Editor(server, files, byId("editor"), [
  commands,
  completion,
  signatureHelp,
  actionBar,
  hover,
  colours,
  hints,
  problems,
  subterm,
  basics,
]);
const machine = new MachinePanel(editor);
const tabs = new Tabs(editor, byId("views"), [
  livePanel(editor),
  derivationPanel(editor),
  machine,
  distributionPanel(editor),
]);
menu(files, editor);
transfer(files, editor);

function run(): void {
  tabs.show(machine);
  machine.runAfresh();
}
onPress(byId("run"), run);
onPress(byId("help"), () => {
  dialog("Help", (byId("manual") as HTMLTemplateElement).content.cloneNode(true));
});

function setLarge(isLarge: boolean): void {
  document.documentElement.classList.toggle("large", isLarge);
  byId("large").ariaPressed = String(isLarge);
  editor.view.requestMeasure();
}
setLarge(setting("large") === "true");
onPress(byId("large"), () => {
  const isLarge = byId("large").ariaPressed !== "true";
  setLarge(isLarge);
  setSetting("large", String(isLarge));
});

window.addEventListener("keydown", (event) => {
  if (document.querySelector("dialog")) return;
  const key = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + event.key;
  if (key === "Ctrl+Enter") run();
  else if (key === "Ctrl+s") say("Your work is saved as you type. Download gives you a copy.");
  else if (key === "F6" && !byId("views").contains(document.activeElement)) tabs.focus();
  else if (key === "F6" || (key === "Escape" && !editor.view.hasFocus)) editor.view.focus();
  else return;
  event.preventDefault();
});
window.addEventListener("beforeunload", (event) => {
  if (files.unsaved.size > 0) event.preventDefault();
});

files.forked.on((path) => {
  notice(`Another tab changed this file too. Its version is kept as \`${path}\`.`);
});
server.restarted.on((reason) => {
  notice(`${reason} Your text is unchanged.`);
});
server.ready.then(keepForOffline, (error: unknown) => {
  const cause =
    location.protocol === "file:" ? "a browser loads it only from a web server" : messageOf(error);
  notice(`The engine did not load, so nothing is typed or run: ${cause}`);
});

/** Opens the program in the address, or else the file that was open last. */
async function start(): Promise<void> {
  const [fragment, linked] = [location.hash, await linkedPath(files)];
  const last = [editor.path, setting("open") ?? ""].find((it) => files.text(it) !== undefined);
  editor.open(linked ?? last ?? WELCOME);
  if (fragment) history.replaceState(null, "", fragment);
  // The first thing to try is to move along this term.
  const square = editor.path === WELCOME ? editor.view.state.doc.toString().indexOf(".mul") : -1;
  if (square >= 0) editor.view.dispatch({ selection: { anchor: square } });
}

for (const event of [editor.opened, editor.edited]) {
  event.on(() => {
    leaveLink();
    if (!isReadOnly(editor.path) && !files.linked.has(editor.path)) setSetting("open", editor.path);
  });
}
window.addEventListener("hashchange", () => void start());
void start().then(() => {
  // On a phone this would bring up the keyboard over the page.
  if (matchMedia("(pointer: fine)").matches) editor.view.focus();
});
