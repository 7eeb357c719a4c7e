// Runs the test files named in one process, where they can share a VS Code.

import { pathToFileURL } from "node:url";

for (const file of process.argv.slice(2)) await import(pathToFileURL(file).href);
