import { sum } from "../../numerics/arrays.ts";
import { InputError } from "../diagnostics.ts";
import { combineDimensions, type Dimension, describeDimension, NO_DIMENSION, sameDimension } from "../units.ts";
import { quoted, suggest } from "../wording.ts";

/** One number, or a list on which arithmetic acts entry by entry. */
export interface Value {
  numbers: number | Float64Array;
  dimension: Dimension;
  /** Set on the result of a comparison, which picks entries when it is used as an index. */
  isCondition?: boolean;
  /** For a field: whose value each entry is. */
  owners?: { kind: "nodes" | "cells"; ids: Int32Array };
}

interface Definition {
  operands: [least: number, most: number];
  apply(operands: Value[]): Value;
}

export const plain = (numbers: number | Float64Array): Value => ({ numbers, dimension: NO_DIMENSION });
export const listOf = ({ numbers }: Value): Float64Array =>
  typeof numbers === "number" ? Float64Array.of(numbers) : numbers;

export function single({ numbers }: Value): number {
  if (typeof numbers === "number") return numbers;
  if (numbers.length === 1) return numbers[0];
  throw new InputError(
    `One number is needed, and the formula gives ${numbers.length}. Pick one with [ ], or use max, min, sum or mean.`,
  );
}

/** A number without a unit takes the dimension of whatever it is added to or compared with. */
function commonDimension(operands: Value[]): Dimension {
  const known = operands
    .map(({ dimension }) => dimension)
    .filter((dimension) => !sameDimension(dimension, NO_DIMENSION));
  const odd = known.find((dimension) => !sameDimension(dimension, known[0]));
  if (odd)
    throw new InputError(
      `The formula mixes ${describeDimension(known[0])} with ${describeDimension(odd)}. Check its units.`,
    );
  return known[0] ?? NO_DIMENSION;
}

function entrywise(
  count: number,
  compute: (...entries: number[]) => number,
  describe: (operands: Value[]) => Omit<Value, "numbers">,
): Definition {
  return {
    operands: [count, count],
    apply(operands) {
      const lists = operands.flatMap(({ numbers }) => (typeof numbers === "number" ? [] : [numbers]));
      const at = (i: number): number =>
        compute(...operands.map(({ numbers }) => (typeof numbers === "number" ? numbers : numbers[i])));
      if (lists.some((list) => list.length !== lists[0].length)) {
        throw new InputError("The formula combines lists of different lengths. Pick the same entries from each.");
      }
      const owners = operands.find((operand) => operand.owners)?.owners;
      return { numbers: lists.length > 0 ? lists[0].map((_, i) => at(i)) : at(0), owners, ...describe(operands) };
    },
  };
}

type Describe = (operands: Value[]) => Omit<Value, "numbers">;
const alike: Describe = (operands) => ({ dimension: commonDimension(operands) });
const pure: Describe = () => ({ dimension: NO_DIMENSION });
const product =
  (power: number): Describe =>
  ([a, b]) => ({ dimension: combineDimensions(a.dimension, b.dimension, power) });
const raised = (base: Value, power: () => number): Omit<Value, "numbers"> =>
  sameDimension(base.dimension, NO_DIMENSION)
    ? pure([])
    : { dimension: combineDimensions(NO_DIMENSION, base.dimension, power()) };

function condition(count: number, holds: (...entries: number[]) => boolean): Definition {
  return entrywise(
    count,
    (...entries) => Number(holds(...entries)),
    (operands) => {
      commonDimension(operands);
      return { dimension: NO_DIMENSION, isCondition: true };
    },
  );
}

function summary(compute: (list: Float64Array) => number): Definition {
  return {
    operands: [1, 1],
    apply([operand]) {
      if (listOf(operand).length === 0)
        throw new InputError("The formula picks no entries. Check its condition or group.");
      return { numbers: compute(listOf(operand)), dimension: operand.dimension };
    },
  };
}

/** Of one list, its extreme; of several operands, the extreme entry by entry. */
function extreme(pick: (...entries: number[]) => number): Definition {
  const ofList = summary((list) => list.reduce((a, b) => pick(a, b)));
  return {
    operands: [1, 16],
    apply: (operands) => (operands.length === 1 ? ofList : entrywise(operands.length, pick, alike)).apply(operands),
  };
}

/** A sorted list without the entries that repeat the one before, to within a relative tolerance. */
function distinct([list, tolerance = plain(1e-3)]: Value[]): Value {
  const apart = single(tolerance);
  const numbers = listOf(list)
    .toSorted()
    .filter((value, i, all) => i === 0 || value - all[i - 1] > apart * Math.abs(value));
  return { numbers, dimension: list.dimension };
}

const MATH = [
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
  "exp",
  "log",
  "log10",
  "sign",
] as const;
const ROUNDINGS = ["abs", "floor", "ceil", "round"] as const;

const DEFINITIONS = new Map<string, Definition>([
  ["+", entrywise(2, (a, b) => a + b, alike)],
  ["-", entrywise(2, (a, b) => a - b, alike)],
  ["*", entrywise(2, (a, b) => a * b, product(1))],
  ["/", entrywise(2, (a, b) => a / b, product(-1))],
  [
    "^",
    entrywise(
      2,
      (a, b) => a ** b,
      ([base, power]) => raised(base, () => single(power)),
    ),
  ],
  ["negate", entrywise(1, (a) => -a, alike)],
  ["<", condition(2, (a, b) => a < b)],
  ["<=", condition(2, (a, b) => a <= b)],
  [">", condition(2, (a, b) => a > b)],
  [">=", condition(2, (a, b) => a >= b)],
  ["==", condition(2, (a, b) => a === b)],
  ["!=", condition(2, (a, b) => a !== b)],
  ["and", condition(2, (a, b) => a !== 0 && b !== 0)],
  ["or", condition(2, (a, b) => a !== 0 || b !== 0)],
  ["not", condition(1, (a) => a === 0)],
  ["near", condition(3, (a, b, tolerance) => Math.abs(a - b) <= tolerance)],
  [
    "if",
    entrywise(
      3,
      (test, a, b) => (test !== 0 ? a : b),
      (operands) => alike(operands.slice(1)),
    ),
  ],
  ["sqrt", entrywise(1, Math.sqrt, ([base]) => raised(base, () => 0.5))],
  ["atan2", entrywise(2, Math.atan2, pure)],
  ["hypot", entrywise(2, Math.hypot, alike)],
  ["mod", entrywise(2, (a, b) => a - b * Math.floor(a / b), alike)],
  ...MATH.map((name) => [name, entrywise(1, Math[name], pure)] as const),
  ...ROUNDINGS.map((name) => [name, entrywise(1, Math[name], alike)] as const),
  ["min", extreme(Math.min)],
  ["max", extreme(Math.max)],
  ["sum", summary(sum)],
  ["mean", summary((list) => sum(list) / list.length)],
  ["first", summary((list) => list[0])],
  ["last", summary((list) => list[list.length - 1])],
  ["count", { operands: [1, 1], apply: ([list]) => plain(listOf(list).length) }],
  ["distinct", { operands: [1, 2], apply: distinct }],
]);

export const FUNCTION_NAMES = Array.from(DEFINITIONS.keys()).filter(
  (name) => /^[a-z]/.test(name) && !/^(and|or|not|negate)$/.test(name),
);

export function functionNamed(name: string, operandCount: number): Definition {
  const definition = DEFINITIONS.get(name);
  if (!definition) throw new InputError(`${quoted(name)} is not a function. ${suggest(name, FUNCTION_NAMES)}`);
  const [least, most] = definition.operands;
  if (operandCount < least || operandCount > most) {
    throw new InputError(
      `${name} takes ${least === most ? least : `${least} to ${most}`} values, and is given ${operandCount}.`,
    );
  }
  return definition;
}
