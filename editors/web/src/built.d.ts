/** What `build.ts` tells the page: the names of the engine's files, and the examples by path. */
declare const BUILT: { module: string; worker: string; examples: Record<string, string> };
