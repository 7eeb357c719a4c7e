// Serves a folder on the loopback address: `tsx serve.ts SITE`.

import * as esbuild from "esbuild";

// It takes the first free port from 8000 on. Browsers keep saved work by port, so that must not vary.
const server = await esbuild.context({});
const { port } = await server.serve({ servedir: process.argv[2], host: "127.0.0.1" });
console.log(`The playground is at http://127.0.0.1:${port}/ until you press Ctrl+C.`);
