import type { Diagnostics } from "../../model/diagnostics.ts";
import { quoted } from "../../model/wording.ts";
import { type DeckLines, PACKAGE, withoutComment } from "./deck-lines.ts";
import { type Skipped, words } from "./skipped.ts";

export interface Executive {
  analysis: "statics" | "modes" | undefined;
  /** Which hydroelastic ALTER package the deck names. */
  formulation: "direct" | "modal" | undefined;
  listSets: Set<"byFreedom" | "bySet">;
}

const SOLUTIONS = new Map<string, Executive["analysis"]>([
  ...words("1 101 SESTATIC SESTATICS STATIC STATICS").map((name) => [name, "statics"] as const),
  ...words("3 103 SEMODES MODES MODAL NORMAL").map((name) => [name, "modes"] as const),
]);
const HOUSEKEEPING = new Set(
  words(
    "ID TIME CHKPNT RESTART NASTRAN INIT ASSIGN ACQUIRE DBCLEAN DBLOCATE PROJ PROJECT ECHO ECHOON ECHOOFF GEOMCHECK DOMAINSOLVER SPARSESOLVER MEMORY BUFFSIZE",
  ),
);
/** DMAP statements that only print or save. */
const PRINTING = new Set(
  words(
    "MATPRN MATPRT MATGPR TABPT TABPRT TABPCH PRTPARM OUTPUT1 OUTPUT2 OUTPUT3 OUTPUT4 OFP CHKPNT PLOT PRTMSG SEEMAT",
  ),
);
const PACKAGE_TITLE =
  /^\s*BEGIN\s+HYDROELASTIC\s+ANALYSIS\s*-\s*(DIRECT|MODAL)|^\s*\$\s*\(\s*(DIRECT|MODAL)\s+FORMULATION\s+ALTERS/i;
/** System cells that choose between element formulations or change defaults, by their keywords. */
const SYSTEM_SETTINGS = /\b(BARMASS|HEAT|AXIS|CYCLIC|SYSTEM\s*\(\s*(56|398)\s*\))\s*=\s*[1-9]/;

export function isExecutive(text: string): boolean {
  const [name] = words(text.toUpperCase().replace(/[,(=]/g, " "));
  return HOUSEKEEPING.has(name) ? !name.startsWith("ECHO") : ["SOL", "APP", "DIAG"].includes(name);
}

function readAlter(lines: DeckLines, block: readonly number[], skipped: Skipped, diagnostics: Diagnostics): void {
  const place = lines.place(block[0]);
  if (block.some((line) => /^\s*BEGIN/i.test(lines.texts[line]) && PACKAGE_TITLE.test(lines.texts[line]))) {
    skipped.note(
      "package",
      place,
      "The hydroelastic ALTER package is replaced by the shipped sequence. Any changes made to its text have no effect.",
    );
    return;
  }
  const statements = block.map((line) => withoutComment(lines.texts[line]).trim().toUpperCase()).filter(Boolean);
  const onlyPrints = statements.every((text) => /^(ALTER\s+\d+|ENDALTER)$/.test(text) || PRINTING.has(words(text)[0]));
  if (onlyPrints) skipped.note("ALTER", place, "This ALTER only prints or saves, and is skipped.");
  else
    diagnostics.error(
      `${quoted(statements[0])}: an ALTER or DMAP other than the hydroelastic packages is not supported. Remove it, and edit a copy of the sequence instead.`,
      place,
    );
}

export function readExecutive(
  lines: DeckLines,
  indices: readonly number[],
  skipped: Skipped,
  diagnostics: Diagnostics,
): Executive {
  const executive: Executive = { analysis: undefined, formulation: undefined, listSets: new Set() };
  let alter: number[] | undefined;
  let continued = false;
  for (const line of indices) {
    const raw = lines.texts[line];
    const [number, title] = [PACKAGE.exec(raw)?.[1], PACKAGE_TITLE.exec(raw)];
    if (number || title)
      executive.formulation =
        number === "2" || (title?.[1] ?? title?.[2])?.toUpperCase() === "MODAL" ? "modal" : "direct";
    const text = withoutComment(raw).trim().toUpperCase();
    if (number || text === "") continue;
    const [name, ...rest] = words(text.replace(/[,(=]/g, " "));
    const place = lines.place(line);
    const isContinuation = continued;
    continued = text.endsWith(",");

    if (alter || ["ALTER", "MALTER", "COMPILE", "BEGIN", "XDMAP"].includes(name)) {
      alter = [...(alter ?? []), line];
      if (name !== "ENDALTER") continue;
      readAlter(lines, alter, skipped, diagnostics);
      alter = undefined;
    } else if (isContinuation || /^\d+\s*,/.test(text) || name === "ENDALTER") {
      // The rest of a statement, or a line of a checkpoint dictionary.
    } else if (name === "SOL") {
      executive.analysis = SOLUTIONS.get(rest[0]);
      if (!executive.analysis)
        diagnostics.error(
          `SOL ${rest[0] ?? ""} is not supported. Use SOL 101 or 1 for statics, and SOL 103 or 3 for modes.`,
          place,
        );
    } else if (name === "APP") {
      if (!rest[0]?.startsWith("DISP") || rest.length > 1)
        diagnostics.error(`${text} is not supported. Use APP DISPLACEMENT.`, place);
    } else if (name === "DIAG") {
      if (rest.includes("21") || rest.includes("23")) executive.listSets.add("byFreedom");
      if (rest.includes("22") || rest.includes("24")) executive.listSets.add("bySet");
      if (rest.some((flag) => !/^2[1-4]$/.test(flag))) skipped.note("DIAG", place);
    } else if (HOUSEKEEPING.has(name) && !(name === "NASTRAN" && SYSTEM_SETTINGS.test(text))) {
      if (name !== "ID" && name !== "TIME") skipped.note(name, place);
    } else
      diagnostics.error(
        `The executive statement ${quoted(text)} is not supported, and could change the answer. Remove it.`,
        place,
      );
  }
  if (alter) readAlter(lines, alter, skipped, diagnostics);
  return executive;
}
