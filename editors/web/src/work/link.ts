// Programs in the fragment of a URL. docs/playground.md has the formats, which every later release
// must open.

import { isValid } from "./paths";

export interface Program {
  /** The path of the file to show. */
  open: string;
  files: Record<string, string>;
}

/** In bytes. A short link can unpack to far more than a page can hold. */
const LARGEST = 2_000_000;

const DAMAGED =
  "This link is damaged, perhaps cut short when it was copied. Ask for it to be sent again.";

export async function fragmentOf(program: Program): Promise<string> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > LARGEST) throw new Error("This is over 2 MB, too much for a link. Download it.");
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Throws a sentence for the user if the fragment holds no program. */
export async function programOf(fragment: string): Promise<Program> {
  const [, kind = "", data = ""] = /^#(\w+)=(.*)$/s.exec(fragment) ?? [];
  if (kind === "term") return { open: "term.fmc", files: { "term.fmc": term(data) } };
  if (kind === "v1") return unpack(data);
  if (/^v\d+$/.test(kind)) {
    throw new Error("This link is from a newer playground than this one. Reload to look for it.");
  }
  throw new Error("This link holds no program: after its # there must be v1= or term=.");
}

function term(data: string): string {
  if (data === "") throw new Error("This link has no term after its term=.");
  try {
    return decodeURIComponent(data);
  } catch {
    throw new Error("This link is damaged: a % in it starts no character. Write % itself as %25.");
  }
}

async function unpack(data: string): Promise<Program> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, onward) {
      size += chunk.length;
      if (size > LARGEST) throw new RangeError();
      onward.enqueue(chunk);
    },
  });
  try {
    const packed = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(packed, (byte) => byte.charCodeAt(0))]).stream();
    const json = bytes.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    const { open, files } = (await new Response(json).json()) as Program;
    const isFile = ([path, text]: [string, unknown]) => isValid(path) && typeof text === "string";
    const isWhole = typeof open === "string" && Object.hasOwn(files, open);
    if (isWhole && Object.entries(files).every(isFile)) return { open, files };
  } catch {
    if (size > LARGEST) throw new Error("This link holds over 2 MB, which is too much to open.");
  }
  throw new Error(DAMAGED);
}
