import type { Diagnostics } from "../../model/diagnostics.ts";
import { type DeckLines, PACKAGE, withoutComment } from "./deck-lines.ts";
import { isExecutive } from "./executive.ts";

export interface Sections {
  executive: number[];
  caseControl: number[];
  bulk: [from: number, to: number];
}

const range = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);

/** Finds the three sections, in a whole deck or in one that lacks CEND, BEGIN BULK or all but the bulk data. */
export function findSections(
  lines: DeckLines,
  isBulkCard: (name: string) => boolean,
  diagnostics: Diagnostics,
): Sections {
  const { texts } = lines;
  const find = (pattern: RegExp, from = 0, to = texts.length): number => {
    for (let line = from; line < to; line++) if (pattern.test(texts[line])) return line;
    return -1;
  };
  const enddata = find(/^\s*END ?DATA/i);
  const end = enddata < 0 ? texts.length : enddata;
  const begin = find(/^\s*BEGIN\s*BULK\s*(\$.*)?$/i, 0, end);
  const cend = find(/^\s*CEND\b/i, 0, begin < 0 ? end : begin);
  const startsBulk = (line: number): boolean => {
    const [, name] = /^\s*([A-Z][A-Z0-9]*)[^=]*$/.exec(withoutComment(texts[line]).toUpperCase()) ?? [];
    return name !== undefined && isBulkCard(name) && !/^\s*(SPC|MPC|LOAD)\s+\d+\s*$/i.test(withoutComment(texts[line]));
  };
  const hasControl = cend >= 0 || find(/^\s*SOL\s/i, 0, Math.min(end, 200)) >= 0;
  const controlEnd = begin >= 0 ? begin : hasControl ? (range(cend + 1, end).find(startsBulk) ?? end) : 0;

  const after = range(end + 1, texts.length).find(
    (line) => withoutComment(texts[line]).trim() !== "" && !/^\s*END ?DATA/i.test(texts[line]),
  );
  if (after !== undefined)
    diagnostics.warning(
      "This line comes after ENDDATA, so it and the rest are not read. Move ENDDATA to the end if they belong to the model.",
      lines.place(after),
    );
  if (enddata < 0 && cend >= 0)
    diagnostics.warning(
      "The deck has no ENDDATA, so it may have been cut short. Check its end, and add ENDDATA.",
      lines.place(end - 1),
    );

  const control = range(0, controlEnd).filter((line) => line !== cend);
  const inExecutive = (line: number): boolean =>
    cend >= 0 ? line < cend : isExecutive(texts[line]) || PACKAGE.test(texts[line]);
  return {
    executive: control.filter(inExecutive),
    caseControl: control.filter((line) => !inExecutive(line)),
    bulk: [begin >= 0 ? begin + 1 : controlEnd, end],
  };
}
