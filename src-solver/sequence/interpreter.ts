import { AnalysisError, InputError } from "../model/diagnostics.ts";
import { emptyScope, evaluate } from "../model/formula/evaluate.ts";
import { plain, single } from "../model/formula/functions.ts";
import type { Formula } from "../model/formula/syntax.ts";
import type { Module } from "../model/module.ts";
import { MatrixMismatch } from "../numerics/matrix.ts";
import { NumericalFailure } from "../numerics/memory.ts";
import type { Instruction, Program, Routine } from "./instructions.ts";
import { type Block, MODEL_BLOCK, type ModuleRunner, numberBlock } from "./module-runner.ts";

/** One execution of a module. */
export interface Step {
  module: string;
  file: string;
  line: number;
  seconds: number;
  cached: boolean;
}

export interface Interpretation {
  program: Program;
  modules: ReadonlyMap<string, Module>;
  runner: ModuleRunner;
  /** Values that take the place of a DEFAULT, by name in capitals. */
  overrides: ReadonlyMap<string, number>;
  starting(step: Pick<Step, "module" | "file" | "line">): void;
  finished(step: Step): void;
}

export const MAX_EXECUTED = 100_000;

type Variables = Map<string, Block>;

function numberFrom(formula: Formula, variables: Variables): number {
  const lookUp = (name: string): ReturnType<typeof plain> | undefined => {
    const number = variables.get(name)?.number;
    return number === undefined ? undefined : plain(number);
  };
  const number = single(evaluate(formula, { ...emptyScope(), lookUp }));
  if (!Number.isFinite(number))
    throw new InputError("A formula here has no finite value. Look for a division by zero.");
  return number;
}

/** Gives an error that names no place that of the statement, and sorts it into the user's faults and the analysis's. */
function placed(error: unknown, { at }: Instruction): unknown {
  const place = { file: at.file, line: at.line };
  if (error instanceof NumericalFailure) return new AnalysisError(`${at.name}: ${error.message}`, place);
  if (error instanceof MatrixMismatch)
    return new InputError(`${at.name}: ${error.message}. Check which blocks it is given.`, place);
  if (error instanceof InputError && Object.keys(error.subject).length === 0) Object.assign(error.subject, place);
  return error;
}

class Interpreter {
  readonly #job: Interpretation;
  #executed = 0;
  #exited = false;

  constructor(job: Interpretation) {
    this.#job = job;
  }

  async #runModule(
    { at, inputs, settings: given }: Extract<Instruction, { type: "module" }>,
    variables: Variables,
  ): Promise<Block[]> {
    const module = this.#job.modules.get(at.name) as Module;
    const settings = Object.fromEntries(
      Object.entries(module.parameters ?? {}).map(([name, parameter]) => [name, parameter.default]),
    );
    for (const [name, formula] of given) {
      if (formula.type !== "text") settings[name] = numberFrom(formula, variables);
      else settings[name] = module.parameters?.[name].choices ? formula.value.toLowerCase() : formula.value;
    }
    const step = { module: at.name, file: at.file, line: at.line };
    this.#job.starting(step);
    const start = performance.now();
    const { outputs, cached } = await this.#job.runner.run({
      module,
      settings,
      inputs: inputs.map((name) => variables.get(name)),
      inputNames: inputs,
    });
    this.#job.finished({ ...step, cached, seconds: (performance.now() - start) / 1000 });
    return outputs;
  }

  async #act(instruction: Exclude<Instruction, { type: "jump" }>, variables: Variables): Promise<void> {
    if (instruction.type === "module" || instruction.type === "call") {
      const made =
        instruction.type === "module"
          ? await this.#runModule(instruction, variables)
          : await this.run(
              this.#job.program.routines.get(instruction.routine) as Routine,
              instruction.inputs.map((name) => variables.get(name) as Block),
            );
      for (const [index, name] of instruction.outputs.entries()) if (name) variables.set(name, made[index]);
    } else if (instruction.type === "assign") {
      for (const [name, formula] of instruction.settings) {
        const override = instruction.isDefault ? this.#job.overrides.get(name) : undefined;
        variables.set(name, numberBlock(override ?? numberFrom(formula, variables)));
      }
    } else if (instruction.type === "equiv") variables.set(instruction.to, variables.get(instruction.from) as Block);
    else if (instruction.type === "checkpoint") for (const name of instruction.names) variables.get(name)?.keep?.();
    else this.#exited = true;
  }

  async run(routine: Routine, inputs: Block[]): Promise<Block[]> {
    const variables: Variables = new Map([
      ["MODEL", MODEL_BLOCK],
      ...routine.inputs.map((name, i) => [name, inputs[i]] as const),
    ]);
    const repeats = new Map<Instruction, number>();
    const jumps = (jump: Extract<Instruction, { type: "jump" }>): boolean => {
      if (jump.when === "always") return true;
      const value = numberFrom(jump.formula, variables);
      if (jump.when !== "repeat") return jump.when === "false" ? value === 0 : value < 0;
      const done = repeats.get(jump) ?? 0;
      repeats.set(jump, done < value ? done + 1 : 0);
      return done < value;
    };
    for (let next = 0; next < routine.instructions.length && !this.#exited; ) {
      const instruction = routine.instructions[next++];
      try {
        if (++this.#executed > MAX_EXECUTED)
          throw new InputError(`The sequence has run ${MAX_EXECUTED} statements. Check that this loop ends.`);
        if (instruction.type !== "jump") await this.#act(instruction, variables);
        else if (jumps(instruction)) next = instruction.target;
      } catch (error) {
        throw placed(error, instruction);
      }
    }
    return routine.outputs.map((name) => variables.get(name) as Block);
  }
}

/** Runs a program that has passed the checker. */
export async function interpret(job: Interpretation): Promise<void> {
  await new Interpreter(job).run(job.program.main, []);
}
