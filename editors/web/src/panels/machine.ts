// The controls of the machine, with its input and output.

import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { type Child, element } from "../../../shared/view/dom";
import type { Editor } from "../editor/editor";
import { running } from "../editor/subterm";
import { button, messageOf, sentence } from "../page/controls";
import { field, form } from "../page/dialog";
import { pathOf } from "../work/paths";
import { Chooser, NOTHING_TO_RUN } from "./chooser";
import { DebugSession, FUEL, type State } from "./debug-session";
import { drawState } from "./machine-state";
import { Output } from "./output";
import type { Panel } from "./tabs";

/** The milliseconds between the steps of Play, and how many steps it takes before it pauses. */
const [PACE, MOST_PLAYED] = [500, 1000];

/** `over` is at the end or at a failure, from where the run can only go back. */
type Phase = "none" | "stopped" | "busy" | "reading" | "over";

export class MachinePanel implements Panel {
  readonly name = "Machine";
  readonly root: HTMLElement;

  private readonly chooser: Chooser;
  private readonly status = element("p", "status");
  private readonly drawing = element("div", "");
  private readonly output = new Output();
  private readonly input = field("Input");
  private readonly inputForm = form(this.input, "Give", this.give.bind(this));
  private readonly buttons = {
    restart: button(() => this.start(), "Restart"),
    back: button(this.press.bind(this, "stepBack"), "Back"),
    step: button(this.press.bind(this, "stepIn"), "Step"),
    play: button(this.playOrPause.bind(this), "Play"),
    finish: button(this.press.bind(this, "continue"), "To the end"),
  };

  private session?: DebugSession;
  private phase: Phase = "none";
  private state?: State;
  /** What was asked for while the machine was busy. */
  private readonly queued: string[] = [];
  private command = "";
  /** How many more steps Play may take. */
  private toPlay = 0;
  private timer?: ReturnType<typeof setTimeout>;
  private starts = 0;

  constructor(private readonly editor: Editor) {
    this.chooser = new Chooser(editor, () => void this.start());
    this.status.role = "status";
    this.input.placeholder = "Integers for the program";
    this.inputForm.lastChild?.before(button(() => this.give("end"), "No more"));
    const toolbar = element("div", "toolbar", ...Object.values(this.buttons), this.chooser.root);
    const parts = [toolbar, this.status, this.inputForm, this.output.root, this.drawing];
    this.root = element("div", "machine", ...parts);
    editor.changed.on(() => {
      if (this.session) this.end();
    });
    this.end();
  }

  refresh(hasTextChanged: boolean): void {
    if (hasTextChanged && this.phase === "none") void this.start();
    else this.mark();
  }

  hide(): void {
    this.pause();
    running.fire(undefined);
  }

  runAfresh(): void {
    void this.start({ first: "continue" });
    this.root.scrollIntoView({ block: "nearest" });
  }

  private async start({ first = "", unchecked = false } = {}): Promise<void> {
    this.end();
    const [turn, { editor }] = [this.starts, this];
    this.queued.push(...(first ? [first] : []));
    this.enter("busy");
    try {
      const definition = await this.chooser.current();
      if (turn !== this.starts) return;
      if (definition === undefined) throw new Error(NOTHING_TO_RUN);
      editor.store(editor.path);
      this.session = new DebugSession(editor.server, {
        stopped: (stop) => void this.stopped(stop),
        printed: this.output.add.bind(this.output),
        lost: this.end.bind(this, "The engine was restarted, which has ended the run."),
      });
      await this.session.launch(editor.document.uri, definition, unchecked);
    } catch (error) {
      if (turn !== this.starts) return;
      // The rest is advice for other editors.
      const [reason = "", advice = ""] = messageOf(error).split(" The debug console");
      const force = button(() => this.start({ first, unchecked: true }), "Run it anyway");
      const lead = advice ? "It cannot run: " : "";
      this.end(...sentence(lead + reason), " ", advice.includes("`unchecked`") && force);
    }
  }

  private end(...why: Child[]): void {
    this.starts++;
    this.session?.close();
    this.session = this.state = undefined;
    this.queued.length = this.toPlay = 0;
    clearTimeout(this.timer);
    this.output.clear();
    this.drawing.replaceChildren();
    // An edit ends the run, and the editor takes no other change until that one is done.
    queueMicrotask(this.mark.bind(this));
    this.enter("none", ...why);
  }

  private press(command: string): void {
    this.toPlay = 0;
    this.go(command);
  }

  private go(command: string): void {
    clearTimeout(this.timer);
    if (this.phase === "busy") {
      if (this.command !== "continue") this.queued.push(command);
    } else if (this.session && (this.phase !== "over" || command === "stepBack")) {
      this.command = command;
      this.enter("busy", command === "continue" && "Running…");
      this.session.request(command).catch((error: unknown) => {
        this.end(messageOf(error));
      });
    }
  }

  private get isMoving(): boolean {
    return this.toPlay > 0 || (this.phase === "busy" && this.command === "continue");
  }

  private playOrPause(): void {
    if (this.isMoving) {
      this.pause();
    } else {
      this.toPlay = MOST_PLAYED;
      this.go("stepIn");
    }
  }

  private pause(): void {
    this.toPlay = 0;
    clearTimeout(this.timer);
    if (this.isMoving) void this.session?.request("pause");
    this.enable();
  }

  private async stopped({ reason, description = "" }: Dap.StoppedEvent["body"]): Promise<void> {
    const state = await this.session?.state().catch(() => undefined);
    if (!state) return;
    this.state = state;
    this.output.draw();
    const isElsewhere = pathOf(state.source?.uri ?? "") !== this.editor.path;
    this.drawing.replaceChildren(drawState(state, isElsewhere));
    this.mark();

    const isOver = reason === "end" || reason === "exception";
    if (isOver) this.toPlay = 0;
    if (description === "Waiting for input") {
      this.queued.length = 0;
      this.enter("reading", "The program waits for input.");
      this.input.focus();
      return;
    }
    const paused = `Paused after ${FUEL.toLocaleString("en")} more steps. The run may never end, but you can let it go on.`;
    const failed = `The machine is stuck: ${description}`;
    const text = reason === "fuel" ? paused : reason === "exception" ? failed : description;
    this.command = "";
    this.enter(isOver ? "over" : "stopped", ...sentence(text));
    for (const command of this.queued.splice(0)) this.go(command);
    if (this.toPlay > 0 && --this.toPlay > 0) {
      this.timer = setTimeout(this.go.bind(this, "stepIn"), PACE);
    }
    this.enable();
  }

  private async give(text: string): Promise<void> {
    // The adapter would take anything else for an expression to work out.
    if (!/^(end|[\s,;]*([-−]?\d+([\s,;]+|$))+)$/.test(text.trim())) {
      throw new Error("Type whole numbers, with spaces between them.");
    }
    const { session, phase } = this;
    if (text.trim() === "end" && phase !== "reading") throw new Error("It does not wait for any.");
    await session?.request("evaluate", { expression: text, context: "repl" });
    this.input.value = "";
    if (phase === "reading") this.enter("busy", "Running…");
    else await this.stopped({ reason: phase === "over" ? "end" : "step" });
  }

  private mark(): void {
    const source = this.root.hidden ? undefined : this.state?.source;
    running.fire(source && pathOf(source.uri) === this.editor.path ? source.range : undefined);
  }

  private enter(phase: Phase, ...status: Child[]): void {
    this.phase = phase;
    if (phase === "none") this.command = "";
    this.status.replaceChildren(element("span", "", ...status));
    this.inputForm.hidden = !this.state?.stacks.some(({ name }) => name === "in");
    this.enable();
  }

  /** `aria-disabled` lets a button keep the focus, which `disabled` would lose at the end of a run. */
  private enable(): void {
    const { back, step, play, finish } = this.buttons;
    const isStuck = this.phase === "none" || this.phase === "over";
    for (const each of [step, play, finish]) each.ariaDisabled = String(isStuck);
    back.ariaDisabled = String(!this.state?.transitions);
    play.textContent = this.isMoving && !isStuck ? "Pause" : "Play";
  }
}
