// What the tests of VS Code and of the playground share.

import { setTimeout as pause } from "node:timers/promises";

/** A value that xtask provides. */
export function given(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: run this with cargo xtask`);
  return value;
}

export const PATIENCE_MS = 1000 * Number(process.env.FMC_PATIENCE ?? 90);

export const CHROMIUM = {
  executablePath: given("FMC_BROWSER"),
  args: [
    // No name resolves, so nothing leaves this machine.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    // An emulated graphics card costs more than none.
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
  ],
};

/** Tries `attempt` until it no longer throws. */
export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt();
    } catch (error) {
      // On a machine that stalls, one attempt can use up all the time.
      if (attempts >= 3 && Date.now() > deadline) throw error;
      await pause(50);
    }
  }
}
