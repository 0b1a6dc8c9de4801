import type { Diagnostics } from "../model/diagnostics.ts";
import { quoted, suggest } from "../model/wording.ts";
import { applyAlters } from "./alters.ts";
import { type Program, type Routine, readSignature } from "./instructions.ts";
import { buildInstructions } from "./routine-builder.ts";
import { readStatements, type SequenceText, type Statement } from "./statements.ts";

/** The shipped texts: whole sequences by name, and the files of subsequences that any sequence may call. */
export interface SequenceLibrary {
  sequences: ReadonlyMap<string, SequenceText>;
  subsequences: readonly SequenceText[];
}

const placeOf = ({ file, line }: Statement): { file: string; line: number } => ({ file, line });

/** Cuts a list of statements before each one that has one of the given names. */
function cutBefore(statements: readonly Statement[], names: readonly string[]): Statement[][] {
  const pieces: Statement[][] = [];
  for (const statement of statements) {
    if (pieces.length === 0 || names.includes(statement.name)) pieces.push([]);
    pieces[pieces.length - 1].push(statement);
  }
  return pieces;
}

function readRoutine([at, ...body]: Statement[], diagnostics: Diagnostics): Routine | undefined {
  if (at.name !== "BEGIN" && at.name !== "SUBDMAP") {
    diagnostics.error(`A sequence cannot start with ${at.name}. Start it with BEGIN and a name.`, placeOf(at));
    return undefined;
  }
  const end = body.findIndex(({ name }) => name === "END");
  if (end < 0) diagnostics.error(`This ${at.name} is never closed. Add END $.`, placeOf(at));
  else if (body[end].rest !== "")
    diagnostics.error("Nothing may follow END. Write ENDIF and ENDDO as one word.", placeOf(body[end]));
  else if (end < body.length - 1)
    diagnostics.error("This statement comes after END and would never run. Move it up.", placeOf(body[end + 1]));
  const instructions = buildInstructions(
    body.filter(({ name }) => name !== "END"),
    diagnostics,
  );
  const signature = diagnostics.attempt(() => readSignature(at), placeOf(at));
  if (signature && at.name === "BEGIN" && signature.inputs.length + signature.outputs.length > 0) {
    diagnostics.error("BEGIN takes one name and no more. End it with $.", placeOf(at));
  }
  return signature && { ...signature, at, instructions };
}

/** Replaces `COMPILE name` and the ALTERs after it by the altered statements of that shipped sequence or subsequence. */
function expandCompile(
  piece: Statement[],
  library: SequenceLibrary,
  shipped: Statement[][],
  diagnostics: Diagnostics,
): Statement[] {
  const [at, ...alters] = piece;
  if (at.name !== "COMPILE") return piece;
  const sequence = library.sequences.get(at.rest.toLowerCase());
  const base = sequence
    ? readStatements(sequence, diagnostics)
    : shipped.find(([first]) => readSignature(first).name === at.rest);
  if (base) return applyAlters(base, alters, diagnostics);
  const known = [...library.sequences.keys(), ...shipped.map(([first]) => readSignature(first).name)];
  diagnostics.error(`No shipped sequence is named ${quoted(at.rest)}. ${suggest(at.rest, known)}`, placeOf(at));
  return [];
}

/** A subsequence in the text takes the place of a shipped one with its name. */
export function parseSequence(
  source: SequenceText,
  library: SequenceLibrary,
  diagnostics: Diagnostics,
): Program | undefined {
  const before = diagnostics.errorCount;
  const shipped = library.subsequences.flatMap((text) => cutBefore(readStatements(text, diagnostics), ["SUBDMAP"]));
  const statements = cutBefore(readStatements(source, diagnostics), ["BEGIN", "SUBDMAP", "COMPILE"]).flatMap((piece) =>
    expandCompile(piece, library, shipped, diagnostics),
  );
  const read = (pieces: Statement[][]): Routine[] => pieces.flatMap((piece) => readRoutine(piece, diagnostics) ?? []);
  const own = read(cutBefore(statements, ["BEGIN", "SUBDMAP"]));
  for (const [index, { name, at }] of own.entries()) {
    if (own.findIndex((other) => other.at.name === at.name && (at.name === "BEGIN" || other.name === name)) === index)
      continue;
    diagnostics.error(
      `There is already a ${at.name === "BEGIN" ? "BEGIN" : `SUBDMAP ${name}`} in this file. Remove or rename one.`,
      placeOf(at),
    );
  }
  const main = own.find(({ at }) => at.name === "BEGIN");
  if (!main && diagnostics.errorCount === before) {
    diagnostics.error("The file holds no sequence. Write BEGIN NAME $, the statements, and END $.", {
      file: source.file,
      line: 1,
    });
  }
  const routines = new Map(
    [...read(shipped), ...own.filter(({ at }) => at.name === "SUBDMAP")].map((routine) => [routine.name, routine]),
  );
  return main && { main, routines };
}
