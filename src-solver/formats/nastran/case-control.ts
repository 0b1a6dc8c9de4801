import { type Diagnostics, InputError } from "../../model/diagnostics.ts";
import { quoted } from "../../model/wording.ts";
import { Card } from "./card.ts";
import { type DeckLines, withoutComment } from "./deck-lines.ts";
import { type Skipped, words } from "./skipped.ts";

export interface Command {
  value: string;
  line: number;
}

/** The commands that we act on, with the other spellings of each. Four letters of any are enough. */
const COMMANDS = {
  TITLE: "",
  SUBTITLE: "",
  LABEL: "",
  SPC: "",
  MPC: "",
  LOAD: "",
  METHOD: "",
  MODES: "",
  STATSUB: "",
  DISPLACEMENT: "VECTOR",
  PRESSURE: "",
  SPCFORCES: "",
  OLOAD: "",
  FORCE: "ELFORCE",
  STRESS: "ELSTRESS",
} as const;
export type CommandName = keyof typeof COMMANDS;

export interface Subcase {
  id: number;
  line: number;
  commands: Map<CommandName, Command>;
  sets: Map<number, Command>;
}

export interface CaseControl {
  /** What stands above the first subcase. */
  top: Subcase;
  subcases: Subcase[];
  /** PARAM commands, as if they were bulk data. */
  parameters: Card[];
}

const LAYOUT = words(
  "ECHO ECHOON ECHOOFF LINE MAXLINES PAGE PLOTID SKIPON SKIPOFF POST PARTN SEALL SUPER MEFFMASS WEIGHTCHECK GROUNDCHECK ELSUM ELDATA",
);
const OTHER_OUTPUT = words(
  "STRAIN ELSTRAIN ESE EKE EDE GPFORCE MPCFORCES GPSTRESS GPSTRAIN GPKE STRFIELD GPSDCON ELSDCON VELOCITY ACCELERATION SDISPLACEMENT SVECTOR MPFACTOR NCHECK SCAN BCRESULTS BGRESULTS",
);

const abbreviates = (word: string, name: string): boolean =>
  word === name || (word.length >= 4 && (name.startsWith(word) || word === `${name}S`));

function commandNamed(word: string): CommandName | undefined {
  return (Object.keys(COMMANDS) as CommandName[]).find(
    (name) => abbreviates(word, name) || (COMMANDS[name] !== "" && abbreviates(word, COMMANDS[name])),
  );
}

/** Statements with their first lines. One that ends in a comma runs on, unless it is a title. */
function statementsOf(lines: DeckLines, indices: readonly number[]): Command[] {
  const statements: Command[] = [];
  let runsOn = false;
  for (const line of indices) {
    const value = withoutComment(lines.texts[line]).replaceAll("\t", " ").trim();
    if (value === "") continue;
    const previous = statements[statements.length - 1];
    if (runsOn && /^(\d|THRU|EXCEPT)/i.test(value)) previous.value += ` ${value}`;
    else statements.push({ value, line });
    runsOn = /^SET/i.test(statements[statements.length - 1].value.slice(0, 3));
  }
  return statements;
}

class CaseControlReader {
  readonly result: CaseControl = {
    top: { id: 1, line: 0, commands: new Map(), sets: new Map() },
    subcases: [],
    parameters: [],
  };
  readonly #lines: DeckLines;
  readonly #skipped: Skipped;
  #inPlotSection = false;

  constructor(lines: DeckLines, skipped: Skipped) {
    this.#lines = lines;
    this.#skipped = skipped;
  }

  #addParameter(fields: string[], line: number): void {
    const card = new Card("PARAM", line);
    card.fields.push(...fields);
    this.result.parameters.push(card);
  }

  #openSubcase(value: string, line: number): void {
    const id = /^\d{1,9}$/.test(value) ? Number(value) : 0;
    const repeated = this.result.subcases.some((subcase) => subcase.id === id);
    this.result.subcases.push({ id, line, commands: new Map(), sets: new Map() });
    this.#inPlotSection = false;
    if (id === 0) throw new InputError(`SUBCASE has ${quoted(value)} for its id. Give a positive whole number.`);
    if (repeated) throw new InputError(`SUBCASE ${id} is defined twice. Give one of them another id.`);
  }

  add({ value: text, line }: Command): void {
    const [, keyword = "", options = "", rest] = /^([A-Za-z][A-Za-z0-9]*)?\s*(?:\(([^)]*)\))?\s*=?\s*(.*)$/s.exec(
      text,
    ) as RegExpExecArray;
    const [word, value, place] = [keyword.toUpperCase(), rest.toUpperCase(), this.#lines.place(line)];
    const subcase = this.result.subcases.at(-1) ?? this.result.top;
    const name = commandNamed(word);
    if (abbreviates(word, "SUBCASE") && !text.includes("THRU")) this.#openSubcase(value, line);
    else if (abbreviates(word, "OUTPUT")) {
      this.#inPlotSection = options.trim() !== "";
      if (this.#inPlotSection) this.#skipped.note(`OUTPUT(${options.toUpperCase()})`, place);
    } else if (word === "PARAM") this.#addParameter(words(value.replaceAll(",", " ")), line);
    else if (this.#inPlotSection && !(name && ["SPC", "MPC", "LOAD", "METHOD"].includes(name))) return;
    else if (/^SET\d*$/.test(word)) {
      const [, id, members] = /^SET\s*(\d+)\s*=?(.*)$/is.exec(text) ?? [];
      if (!id) throw new InputError("SET has no id. Write SET 1 = 10, 20 THRU 30.");
      subcase.sets.set(Number(id), { value: members.toUpperCase(), line });
    } else if (word === "AUTOSPC") this.#addParameter(["AUTOSPC", value], line);
    else if (
      name &&
      !(name === "METHOD" && /FLUID|COUPLED/i.test(options)) &&
      !(name === "STATSUB" && /BUCK/i.test(options))
    ) {
      const earlier = subcase.commands.get(name);
      if (earlier && earlier.value !== value && /^(SPC|MPC|LOAD|METHOD)$/.test(name))
        throw new InputError(`${name} is selected twice in one subcase. Remove one.`);
      subcase.commands.set(name, { value: /TITLE|LABEL/.test(name) ? rest : value, line });
    } else if (OTHER_OUTPUT.some((known) => abbreviates(word, known))) {
      if (value !== "NONE")
        this.#skipped.note(word, place, `${word} output is not produced. That does not change the other results.`);
    } else if (LAYOUT.some((known) => abbreviates(word, known)) || (word === "RESVEC" && value === "NO"))
      this.#skipped.note(word, place);
    else
      throw new InputError(
        `The case control command ${quoted(text)} is not supported, and could change the answer. Remove it, or check its spelling.`,
      );
  }
}

export function readCaseControl(
  lines: DeckLines,
  indices: readonly number[],
  skipped: Skipped,
  diagnostics: Diagnostics,
): CaseControl {
  const reader = new CaseControlReader(lines, skipped);
  for (const statement of statementsOf(lines, indices))
    diagnostics.attempt(() => reader.add(statement), lines.place(statement.line));
  return reader.result;
}

/** The known ids that a SET lists, with THRU, BY and EXCEPT. */
export function membersOfSet(text: string, known: (range: { first: number; last: number }) => number[]): number[] {
  const members = new Set<number>();
  let lastRange = { first: 0, last: 0 };
  let excepting = false;
  const rest = text.replace(
    /(EXCEPT)|(\d+)(?:[\s,]*THRU[\s,]*(\d+)(?:\s*BY\s*([1-9]\d*))?)?/g,
    (_all, except, from, to, by = "1") => {
      const range = { first: Number(from), last: Number(to ?? from) };
      excepting = Boolean(except) || (excepting && range.first >= lastRange.first && range.first <= lastRange.last);
      if (except) return "";
      if (!excepting) lastRange = range;
      for (const id of known(range).filter((found) => (found - range.first) % Number(by) === 0)) {
        if (excepting) members.delete(id);
        else members.add(id);
      }
      return "";
    },
  );
  if (/[^\s,]/.test(rest))
    throw new InputError(
      `The SET holds ${quoted(rest.replace(/[\s,]+/g, " ").trim())}, where ids are needed. List whole numbers and THRU ranges.`,
    );
  return Array.from(members);
}
