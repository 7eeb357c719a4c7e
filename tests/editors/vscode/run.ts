// Runs the test files named in one process, where they can share a VS Code.

import { pathToFileURL } from "node:url";
import { postponed } from "./editor";

for (const file of process.argv.slice(2)) await import(pathToFileURL(file).href);
for (const register of postponed) register();
