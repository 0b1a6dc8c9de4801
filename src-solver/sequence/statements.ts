import type { Diagnostics } from "../model/diagnostics.ts";
import { quoted } from "../model/wording.ts";

export interface SequenceText {
  file: string;
  text: string;
}

/** `NAME rest $`. What follows the dollar sign on its line is a comment. */
export interface Statement {
  file: string;
  line: number;
  /** In capitals: the language ignores case outside quotes. */
  name: string;
  rest: string;
}

export const MAX_SEQUENCE_LENGTH = 1_000_000;
export const MAX_STATEMENTS = 5000;

/** Splits at a separator that stands outside quotes and brackets, into at most `limit` pieces. */
export function splitOutside(text: string, separator: string, limit = Infinity): string[] {
  const pieces: string[] = [];
  let [start, depth, quote] = [0, 0, ""];
  for (let i = 0; i < text.length && pieces.length < limit - 1; i++) {
    const character = text[i];
    if (quote) quote = character === quote ? "" : quote;
    else if (character === "'" || character === '"') quote = character;
    else if (character === separator && (depth === 0 || separator === "$")) {
      pieces.push(text.slice(start, i).trim());
      start = i + 1;
    } else depth += Number("([".includes(character)) - Number(")]".includes(character));
  }
  return [...pieces, text.slice(start).trim()];
}

const capitaliseOutsideQuotes = (text: string): string =>
  text.replace(/'[^']*'|"[^"]*"|[^'"]+/g, (piece) => (/^['"]/.test(piece) ? piece : piece.toUpperCase()));

export function readStatements({ file, text }: SequenceText, diagnostics: Diagnostics): Statement[] {
  if (text.length > MAX_SEQUENCE_LENGTH) {
    diagnostics.error(`The sequence is longer than ${MAX_SEQUENCE_LENGTH} characters. Shorten it.`, { file, line: 1 });
    return [];
  }
  const statements: Statement[] = [];
  let pending = "";
  let line = 0;
  for (const [index, content] of text.split(/\r\n|\r|\n/).entries()) {
    const [code, comment] = splitOutside(content, "$", 2);
    if (pending === "") line = index + 1;
    if (code !== "") pending = `${pending} ${code}`;
    if (comment === undefined || (code === "" && pending === "")) continue;

    const [, name, rest] = /^\s*([A-Z][A-Z0-9_]*)?(.*)$/s.exec(capitaliseOutsideQuotes(pending)) as RegExpExecArray;
    if (name) statements.push({ file, line, name, rest: rest.trim() });
    else
      diagnostics.error(`${quoted(pending.trim())} is not a statement. Start it with the name of a module.`, {
        file,
        line,
      });
    pending = "";
    if (statements.length > MAX_STATEMENTS) {
      diagnostics.error(`The sequence has more than ${MAX_STATEMENTS} statements. Use a loop or a subsequence.`, {
        file,
        line,
      });
      return [];
    }
  }
  if (pending !== "") diagnostics.error("This statement is not closed. End it with $.", { file, line });
  return statements;
}
