// A file is known by its path from the top of one folder, as in `lib/list.fmc`. A read-only text of
// the server's has its URI for a path.

const ROOT = "memfs:/";

export const isReadOnly = (path: string) => path.startsWith("fmc-view:");

export function uriOf(path: string): string {
  return isReadOnly(path) ? path : ROOT + path.split("/").map(encodeURIComponent).join("/");
}

export function pathOf(uri: string): string {
  return isReadOnly(uri) ? uri : decodeURIComponent(uri.replace(/^memfs:\/*/, ""));
}

export const nameOf = (path: string) => path.replace(/.*\//, "");

const ODD = /[^\p{L}\p{M}\p{N} _.'()+-]/gu;

export function isValid(path: string): boolean {
  const isPlain = (part: string) => /^[^. ]/.test(part) && part.search(ODD) < 0;
  return path.length <= 200 && path.endsWith(".fmc") && path.split("/").every(isPlain);
}

/** The valid name that is nearest to what a user gave. */
export function validName(name: string): string {
  const stem = name.replace(/\.fmc$/i, "").replace(/^[.\s]+/, "");
  return `${stem.trim().slice(0, 100).replace(ODD, "-") || "untitled"}.fmc`;
}

/** The paths that a file's imports name. */
export function importsOf(path: string, text: string): string[] {
  return [...text.matchAll(/^import\s*"(.*?)"/gm)].map(([, relative = ""]) =>
    pathOf(new URL(relative.split("/").map(encodeURIComponent).join("/"), uriOf(path)).href),
  );
}

/** Text as the editor holds it: with no byte order mark, and one kind of line end. */
export const normalised = (text: string) => text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
