import type { Diagnostics } from "../model/diagnostics.ts";
import { type Formula, namesIn, partsOf } from "../model/formula/syntax.ts";
import type { Module } from "../model/module.ts";
import { counted, quoted, suggest } from "../model/wording.ts";
import type { Instruction, Program, Routine } from "./instructions.ts";

// Follows every path through a sequence, without running it, to learn which blocks exist at each statement and of
// what type they are.

export type ModuleSignature = Pick<Module, "name" | "inputs" | "outputs" | "parameters">;

type Types = ReadonlyMap<string, string>;
type Complain = (message: string) => void;

/** The type of a block whose maker was at fault: it fits anywhere, so that one mistake gives one message. */
const ANY = "?";
const SOMETIMES = "sometimes undefined";
const MIXED = "of several types";
export const MAX_CALL_DEPTH = 32;

/** What is known where two paths meet; `known` itself if that is nothing new. */
function meet(known: Types | undefined, arriving: Types): Types {
  if (!known) return arriving;
  const merged = new Map<string, string>();
  for (const name of new Set([...known.keys(), ...arriving.keys()])) {
    const both = [known.get(name) ?? SOMETIMES, arriving.get(name) ?? SOMETIMES];
    merged.set(name, both[0] === both[1] ? both[0] : ([ANY, SOMETIMES].find((type) => both.includes(type)) ?? MIXED));
  }
  return Array.from(merged).every(([name, type]) => known.get(name) === type) ? known : merged;
}

function typeOf(name: string, types: Types, complain: Complain, wanted?: string): string {
  const type = types.get(name);
  if (type === undefined) complain(`${name} is used before it is made. ${suggest(name, types.keys())}`);
  else if (type === SOMETIMES)
    complain(`${name} is not made on every path to this statement. Make it before the IF, loop or jump.`);
  else if (type === MIXED) complain(`${name} has different types on different paths. Use a name for each.`);
  else if (wanted && type !== ANY && type !== wanted)
    complain(`${name} is of type ${type}, where type ${wanted} is needed. Check the order of the inputs.`);
  else return type;
  return ANY;
}

function checkNumber(formula: Formula, types: Types, complain: Complain): void {
  if (Array.from(partsOf(formula)).some((part) => part.type === "text"))
    complain("A text stands where a number is needed. Remove the quotes.");
  for (const name of namesIn(formula)) if (name !== "PI" || types.has(name)) typeOf(name, types, complain, "number");
}

function checkSettings(
  module: ModuleSignature,
  { settings }: Extract<Instruction, { type: "module" }>,
  types: Types,
  complain: Complain,
): void {
  const declared = module.parameters ?? {};
  for (const [name, formula] of settings) {
    const parameter = Object.hasOwn(declared, name) ? declared[name] : undefined;
    if (!parameter) complain(`${module.name} has no parameter ${name}. ${suggest(name, Object.keys(declared))}`);
    else if (typeof parameter.default === "number") checkNumber(formula, types, complain);
    else if (formula.type !== "text")
      complain(`${name} is a text. Put it in quotes, as in ${name}='${parameter.default}'.`);
    else if (parameter.choices && !parameter.choices.includes(formula.value.toLowerCase())) {
      complain(`${name} cannot be ${quoted(formula.value)}. ${suggest(formula.value, parameter.choices)}`);
    }
  }
}

class Checker {
  readonly #program: Program;
  readonly #modules: ReadonlyMap<string, ModuleSignature>;
  readonly #diagnostics: Diagnostics;
  readonly #calling: string[] = [];
  readonly #outcomes = new Map<string, string[]>();

  constructor(program: Program, modules: ReadonlyMap<string, ModuleSignature>, diagnostics: Diagnostics) {
    this.#program = program;
    this.#modules = modules;
    this.#diagnostics = diagnostics;
  }

  #module(instruction: Extract<Instruction, { type: "module" }>, types: Types, complain: Complain): string[] {
    const { at, inputs, outputs } = instruction;
    const module = this.#modules.get(at.name);
    if (!module) {
      complain(
        `There is no module ${at.name}. ${this.#program.routines.has(at.name) ? `Write CALL ${at.name}.` : suggest(at.name, this.#modules.keys())}`,
      );
      return [];
    }
    const ports = Object.entries(module.inputs);
    const usage = `Write ${at.name} ${Object.keys(module.inputs).join(", ")} / ${Object.keys(module.outputs).join(", ")} $.`;
    if (inputs.length > ports.length) complain(`${at.name} takes ${counted(ports.length, "input")}. ${usage}`);
    if (outputs.length > Object.keys(module.outputs).length)
      complain(`${at.name} makes ${counted(Object.keys(module.outputs).length, "output")}. ${usage}`);
    for (const [index, [port, type]] of ports.entries()) {
      if (inputs[index]) typeOf(inputs[index], types, complain, type.name);
      else if (!type.optional) complain(`${at.name} needs its input ${port}. ${usage}`);
    }
    checkSettings(module, instruction, types, complain);
    return Object.values(module.outputs).map((type) => type.name);
  }

  #call(
    { routine: name, inputs, outputs }: Extract<Instruction, { type: "call" }>,
    types: Types,
    complain: Complain,
    final: boolean,
  ): string[] {
    const routine = this.#program.routines.get(name);
    if (!routine) complain(`There is no subsequence ${name}. ${suggest(name, this.#program.routines.keys())}`);
    else if (this.#calling.includes(name)) complain(`${name} calls itself. Use DO WHILE instead.`);
    else if (this.#calling.length >= MAX_CALL_DEPTH)
      complain(`Calls are nested more than ${MAX_CALL_DEPTH} deep. Flatten them.`);
    else if (
      inputs.filter(Boolean).length !== routine.inputs.length ||
      inputs.length !== routine.inputs.length ||
      outputs.length > routine.outputs.length
    ) {
      complain(
        `The call does not match its subsequence. Write CALL ${name} ${routine.inputs.join(", ")} / ${routine.outputs.join(", ")} $.`,
      );
    } else
      return this.routine(
        routine,
        inputs.map((input) => typeOf(input, types, complain)),
        final,
      );
    return [];
  }

  /** The types after an instruction. */
  #step(instruction: Instruction, types: Types, final: boolean): Types {
    const { file, line } = instruction.at;
    const complain: Complain = (message) => (final ? this.#diagnostics.error(message, { file, line }) : undefined);
    const after = new Map(types);
    const make = (name: string, type: string | undefined): void => {
      if (name === "MODEL") complain("MODEL cannot be overwritten. Use another name.");
      else if (name) after.set(name, type ?? ANY);
    };
    if (instruction.type === "module" || instruction.type === "call") {
      const made =
        instruction.type === "module"
          ? this.#module(instruction, types, complain)
          : this.#call(instruction, types, complain, final);
      for (const [index, name] of instruction.outputs.entries()) make(name, made[index]);
    } else if (instruction.type === "assign") {
      for (const [name, formula] of instruction.settings) {
        checkNumber(formula, after, complain);
        make(name, "number");
      }
    } else if (instruction.type === "equiv") make(instruction.to, typeOf(instruction.from, types, complain));
    else if (instruction.type === "checkpoint") for (const name of instruction.names) typeOf(name, types, complain);
    else if (instruction.type === "jump" && instruction.when !== "always")
      checkNumber(instruction.formula, types, complain);
    return instruction.type === "jump" ? types : after;
  }

  /** The types of a routine's outputs, given those of its inputs. Faults are reported only in the `final` pass. */
  routine(routine: Routine, inputTypes: string[], final: boolean): string[] {
    const key = `${routine.at.name} ${routine.name} ${inputTypes} ${final}`;
    const known = this.#outcomes.get(key);
    if (known) return known;
    if (routine !== this.#program.main) this.#calling.push(routine.name);

    const { instructions, at } = routine;
    const before: (Types | undefined)[] = [
      new Map([["MODEL", "model"], ...routine.inputs.map((name, i) => [name, inputTypes[i]] as const)]),
    ];
    const open = new Set([0]);
    for (const index of open) {
      open.delete(index);
      const instruction = instructions[index];
      if (!instruction || instruction.type === "exit") continue;
      const after = this.#step(instruction, before[index] as Types, false);
      const onward =
        instruction.type !== "jump"
          ? [index + 1]
          : instruction.when === "always"
            ? [instruction.target]
            : [index + 1, instruction.target];
      for (const next of onward) {
        const merged = meet(before[next], after);
        if (merged !== before[next]) open.add(next);
        before[next] = merged;
      }
    }
    for (const [index, instruction] of instructions.entries())
      if (final && before[index]) this.#step(instruction, before[index], true);

    const last = before[instructions.length];
    const complain: Complain = (message) =>
      final
        ? this.#diagnostics.error(`At the end of ${routine.name}: ${message}`, { file: at.file, line: at.line })
        : undefined;
    const outcome = routine.outputs.map((name) => (last ? typeOf(name, last, complain) : ANY));
    if (routine !== this.#program.main) this.#calling.pop();
    this.#outcomes.set(key, outcome);
    return outcome;
  }
}

/** Finds unknown modules and parameters, wrong block types, and use before definition. */
export function checkProgram(
  program: Program,
  modules: ReadonlyMap<string, ModuleSignature>,
  diagnostics: Diagnostics,
): void {
  const checker = new Checker(program, modules, diagnostics);
  checker.routine(program.main, [], true);
  for (const routine of program.routines.values())
    checker.routine(
      routine,
      routine.inputs.map(() => ANY),
      true,
    );
}

/** The names that a sequence lets the model's parameters, or `--set`, override. */
export function defaultedNames({ main, routines }: Program): string[] {
  const instructions = [main, ...routines.values()].flatMap((routine) => routine.instructions);
  return instructions.flatMap((instruction) =>
    instruction.type === "assign" && instruction.isDefault ? instruction.settings.map(([name]) => name) : [],
  );
}
