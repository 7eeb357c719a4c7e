// Writes the site: `tsx build.ts ENGINE SITE`, from the top of the checkout.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import * as path from "node:path";
import * as esbuild from "esbuild";

const [engine, site] = process.argv.slice(2);
if (!engine || !site) throw new Error("usage: build.ts ENGINE SITE");

const files = new Map<string, Uint8Array | string>();
const hash = (content: Uint8Array | string) =>
  createHash("sha256").update(content).digest("hex").slice(0, 10);

/** Adds a file under a name that changes with its content, and gives that name. */
function add(name: string, content: Uint8Array | string): string {
  const hashed = name.replace(".", `-${hash(content)}.`);
  files.set(hashed, content);
  return hashed;
}

async function bundle(entry: string, constants: Record<string, unknown>) {
  const define = Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]);
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: [entry],
    define: Object.fromEntries(define) as Record<string, string>,
    bundle: true,
    minify: true,
    target: ["es2022", "safari16.4"],
    outdir: "out",
    write: false,
    metafile: true,
  });
  const text = (ending: string) => outputFiles.find((it) => it.path.endsWith(ending))?.text ?? "";
  return { script: text(".js"), styles: text(".css"), inputs: Object.keys(metafile.inputs) };
}

function examples(): Record<string, string> {
  const names = fs.readdirSync("examples", { recursive: true, encoding: "utf8" });
  const entries = names
    .filter((name) => name.endsWith(".fmc"))
    .map((name) => [name.replaceAll(path.sep, "/"), path.join("examples", name)] as const)
    .concat([["welcome.fmc", "editors/web/welcome.fmc"]]);
  return Object.fromEntries(entries.map(([name, file]) => [name, fs.readFileSync(file, "utf8")]));
}

/** Ours, and that of each npm package in the bundle. */
function licences(inputs: string[]): string {
  const packages = inputs.flatMap(
    (file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(packages)].sort().map((folder) => {
    const name = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file)) ?? "LICENSE";
    const text = fs.readFileSync(path.join(folder, name), "utf8");
    return `== ${folder.replace(/.*node_modules\//, "")}\n\n${text}`;
  });
  return [`== fmc\n\n${fs.readFileSync("LICENSE-MIT", "utf8")}`, ...notices].join("\n");
}

const page = await bundle("editors/web/src/main.ts", {
  BUILT: {
    module: add("fmc.wasm", fs.readFileSync(path.join(engine, "fmc.wasm"))),
    worker: add("worker.js", fs.readFileSync(path.join(engine, "browser-worker.js"))),
    examples: examples(),
  },
});
const html = fs
  .readFileSync("editors/web/index.html", "utf8")
  .replace("page.js", add("page.js", page.script))
  .replace("page.css", add("page.css", page.styles))
  .replace("icon.svg", add("icon.svg", fs.readFileSync("editors/web/icon.svg")))
  .replace("licences.txt", add("licences.txt", licences(page.inputs)));
const offline = await bundle("editors/web/offline/service-worker.ts", {
  VERSION: hash(html),
  FILES: [...files.keys()],
});
files.set("index.html", html).set("service-worker.js", offline.script);

fs.rmSync(site, { recursive: true, force: true });
fs.mkdirSync(site, { recursive: true });
for (const [name, content] of files) fs.writeFileSync(path.join(site, name), content);
