import { InputError } from "../model/diagnostics.ts";
import { compileFormula } from "../model/formula/evaluate.ts";
import type { Formula } from "../model/formula/syntax.ts";
import { quoted } from "../model/wording.ts";
import { type Statement, splitOutside } from "./statements.ts";

/** Names of data blocks by position. A place left blank is the empty string. */
export interface Arguments {
  inputs: string[];
  outputs: string[];
}

export type Settings = [name: string, formula: Formula][];

export type Action =
  | ({ type: "module"; settings: Settings } & Arguments)
  | ({ type: "call"; routine: string } & Arguments)
  | { type: "assign"; settings: Settings; isDefault: boolean }
  | { type: "equiv"; from: string; to: string }
  | { type: "checkpoint"; names: string[] }
  /** Jumps always, or if the formula is false, or if it is negative, or that many times. */
  | { type: "jump"; target: number; when: "always" }
  | { type: "jump"; target: number; when: "false" | "negative" | "repeat"; formula: Formula }
  | { type: "exit" };

export type Instruction = Action & { at: Statement };

export interface Routine extends Arguments {
  name: string;
  at: Statement;
  instructions: Instruction[];
}

export interface Program {
  main: Routine;
  routines: ReadonlyMap<string, Routine>;
}

const NAME = /^[A-Z][A-Z0-9_]*$/;

export function checkedName(name: string): string {
  if (NAME.test(name)) return name;
  const cure = /\s/.test(name)
    ? "Part names with commas, and end each statement with $."
    : "Use letters and digits, a letter first.";
  throw new InputError(`${quoted(name)} is not a name. ${cure}`);
}

export function readNames(text = ""): string[] {
  const names = splitOutside(text, ",").map((name) => name && checkedName(name));
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}

function readSettings(text = ""): Settings {
  const settings: Settings = [];
  for (const piece of splitOutside(text, ",").filter(Boolean)) {
    const [name, formula] = splitOutside(piece, "=", 2);
    if (formula === undefined) throw new InputError(`${quoted(piece)} has no name. Write parameters as NAME=VALUE.`);
    if (settings.some(([other]) => other === name)) throw new InputError(`${name} is given twice. Remove one.`);
    settings.push([checkedName(name), compileFormula(formula)]);
  }
  return settings;
}

/** `inputs / outputs / parameters`. Slashes after the second are divisions. */
export function readSections(text: string): Arguments & { settings: Settings } {
  const [inputs, outputs, settings] = splitOutside(text, "/", 3);
  const sections = { inputs: readNames(inputs), outputs: readNames(outputs), settings: readSettings(settings) };
  const repeated = sections.outputs.find((name, i) => name && sections.outputs.indexOf(name) < i);
  if (repeated) throw new InputError(`${repeated} is an output twice. Give each output its own name.`);
  return sections;
}

/** `NAME inputs / outputs`, as after CALL, BEGIN and SUBDMAP. */
export function readSignature({ name: keyword, rest }: Statement): Arguments & { name: string } {
  const [, name, sections] = /^([A-Z][\w.-]*)?\s*(.*)$/s.exec(rest) as RegExpExecArray;
  if (!name) throw new InputError(`${keyword} needs a name. Write one after it.`);
  const { inputs, outputs, settings } = readSections(sections);
  if (settings.length > 0)
    throw new InputError("A subsequence has no named parameters. Set numbers with PARAM, and pass them as inputs.");
  return { name, inputs, outputs };
}

/** Any statement that does not steer the flow. */
export function readAction(statement: Statement): Action {
  const { name, rest } = statement;
  if (name === "CALL") {
    const { name: routine, ...names } = readSignature(statement);
    return { type: "call", routine, ...names };
  }
  if (name === "CHKPNT") return { type: "checkpoint", names: readNames(rest).filter(Boolean) };
  const { inputs, outputs, settings } = readSections(rest);
  if (name === "PARAM" || name === "DEFAULT") {
    if (inputs.length + outputs.length > 0 || settings.length === 0)
      throw new InputError(`Write ${name} // NAME = VALUE $.`);
    return { type: "assign", settings, isDefault: name === "DEFAULT" };
  }
  if (name === "EQUIV") {
    if (inputs.length !== 1 || outputs.length !== 1 || settings.length > 0)
      throw new InputError("Write EQUIV OLD / NEW $.");
    return { type: "equiv", from: inputs[0], to: outputs[0] };
  }
  return { type: "module", inputs, outputs, settings };
}
