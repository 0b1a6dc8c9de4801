import { InputError } from "../diagnostics.ts";
import { combineDimensions, NO_DIMENSION, UNITS, type Unit } from "../units.ts";
import { quoted, suggest } from "../wording.ts";

export type Formula =
  | { type: "number"; value: number; unit?: Unit; symbols: string[] }
  | { type: "text"; value: string }
  | { type: "name"; name: string }
  | { type: "call"; name: string; operands: Formula[] }
  | { type: "index"; target: Formula; index: Formula };

export const MAX_FORMULA_LENGTH = 2000;
export const MAX_FORMULA_DEPTH = 64;

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*/y;
const TEXT = /"[^"]*"|'[^']*'/y;
const UNIT_FACTOR = /([A-Za-zµ°%]+)(?:\^?(-?\d+)|([²³⁴]))?/y;
const WORD_OPERATOR = /(?:and|or)\b/iy;

/** Binary operators, loosest first. */
const LEVELS = [/or\b/iy, /and\b/iy, /<=|>=|==|!=|<>|<|>/y, /[+-]/y, /\*(?!\*)|\//y];
const NOT_LEVEL = 2;

class Parser {
  readonly #text: string;
  #position = 0;
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
  }

  whole(): Formula {
    const formula = this.#binary(0);
    if (this.#take(/$/y) === undefined)
      this.#fail(/^\s*,\d/.test(this.#rest) ? "a decimal point, not a comma," : "an operator");
    return formula;
  }

  get #rest(): string {
    return this.#text.slice(this.#position);
  }

  #fail(expected: string): never {
    const place = this.#rest.trim() ? `at ${quoted(this.#rest.trim())}` : "at its end";
    throw new InputError(`The formula ${quoted(this.#text)} needs ${expected} ${place}.`);
  }

  #match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.#text);
  }

  #take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.#text.charAt(this.#position))) this.#position++;
    const found = this.#match(pattern, this.#position)?.[0];
    this.#position += found?.length ?? 0;
    return found;
  }

  #nested(parse: () => Formula): Formula {
    if (++this.#depth > MAX_FORMULA_DEPTH) {
      throw new InputError(`The formula is nested more than ${MAX_FORMULA_DEPTH} deep. Split it into parameters.`);
    }
    const formula = parse();
    this.#depth--;
    return formula;
  }

  #binary(level: number): Formula {
    if (level === LEVELS.length) return this.#signed();
    if (level === NOT_LEVEL && this.#take(/not\b/iy))
      return { type: "call", name: "not", operands: [this.#nested(() => this.#binary(level))] };
    let left = this.#binary(level + 1);
    for (let operator = this.#take(LEVELS[level]); operator; operator = this.#take(LEVELS[level])) {
      left = {
        type: "call",
        name: operator === "<>" ? "!=" : operator.toLowerCase(),
        operands: [left, this.#binary(level + 1)],
      };
    }
    return left;
  }

  #signed(): Formula {
    const sign = this.#take(/[+-]/y);
    if (sign) {
      const operand = this.#nested(() => this.#signed());
      return sign === "-" ? { type: "call", name: "negate", operands: [operand] } : operand;
    }
    let base = this.#atom();
    while (this.#take(/\[/y)) base = { type: "index", target: base, index: this.#closedBy(/\]/y, '"]"') };
    return this.#take(/\^|\*\*/y)
      ? { type: "call", name: "^", operands: [base, this.#nested(() => this.#signed())] }
      : base;
  }

  #closedBy(closer: RegExp, wording: string): Formula {
    const inner = this.#nested(() => this.#binary(0));
    return this.#take(closer) ? inner : this.#fail(wording);
  }

  #atom(): Formula {
    const number = this.#take(NUMBER);
    if (number) return { type: "number", value: Number(number), ...this.#unit() };
    const text = this.#take(TEXT);
    if (text) return { type: "text", value: text.slice(1, -1) };
    if (this.#take(/\(/y)) return this.#closedBy(/\)/y, '")"');
    const name = this.#take(NAME) ?? this.#fail("a number or a name");
    if (!this.#take(/\(/y)) return { type: "name", name };
    const operands: Formula[] = [];
    do operands.push(this.#nested(() => this.#binary(0)));
    while (this.#take(/,/y));
    return this.#take(/\)/y) ? { type: "call", name: name.toLowerCase(), operands } : this.#fail('")"');
  }

  /** A unit follows its number directly. It runs on over * and / only where no space parts them from a unit symbol. */
  #unit(): { unit?: Unit; symbols: string[] } {
    const symbols: string[] = [];
    let unit: Unit = { factor: 1, dimension: NO_DIMENSION };
    this.#take(/ */y);
    if (this.#match(WORD_OPERATOR, this.#position)) return { symbols };
    for (let at = this.#position, sign = 1; sign !== 0; at = this.#position + 1) {
      const factor = this.#match(UNIT_FACTOR, at);
      const known = factor && UNITS.get(factor[1]);
      if (factor && !known && symbols.length === 0) {
        throw new InputError(
          `${quoted(factor[1])} in ${quoted(this.#text)} is not a unit. ${suggest(factor[1], UNITS.keys())} To multiply, write *.`,
        );
      }
      if (!factor || !known || /[\w.(]/.test(this.#text.charAt(at + factor[0].length))) break;
      const power = sign * (factor[3] ? "²³⁴".indexOf(factor[3]) + 2 : Number(factor[2] ?? 1));
      unit = {
        factor: unit.factor * known.factor ** power,
        dimension: combineDimensions(unit.dimension, known.dimension, power),
      };
      symbols.push(factor[1]);
      this.#position = at + factor[0].length;
      sign = { "*": 1, "·": 1, "/": -1 }[this.#text.charAt(this.#position)] ?? 0;
    }
    return symbols.length > 0 ? { unit, symbols } : { symbols };
  }
}

export function parseFormula(text: string): Formula {
  if (text.length > MAX_FORMULA_LENGTH) {
    throw new InputError(`The formula is longer than ${MAX_FORMULA_LENGTH} characters. Split it into parameters.`);
  }
  return new Parser(text.replaceAll("\u2212", "-")).whole();
}

/** Every part of a formula, itself first. */
export function* partsOf(formula: Formula): Generator<Formula> {
  const open = [formula];
  for (let part = open.pop(); part; part = open.pop()) {
    yield part;
    if (part.type === "call") open.push(...part.operands);
    if (part.type === "index") open.push(part.target, part.index);
  }
}

export function namesIn(formula: Formula): string[] {
  return Array.from(partsOf(formula)).flatMap((part) => (part.type === "name" ? [part.name] : []));
}
