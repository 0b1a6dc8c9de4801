import { type Diagnostics, InputError } from "../model/diagnostics.ts";
import { compileFormula } from "../model/formula/evaluate.ts";
import type { Formula } from "../model/formula/syntax.ts";
import { suggest } from "../model/wording.ts";
import { checkedName, type Instruction, readAction } from "./instructions.ts";
import { type Statement, splitOutside } from "./statements.ts";

export const MAX_NESTING = 64;

type Jump = Extract<Instruction, { type: "jump" }>;

interface OpenBlock {
  at: Statement;
  start: number;
  /** The jump taken when the latest condition is false; none after ELSE. */
  skip: Jump | undefined;
  /** Jumps from the ends of earlier branches. */
  exits: Jump[];
}

const UNKNOWN: Formula = { type: "number", value: 0, symbols: [] };

/** Turns structured and classic control statements alike into jumps. */
class RoutineBuilder {
  readonly instructions: Instruction[] = [];
  readonly #diagnostics: Diagnostics;
  readonly #open: OpenBlock[] = [];
  readonly #labels = new Map<string, number>();
  readonly #labelled: { jump: Jump; label: string }[] = [];

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  #jump(at: Statement): Jump {
    const jump: Jump = { type: "jump", when: "always", target: 0, at };
    this.instructions.push(jump);
    return jump;
  }

  /** A faulty condition still opens its block, so that the block's end is not reported as well. */
  #test(at: Statement, pattern: RegExp, form: string): Jump {
    const read = (): Formula => {
      const condition = pattern.exec(at.rest)?.[1];
      if (condition === undefined) throw new InputError(`Write ${form} $.`);
      return compileFormula(condition);
    };
    const formula = this.#diagnostics.attempt(read, { file: at.file, line: at.line }) ?? UNKNOWN;
    const jump: Jump = { type: "jump", when: "false", formula, target: 0, at };
    this.instructions.push(jump);
    return jump;
  }

  #innermost(kind: string, closer: Statement): OpenBlock {
    const block = this.#open.at(-1);
    if (block?.at.name === kind) return block;
    throw new InputError(
      block
        ? `${closer.name} meets the ${block.at.name} of line ${block.at.line}. Close that first.`
        : `${closer.name} has no ${kind}. Add one, or remove it.`,
    );
  }

  #close(kind: "IF" | "DO", at: Statement): void {
    const { start, skip, exits } = this.#innermost(kind, at);
    if (kind === "DO") this.#jump(at).target = start;
    for (const jump of skip ? [skip, ...exits] : exits) jump.target = this.instructions.length;
    this.#open.pop();
  }

  #otherwise(at: Statement): void {
    const block = this.#innermost("IF", at);
    if (!block.skip) throw new InputError("This IF already has its ELSE. Remove one.");
    block.exits.push(this.#jump(at));
    block.skip.target = this.instructions.length;
    block.skip = at.rest === "" ? undefined : this.#test(at, /^IF\s*\((.*)\)\s*THEN$/s, "ELSE IF (condition) THEN");
  }

  #toLabel(at: Statement): void {
    const [label, formula] = splitOutside(at.rest, ",", 2);
    if ((formula === undefined) !== (at.name === "JUMP"))
      throw new InputError(`Write ${at.name} LABEL${at.name === "JUMP" ? "" : ", VALUE"} $.`);
    const when = at.name === "COND" ? "negative" : "repeat";
    const jump: Jump =
      formula === undefined
        ? { type: "jump", when: "always", target: 0, at }
        : { type: "jump", when, formula: compileFormula(formula), target: 0, at };
    this.#labelled.push({ jump, label: checkedName(label) });
    this.instructions.push(jump);
  }

  add(at: Statement): void {
    const { name, rest } = at;
    const start = this.instructions.length;
    if (["ENDIF", "ENDDO", "EXIT"].includes(name) && rest !== "")
      throw new InputError(`Nothing may follow ${name}. End it with $.`);
    if (name === "IF" || name === "DO") {
      const skip =
        name === "IF"
          ? this.#test(at, /^\((.*)\)\s*THEN$/s, "IF (condition) THEN")
          : this.#test(at, /^WHILE\s*\((.*)\)$/s, "DO WHILE (condition)");
      if (this.#open.push({ at, start, skip, exits: [] }) === MAX_NESTING + 1) {
        throw new InputError(`Blocks are nested more than ${MAX_NESTING} deep. Move some into a subsequence.`);
      }
    } else if (name === "ELSE") this.#otherwise(at);
    else if (name === "ENDIF") this.#close("IF", at);
    else if (name === "ENDDO") this.#close("DO", at);
    else if (name === "JUMP" || name === "COND" || name === "REPT") this.#toLabel(at);
    else if (name === "EXIT") this.instructions.push({ type: "exit", at });
    else if (name === "LABEL") {
      if (this.#labels.has(rest)) throw new InputError(`The label ${rest} is used twice. Rename one.`);
      this.#labels.set(checkedName(rest), start);
    } else if (name === "ALTER" || name === "ENDALTER") {
      throw new InputError(`${name} edits another sequence. Start the file with COMPILE and that sequence's name.`);
    } else this.instructions.push({ ...readAction(at), at });
  }

  finish(): void {
    for (const { at } of this.#open) {
      this.#diagnostics.error(`This ${at.name} is never closed. Add END${at.name} $.`, {
        file: at.file,
        line: at.line,
      });
    }
    for (const { jump, label } of this.#labelled) {
      jump.target = this.#labels.get(label) ?? this.instructions.length;
      if (this.#labels.has(label)) continue;
      this.#diagnostics.error(`There is no LABEL ${label}. ${suggest(label, this.#labels.keys())}`, {
        file: jump.at.file,
        line: jump.at.line,
      });
    }
  }
}

export function buildInstructions(body: readonly Statement[], diagnostics: Diagnostics): Instruction[] {
  const builder = new RoutineBuilder(diagnostics);
  for (const statement of body)
    diagnostics.attempt(() => builder.add(statement), { file: statement.file, line: statement.line });
  builder.finish();
  return builder.instructions;
}
