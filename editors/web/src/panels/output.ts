import { element } from "../../../shared/view/dom";

/** In characters. */
const KEPT = 10_000;

/** The end of what a run has printed. */
export class Output {
  private readonly box = Object.assign(element("pre", "output"), { tabIndex: 0 });
  readonly root = element("div", "", element("h2", "", "Output"), this.box);
  private text = "";
  private timer?: ReturnType<typeof setTimeout>;

  /** A run can print far faster than a page can draw, so drawing waits. */
  add(printed: string): void {
    const all = this.text + printed;
    this.text = all.length > KEPT ? `…${all.slice(-KEPT)}` : all;
    this.timer ??= setTimeout(this.draw.bind(this), 250);
  }

  clear(): void {
    this.text = "";
    this.draw();
  }

  draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.root.hidden = this.text === "";
    if (this.box.textContent === this.text) return;
    this.box.textContent = this.text;
    this.box.scrollTop = this.box.scrollHeight;
  }
}
