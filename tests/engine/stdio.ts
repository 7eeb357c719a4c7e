// The engine in the place of `fmc lsp` or `fmc dap`, so that the tests of the binary can run against
// it. As an editor would, it tells the engine of the files in its folder.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Engine } from "../../editors/engine/engine";
import type { DapMessage, LspMessage } from "../../editors/engine/messages";
import { nodeWorker } from "../../editors/engine/node";

function write(message: object): void {
  const body = JSON.stringify(message);
  process.stdout.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
}

function exit(status: number): void {
  process.stdout.write("", () => process.exit(status));
}

const isAdapter = process.argv[2] === "dap";
const engine = new Engine({
  module: new WebAssembly.Module(readFileSync(join(__dirname, "fmc.wasm"))),
  // About as much stack as a browser gives.
  spawn: nodeWorker(join(__dirname, "node-worker.cjs"), 1),
  timeLimit: 300_000,
  receive(message) {
    if ("lsp" in message) write(message.lsp);
    if ("dap" in message) write(message.dap);
    if ("dap" in message && message.dap.command === "disconnect") exit(0);
    if ("exit" in message) exit(message.exit);
    // No test of the protocols is meant to trap.
    if ("restarted" in message)
      process.stdout.write(`${message.restarted}\n\n`, () => process.exit(3));
  },
});

let known: Record<string, string> = {};

function sendChangedFiles(): void {
  const texts: Record<string, string> = {};
  for (const name of readdirSync(".", { recursive: true, encoding: "utf8" })) {
    try {
      if (name.endsWith(".fmc")) texts[pathToFileURL(name).href] = readFileSync(name, "utf8");
    } catch {
      // It is a folder, or the test has just removed it.
    }
  }
  const changed = Object.keys({ ...known, ...texts }).filter((uri) => known[uri] !== texts[uri]);
  known = texts;
  if (changed.length > 0)
    engine.send({ files: Object.fromEntries(changed.map((uri) => [uri, texts[uri] ?? null])) });
}

setInterval(() => {
  try {
    sendChangedFiles();
  } catch {
    // The test is removing a folder.
  }
}, 500);

let unread = Buffer.alloc(0);
process.stdin.on("data", (chunk: Buffer) => {
  unread = Buffer.concat([unread, chunk]);
  sendChangedFiles();
  for (;;) {
    const header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1", 0, 40));
    const end = header ? header[0].length + Number(header[1]) : Infinity;
    if (!header || unread.length < end) return;
    const body: unknown = JSON.parse(unread.toString("utf8", header[0].length, end));
    unread = unread.subarray(end);
    engine.send(isAdapter ? { dap: body as DapMessage, session: 1 } : { lsp: body as LspMessage });
  }
});
process.stdin.on("end", () => {
  if (isAdapter) exit(0);
  else engine.send({ lsp: { method: "exit" } });
});
