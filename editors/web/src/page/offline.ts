import { notice } from "./notices";

export const SERVICE_WORKER = "service-worker.js";

/** Browsers allow this only over HTTPS or from the loopback address. The page works without it. */
export async function keepForOffline(): Promise<void> {
  if (!("serviceWorker" in navigator)) return;
  // The worker says which files it keeps, once it has replaced those of the last version.
  navigator.serviceWorker.onmessage = ({ data: kept }: MessageEvent<string[]>) => {
    const scripts = [...document.scripts].map((script) => script.getAttribute("src") ?? "");
    if (scripts.every((name) => kept.includes(name))) return;
    const take = () => {
      location.reload();
    };
    notice("There is a new version of the playground.", { label: "Reload", take });
  };
  try {
    await (await navigator.serviceWorker.register(SERVICE_WORKER)).update();
  } catch {
    // There is no connection, or the browser keeps nothing for this site.
  }
}
