// What the browser keeps. docs/playground.md has the format, which every later release must read.
//
// `localStorage` writes at once, so no key is lost when a tab closes, and it tells the other tabs.

const FILE = "fmc/1/file/";
const SETTING = "fmc/1/";

/** Any use of storage throws where it is switched off, and a write when it is full. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function savedPaths(): string[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(FILE)).map((key) => key.slice(FILE.length));
}

export function savedText(path: string): string | undefined {
  return attempt(() => localStorage.getItem(FILE + path)) ?? undefined;
}

/** Saves a file, or without a text deletes it. Says whether that worked. */
export function save(path: string, text: string | undefined): boolean {
  const write = () => {
    if (text === undefined) localStorage.removeItem(FILE + path);
    else localStorage.setItem(FILE + path, text);
    return true;
  };
  return attempt(write) ?? false;
}

export function onSavedElsewhere(listener: (path: string) => void): void {
  window.addEventListener("storage", ({ key }) => {
    if (key?.startsWith(FILE)) listener(key.slice(FILE.length));
  });
}

type Setting = "open" | "large";

/** This tab's own, or else that of the tab that set it last. */
export function setting(name: Setting): string | undefined {
  const key = SETTING + name;
  return attempt(() => sessionStorage.getItem(key) ?? localStorage.getItem(key)) ?? undefined;
}

export function setSetting(name: Setting, value: string): void {
  attempt(() => {
    sessionStorage.setItem(SETTING + name, value);
    localStorage.setItem(SETTING + name, value);
  });
}
