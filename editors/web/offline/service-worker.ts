// Keeps one version of the site for use offline.
//
// Every file but the page has its hash in its name. So only the page can be out of date, and it is
// the only one for which the network is asked first.

declare const self: ServiceWorkerGlobalScope;
/** The build gives these. */
declare const VERSION: string;
declare const FILES: string[];

/** One host may have several sites, in different folders. */
const PREFIX = `fmc ${self.registration.scope} `;
const CACHE = PREFIX + VERSION;
/** How many milliseconds a poor connection may hold up the page. */
const PATIENCE = 3000;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll([new Request("./", { cache: "no-cache" }), ...FILES]);
  await self.skipWaiting();
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
  for (const page of await self.clients.matchAll()) page.postMessage(FILES);
}

const kept = (request: RequestInfo) =>
  caches.match(request, { cacheName: CACHE, ignoreVary: true });

async function page(request: Request): Promise<Response> {
  const fresh = fetch(request, { cache: "no-cache" });
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE));
  const answer = await Promise.race([fresh.catch(() => undefined), late]);
  return answer && answer.status < 500 ? answer : ((await kept("./")) ?? fresh);
}

self.addEventListener("install", (event) => {
  event.waitUntil(install());
});
self.addEventListener("activate", (event) => {
  event.waitUntil(activate());
});
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const name = request.url.slice(self.registration.scope.length).replace(/[?#].*/, "");
  if (name === "" || name === "index.html") event.respondWith(page(request));
  else if (FILES.includes(name)) event.respondWith(kept(name).then((it) => it ?? fetch(request)));
});

export {};
