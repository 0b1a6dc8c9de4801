import { type Diagnostics, InputError } from "./diagnostics.ts";
import { AlreadyReported } from "./fields.ts";
import { emptyScope, evaluateText, type Scope } from "./formula/evaluate.ts";
import { plain, single, type Value } from "./formula/functions.ts";
import { describeDimension, NO_DIMENSION, sameDimension, toSiFactor, type UnitSystem } from "./units.ts";
import { quoted } from "./wording.ts";

export const MAX_PARAMETER_DEPTH = 100;

/** Values from the command line, by parameter name. */
export type Overrides = Readonly<Record<string, string>>;

/** An override without a unit is in SI, and has the dimension of the value that it replaces. */
function overridden(declared: Value, given: Value, units: UnitSystem, name: string): Value {
  if (sameDimension(given.dimension, NO_DIMENSION)) {
    return { numbers: single(given) / toSiFactor(units, declared.dimension), dimension: declared.dimension };
  }
  if (sameDimension(declared.dimension, NO_DIMENSION) || sameDimension(declared.dimension, given.dimension))
    return given;
  throw new InputError(
    `--set gives it in ${describeDimension(given.dimension)}, and ${name} is in ${describeDimension(declared.dimension)}. Use that kind of unit.`,
  );
}

/** The scope of a model's formulas. Parameters may use each other, in any order. */
export function parameterScope(
  declared: unknown,
  overrides: Overrides,
  units: UnitSystem,
  diagnostics: Diagnostics,
): Scope {
  const formulas = new Map(typeof declared === "object" && declared !== null ? Object.entries(declared) : []);
  const values = new Map<string, Value | undefined>();
  const open: string[] = [];

  function compute(name: string): Value {
    const formula = formulas.get(name);
    if (typeof formula !== "string" && !Number.isFinite(formula)) throw new AlreadyReported();
    const value = typeof formula === "string" ? evaluateText(formula, scope) : plain(formula);
    return Object.hasOwn(overrides, name)
      ? overridden(value, evaluateText(overrides[name], scope), units, name)
      : value;
  }

  function lookUp(name: string): Value | undefined {
    if (!formulas.has(name)) return undefined;
    if (open.includes(name))
      throw new InputError(
        `It depends on itself: ${[...open.slice(open.indexOf(name)), name].join(" → ")}. Give one of these a value.`,
      );
    if (open.length >= MAX_PARAMETER_DEPTH)
      throw new InputError(`Parameters are nested more than ${MAX_PARAMETER_DEPTH} deep. Shorten the chain.`);
    if (!values.has(name)) {
      open.push(name);
      try {
        values.set(name, compute(name));
      } catch (error) {
        if (error instanceof InputError)
          diagnostics.error(`Parameter ${quoted(name)}: ${error.message}`, { path: ["parameters", name] });
        else if (!(error instanceof AlreadyReported)) throw error;
        values.set(name, undefined);
      } finally {
        open.pop();
      }
    }
    const value = values.get(name);
    if (!value) throw new AlreadyReported();
    return value;
  }

  const scope: Scope = { ...emptyScope(units), lookUp, names: () => formulas.keys() };
  for (const name of formulas.keys()) {
    try {
      lookUp(name);
    } catch (error) {
      if (!(error instanceof AlreadyReported)) throw error;
    }
  }
  return scope;
}
