// A plain static host on the loopback address, with the site in a subfolder, and a browser for it.

import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import * as path from "node:path";
import { chromium } from "playwright-core";
import { CHROMIUM, given } from "../browser";

const FOLDER = "/~teacher/fmc 101/";
const TYPES: Partial<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export class Host {
  url = "";
  /** What it serves, by name. A test may change this, as a new release would. */
  readonly files = new Map<string, Buffer | string>();
  readonly types = { ...TYPES };
  isUp = true;

  private readonly server = createServer((request, response) => {
    const wanted = decodeURIComponent(request.url ?? "").replace(/\?.*/, "");
    const name = wanted.startsWith(FOLDER) ? wanted.slice(FOLDER.length) || "index.html" : "";
    const content = this.files.get(name);
    const headers = { "Content-Type": this.types[path.extname(name)] ?? "text/plain" };
    if (this.isUp) response.writeHead(content ? 200 : 404, headers).end(content);
    else request.destroy();
  });

  async start(): Promise<this> {
    const site = given("FMC_SITE");
    for (const name of fs.readdirSync(site)) {
      this.files.set(name, fs.readFileSync(path.join(site, name)));
    }
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    const { port } = this.server.address() as AddressInfo;
    this.url = `http://127.0.0.1:${port}${encodeURI(FOLDER)}`;
    return this;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }
}

export const launch = () => chromium.launch(CHROMIUM);
