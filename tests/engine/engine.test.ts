// The real module in a real worker: what a trap or a hang costs, and what it says of files.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { Engine } from "../../editors/engine/engine";
import type { FromEngine, LspMessage, Spawn, ToWorker } from "../../editors/engine/messages";
import { nodeWorker } from "../../editors/engine/node";

const compiled = new WebAssembly.Module(readFileSync(join(__dirname, "fmc.wasm")));
const script = join(__dirname, "node-worker.cjs");
const uri = "memfs:/main.fmc";
const textDocument = { uri };
const endless = { evaluate: { fuel: Number.MAX_SAFE_INTEGER } };

class Client {
  readonly engine: Engine;
  readonly unread: FromEngine[] = [];
  /** Those that have not been ended. */
  readonly workers = new Set<unknown>();
  spawned = 0;
  private wake?: () => void;
  private lastId = 0;

  constructor(
    context: TestContext,
    text: string,
    spawn: Spawn = nodeWorker(script, 1),
    timeLimit = 300_000,
  ) {
    const receive = (message: FromEngine): void => {
      this.unread.push(message);
      this.wake?.();
    };
    const counted: Spawn = (receive) => {
      const worker = spawn(receive);
      this.spawned++;
      this.workers.add(worker);
      const terminate = () => {
        this.workers.delete(worker);
        worker.terminate();
      };
      return { ...worker, terminate };
    };
    this.engine = new Engine({ module: compiled, spawn: counted, receive, timeLimit });
    context.after(() => {
      this.engine.dispose();
    });
    this.ask("initialize", {
      capabilities: {},
      rootUri: "memfs:/",
      initializationOptions: endless,
    });
    this.notify("initialized", {});
    this.notify("textDocument/didOpen", {
      textDocument: { uri, languageId: "fmc", version: 1, text },
    });
  }

  notify(method: string, params: unknown): void {
    this.engine.send({ lsp: { method, params } });
  }

  ask(method: string, params: unknown): number {
    this.engine.send({ lsp: { id: ++this.lastId, method, params } });
    return this.lastId;
  }

  run(name: string): number {
    return this.ask("workspace/executeCommand", {
      command: "fmc.evaluate",
      arguments: [uri, name],
    });
  }

  async next<T>(pick: (message: FromEngine) => T | false): Promise<T> {
    for (;;) {
      for (const [index, message] of this.unread.entries()) {
        const picked = pick(message);
        if (picked === false) continue;
        this.unread.splice(index, 1);
        return picked;
      }
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  response(id: number): Promise<LspMessage> {
    return this.next((it) => "lsp" in it && it.lsp.id === id && it.lsp);
  }

  restart(): Promise<string> {
    return this.next((it) => "restarted" in it && it.restarted);
  }

  async output(name: string): Promise<unknown> {
    const { result, error } = await this.response(this.run(name));
    return error ?? (result as { text: string }).text;
  }

  async lenses(): Promise<string[]> {
    const { result } = await this.response(this.ask("textDocument/codeLens", { textDocument }));
    return (result as { command: { title: string } }[]).map(({ command }) => command.title);
  }

  async codes(): Promise<string[]> {
    const { result, error } = await this.response(
      this.ask("textDocument/diagnostic", { textDocument }),
    );
    assert.equal(error, undefined);
    return (result as { items: { code: string }[] }).items.map(({ code }) => code);
  }
}

test("a long run holds up nothing, and can be stopped or cancelled", async (context) => {
  const client = new Client(context, "spins = spins\none = [1]");
  for (const stop of ["cancel", "lens"]) {
    const id = client.run("spins");
    assert.equal(await client.output("one"), "[1]\n");
    assert.equal((await client.lenses())[0], "■ Stop");
    if (stop === "cancel") client.notify("$/cancelRequest", { id });
    else client.ask("workspace/executeCommand", { command: "fmc.stop", arguments: [uri, "spins"] });
    const { error, result } = await client.response(id);
    if (stop === "cancel") assert.equal(error?.code, -32800);
    else assert.match((result as { summary: string }).summary, /cancelled/);
    assert.equal((await client.lenses())[0], "▶ Run");
    assert.equal(client.workers.size, 1);
  }
  assert.ok(!client.unread.some((it) => "restarted" in it), "the engine was restarted");
});

test("a long run has its imports and input, and leaves its result in the lens", async (context) => {
  const client = new Client(context, 'import "lib/a.fmc"\nmain = { count(read); print read }');
  const count = "count(n) = { var i = 0; while !i < n do i := !i + 1 }";
  client.engine.send({ files: { "memfs:/lib/a.fmc": count } });
  const evaluate = { input: "5000000 9007199254740993" };
  client.notify("workspace/didChangeConfiguration", { settings: { evaluate } });
  assert.equal(await client.output("main"), "9007199254740993\n");
  assert.deepEqual([client.spawned, client.workers.size], [2, 1]);
  assert.equal((await client.lenses())[0], "▶ Run: printed 9007199254740993");
});

test("a hang costs no text, file or other request, and debug sessions are told", async (context) => {
  // The first worker says that it begins a hover, and no more.
  let isFirst = true;
  const spawn: Spawn = (receive) => {
    const worker = nodeWorker(script, 1)(receive);
    if (!isFirst) return worker;
    isFirst = false;
    const post = (message: ToWorker) => {
      if (!("lsp" in message && message.lsp.method === "textDocument/hover")) worker.post(message);
      else {
        worker.terminate();
        hang = () => {
          receive({ begin: "input" });
        };
      }
    };
    return { ...worker, post };
  };
  let hang: (() => void) | undefined;
  const client = new Client(context, 'import "a.fmc"\nspins = spins\nshows = a.[1].+', spawn);
  client.engine.send({ files: { "memfs:/a.fmc": "a = [40]" } });
  const range = { start: { line: 2, character: 11 }, end: { line: 2, character: 12 } };
  const change = { textDocument: { uri, version: 2 }, contentChanges: [{ range, text: "2" }] };
  client.notify("textDocument/didChange", change);
  const run = client.run("spins");
  const initialize = { seq: 1, type: "request", command: "initialize", arguments: {} };
  client.engine.send({ dap: initialize, session: 7 });
  await client.next((it) => "dap" in it && it.dap.event === "initialized");

  const hover = client.ask("textDocument/hover", { textDocument, position: range.start });
  const later = client.output("shows");
  context.mock.timers.enable({ apis: ["setTimeout"] });
  hang?.();
  context.mock.timers.tick(300_000);
  for (const id of [hover, run]) {
    assert.match((await client.response(id)).error?.message ?? "", /busy for over 300 s/);
  }
  assert.equal(
    await client.next((it) => "dap" in it && it.dap.event === "terminated" && it.session),
    7,
  );
  assert.equal(await later, "[42]\n");
  assert.equal(client.workers.size, 1);
});

test("a text that traps every worker is left alone until it changes", async (context) => {
  // This stack is too small for what the module's own limits allow.
  const spawn = nodeWorker(script, 0.3);
  const client = new Client(context, `f = ${"[".repeat(490)}*${"]".repeat(490)}`, spawn);
  assert.match(await client.restart(), /too deep/);
  assert.match(await client.restart(), /too deep/);
  const refused = await client.response(client.run("f"));
  assert.deepEqual([refused.error?.code, client.spawned], [-32803, 2]);
  const contentChanges = [{ text: "f = nowhere" }];
  client.notify("textDocument/didChange", { textDocument: { uri, version: 2 }, contentChanges });
  assert.deepEqual(await client.codes(), ["unbound"]);
});

test("a long chain gets a limit, and spares the next item", async (context) => {
  for (const [before, link, after] of [
    ["", "[1].<_>.", "*"],
    ["", "g.", "*"],
    ["", "* ; ", "*"],
    ["{ 1", " + 1", " }"],
    ["{ ", "print 1; ", "}"],
    ["{ ", "var x = 1; ", "1 }"],
  ] as const) {
    // The lengths in between are just within the limit, for links of four and of two tokens.
    for (const length of [180, 370, 740, 20_000]) {
      const client = new Client(
        context,
        `f = ${before}${link.repeat(length)}${after}\ng = *\nh = nowhere`,
      );
      const codes = await client.codes();
      assert.equal(codes.at(-1), "unbound");
      if (length === 180) assert.ok(!codes.includes("limit"), link);
      if (length === 20_000) assert.equal(codes[0], "limit");
      client.engine.dispose();
    }
  }
});

test("a missing import is asked for, and the prelude is shown", async (context) => {
  const client = new Client(context, 'import "a b.fmc"\nf = a.dup');
  assert.equal(await client.next((it) => "wanted" in it && it.wanted), "memfs:/a%20b.fmc");
  client.engine.send({ files: { "memfs:/a%20b.fmc": "a = [1]" } });
  assert.deepEqual(await client.codes(), []);
  const position = { line: 1, character: 7 };
  const { result } = await client.response(
    client.ask("textDocument/definition", { textDocument, position }),
  );
  const { shown, text } = await client.next((it) => "shown" in it && it);
  assert.equal((result as { uri: string }[])[0]?.uri, shown);
  assert.match(text, /^dup\b/m);
});
