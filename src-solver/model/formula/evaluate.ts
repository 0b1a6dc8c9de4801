import { InputError } from "../diagnostics.ts";
import { toSiFactor, type UnitSystem } from "../units.ts";
import { quoted, suggest } from "../wording.ts";
import { functionNamed, listOf, plain, single, type Value } from "./functions.ts";
import { type Formula, parseFormula, partsOf } from "./syntax.ts";

/** What the names in a formula mean. Formulas are interpreted here, and can reach nothing else. */
export interface Scope {
  /** Numbers with units are converted to this system. */
  units: UnitSystem;
  lookUp(name: string): Value | undefined;
  /** For suggestions. */
  names(): Iterable<string>;
  idsInGroup?(name: string, kind: "nodes" | "cells"): Iterable<number>;
}

export function scopeWith(outer: Scope, values: ReadonlyMap<string, Value>): Scope {
  return {
    ...outer,
    lookUp: (name) => values.get(name) ?? outer.lookUp(name),
    names: () => [...values.keys(), ...outer.names()],
  };
}

export function emptyScope(units: UnitSystem = "SI"): Scope {
  return { units, lookUp: () => undefined, names: () => [] };
}

function measured({ value, unit, symbols }: Extract<Formula, { type: "number" }>, scope: Scope): Value {
  if (!unit) return plain(value);
  const clash = symbols.slice(1).find((symbol) => scope.lookUp(symbol));
  if (clash)
    throw new InputError(
      `${quoted(clash)} could be a unit or the parameter. Put spaces round * and / to mean the parameter.`,
    );
  if (scope.units === "unnamed" && (unit.dimension[0] !== 0 || unit.dimension[1] !== 0)) {
    throw new InputError(
      `The model's units are unnamed, so ${symbols[0]} cannot be converted. Set "units", or give a plain number.`,
    );
  }
  return { numbers: (value * unit.factor) / toSiFactor(scope.units, unit.dimension), dimension: unit.dimension };
}

function pickWhere(target: Value, keep: (position: number) => boolean): Value {
  const owners = target.owners && { kind: target.owners.kind, ids: target.owners.ids.filter((_, i) => keep(i)) };
  return { numbers: listOf(target).filter((_, i) => keep(i)), dimension: target.dimension, owners };
}

/** By a group's name, by a condition, by a grid or element id in a field, or else by position from 1. */
function pick(target: Value, index: Formula, scope: Scope): Value {
  const list = listOf(target);
  const { owners } = target;
  if (index.type === "text") {
    if (!owners || !scope.idsInGroup)
      throw new InputError("Only a field can be indexed by a group. Use a number or a condition.");
    const members = new Set(scope.idsInGroup(index.value, owners.kind));
    return pickWhere(target, (i) => members.has(owners.ids[i]));
  }
  const value = evaluate(index, scope);
  if (value.isCondition) {
    const mask = listOf(value);
    if (mask.length !== list.length)
      throw new InputError("The condition and the list differ in length. Take both from one dataset.");
    return pickWhere(target, (i) => mask[i] !== 0);
  }
  const entry = list[owners ? owners.ids.indexOf(single(value)) : single(value) - 1];
  if (entry === undefined) {
    throw new InputError(
      owners
        ? `The field has no value for id ${single(value)}.`
        : `Entry ${single(value)} is asked of a list of ${list.length}.`,
    );
  }
  return { numbers: entry, dimension: target.dimension };
}

export function evaluate(formula: Formula, scope: Scope): Value {
  switch (formula.type) {
    case "number":
      return measured(formula, scope);
    case "text":
      throw new InputError(`The text ${quoted(formula.value)} stands where a number is needed. Remove the quotes.`);
    case "name": {
      const value = scope.lookUp(formula.name) ?? (formula.name.toLowerCase() === "pi" ? plain(Math.PI) : undefined);
      if (!value)
        throw new InputError(`${quoted(formula.name)} is not defined. ${suggest(formula.name, scope.names())}`);
      return value;
    }
    case "call":
      return functionNamed(formula.name, formula.operands.length).apply(
        formula.operands.map((operand) => evaluate(operand, scope)),
      );
    case "index":
      return pick(evaluate(formula.target, scope), formula.index, scope);
  }
}

/** Parses a formula and checks its functions, without needing values for its names. */
export function compileFormula(text: string): Formula {
  const formula = parseFormula(text);
  for (const part of partsOf(formula)) if (part.type === "call") functionNamed(part.name, part.operands.length);
  return formula;
}

export function evaluateText(text: string, scope: Scope): Value {
  const value = evaluate(parseFormula(text), scope);
  if (!listOf(value).every(Number.isFinite)) {
    throw new InputError(
      `The formula ${quoted(text)} has no finite value. Look for a division by zero or the root of a negative number.`,
    );
  }
  return value;
}
