import { type Diagnostics, InputError } from "../model/diagnostics.ts";
import { quoted, suggest } from "../model/wording.ts";
import { type Statement, splitOutside } from "./statements.ts";

interface Edit {
  at: Statement;
  /** The statements from `from` up to `to` give way to the inserted ones. */
  from: number;
  to: number;
  inserted: Statement[];
}

/** A statement's number, or 'TEXT' for the first statement that starts so, or 'TEXT'(n) for the nth. */
function findStatement(address: string, base: readonly Statement[]): number {
  if (/^\d+$/.test(address)) {
    if (Number(address) >= 1 && Number(address) <= base.length) return Number(address) - 1;
    throw new InputError(`There is no statement ${address}. Use a number from 1 to ${base.length}.`);
  }
  const [, text, occurrence = "1"] = /^'([^']+)'\s*(?:\(\s*(\d+)\s*\))?$/.exec(address) ?? [];
  if (!text)
    throw new InputError(
      `${quoted(address)} is not a place. Give a statement number, or its start in quotes, as in ALTER 'READ' $.`,
    );
  const start = `${text
    .trim()
    .toUpperCase()
    .replace(/[\s,]+/g, " ")} `;
  const matches = Array.from(base.keys()).filter((i) =>
    `${base[i].name} ${base[i].rest} `.replace(/[\s,]+/g, " ").startsWith(start),
  );
  const found = matches[Number(occurrence) - 1];
  if (found !== undefined) return found;
  if (matches.length > 0)
    throw new InputError(`Only ${matches.length} statements start with ${quoted(text)}. Use a smaller number.`);
  throw new InputError(
    `No statement starts with ${quoted(text)}. ${suggest(text, new Set(base.map(({ name }) => name)))}`,
  );
}

function readEdit(at: Statement, base: readonly Statement[]): Edit {
  const places = splitOutside(at.rest, ",").map((address) => findStatement(address, base));
  if (places.length > 2 || places[1] < places[0])
    throw new InputError("ALTER takes one place, or a first and a last. Correct the range.");
  return places.length === 1
    ? { at, from: places[0] + 1, to: places[0] + 1, inserted: [] }
    : { at, from: places[0], to: places[1] + 1, inserted: [] };
}

/** `ALTER a` inserts after statement a; `ALTER a, b` replaces a to b. Statements run to the next ALTER or ENDALTER. */
export function applyAlters(
  base: readonly Statement[],
  alters: readonly Statement[],
  diagnostics: Diagnostics,
): Statement[] {
  const edits: Edit[] = [];
  let open: Statement[] | undefined;
  for (const statement of alters) {
    const place = { file: statement.file, line: statement.line };
    if (statement.name === "ALTER") {
      const edit = diagnostics.attempt(() => readEdit(statement, base), place);
      if (edit) edits.push(edit);
      open = edit?.inserted ?? [];
    } else if (statement.name === "ENDALTER") open = undefined;
    else if (open) open.push(statement);
    else diagnostics.error(`${statement.name} stands outside any ALTER. Put an ALTER before it.`, place);
  }

  let result: Statement[] = [];
  let next = 0;
  for (const { at, from, to, inserted } of edits.sort((a, b) => a.from - b.from || a.to - b.to)) {
    if (from < next) diagnostics.error("This ALTER overlaps another. Merge the two.", { file: at.file, line: at.line });
    result = result.concat(base.slice(next, from), inserted);
    next = Math.max(next, to);
  }
  return result.concat(base.slice(next));
}
