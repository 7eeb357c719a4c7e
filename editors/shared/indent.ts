// Where a line of FMC starts. Column 1 starts an item, so a line moves there or away only where that
// is certain. editors/nvim/lua/fmc/indent.lua has the same rules, and tests/editors/typed.fmc tests both.

/** The text of a line, counted from 0. */
export type Lines = (line: number) => string;

/** An item is not searched further back than this, so that typing stays quick in a huge one. */
const MAX_LINES = 500;

/** The keyword that each later clause lines up with. */
const OWNERS = new Map([
  ["else", "if"],
  ["catch", "try"],
  ["finally", "try"],
  ["while", "do"],
]);

const STARTS_ITEM =
  /^(#[a-z]|(type|import)(?![\p{L}\p{N}_'])|data\s+\p{Lu}|stream\s+[\p{L}\p{N}_']+\s*:|[\p{Ll}_][\p{L}\p{N}_']*\s*(:(?!=)|(\([^()]*\)\s*)?=(?![=>])))/u;
const OPENS_BODY =
  /((?<![\w'])(then|else|do|try|finally|(catch\s+\p{Lu}[\w']*|fun)(\([^()]*\))?)|[-=]>|[^<>=!][=:])$/u;

/** The start of a line, up to the key that first shows where the line belongs. */
export const JUST_PLACED =
  /^\s*(\.|([;+|]|else|catch|finally|while|type|import|#\w+|data \S+|stream \S+ ?:|[^\s(]+(\([^()]*\))? ?[=:]) )$/;

/** A line without its comment, the contents of its quoted text and trailing space. */
function code(text: string): string {
  return text
    .replace(/"(\\.|[^"\\])*"/g, '""')
    .replace(/--.*/, "")
    .trimEnd();
}

/** Whether a line starts an item or a later clause, and so has only one right place. */
export function placesItself(text: string): boolean {
  const start = code(text).trimStart();
  return /^(else|catch|finally)(?![\w'])/.test(start) || STARTS_ITEM.test(start);
}

/** Goes back over whole brackets, to the first token that is `wanted` or opens a bracket. */
function lookBack(lines: Lines, from: number, wanted?: string) {
  let [closed, elses] = [0, 0];
  for (let line = from - 1; line >= Math.max(from - MAX_LINES, 0); line--) {
    const text = code(lines(line));
    for (const token of text.match(/[[\](){}]|[^[\](){};,\s]+/g)?.reverse() ?? []) {
      closed += ")]}".includes(token) ? 1 : "([{".includes(token) ? -1 : 0;
      if (closed < 0 || (closed === 0 && token === wanted && elses === 0)) return { line, token };
      if (closed === 0 && wanted === "if") elses += token === "else" ? 1 : token === "if" ? -1 : 0;
    }
    if (STARTS_ITEM.test(text)) break;
  }
  return undefined;
}

/** The indentation of a line in columns; undefined if it should stay as it is. */
export function indentOf(lines: Lines, line: number, step: number): number | undefined {
  const indent = (at: number) => lines(at).replaceAll("\t", " ".repeat(step)).search(/\S/);
  let previous = line - 1;
  while (previous >= 0 && code(lines(previous)) === "") previous--;
  if (previous < 0 || STARTS_ITEM.test(code(lines(line)))) return 0;

  const [text, above] = [code(lines(line)).trimStart(), code(lines(previous))];
  const bracket = lookBack(lines, line);
  /** Whether a line goes on with the expression above it: a `.`, or in a block an operator. */
  const continues = (start: string) =>
    /^\s*\./.test(start) || (bracket?.token === "{" && /^\s*(and|or|[-+*/%]+)(\s|$)/.test(start));

  if (bracket && /^[)\]}]/.test(text)) return indent(bracket.line);
  if (OPENS_BODY.test(above)) return indent(previous) + step;
  if (!/[;,([{]$/.test(above)) {
    const owner = OWNERS.get(/^[\w']*/.exec(text)?.[0] ?? "");
    const found = lookBack(lines, line, owner);
    if (found && found.token === owner) {
      return indent(found.line) + (found.line === bracket?.line ? step : 0);
    }
    if (continues(text)) return indent(previous) + (continues(above) ? 0 : step);
  }
  if (bracket) return indent(bracket.line) + step;
  if (STARTS_ITEM.test(text)) return 0;
  if (/^[;+^|]/.test(text) || /[;.|]$/.test(above)) return step;
  if (/\S/.test(lines(line))) return undefined;
  // A new line goes on as the one above it, and after a blank one starts an item.
  return Math.max(indent(line - 1), 0);
}
