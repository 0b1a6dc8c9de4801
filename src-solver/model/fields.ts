import * as z from "zod";
import { MAX_ID } from "../mesh/mesh.ts";
import { InputError } from "./diagnostics.ts";
import { compileFormula, emptyScope, evaluateText, type Scope } from "./formula/evaluate.ts";
import { single } from "./formula/functions.ts";
import { describeDimension, dimensionOf, NO_DIMENSION, type Quantity, sameDimension, siSymbol } from "./units.ts";
import { quoted, rounded } from "./wording.ts";

// The kinds of field that a model's tree is declared with. Validation, the JSON Schema and the reference page all
// come from these declarations.

export interface About {
  label: string;
  help?: string;
  /** Shown only while a sibling field has one of these values. */
  showWhen?: Record<string, string[]>;
}

interface Limits {
  positive?: boolean;
  min?: number;
  max?: number;
  integer?: boolean;
}

/** An entry that uses a parameter which has failed; that failure has been reported already. */
export class AlreadyReported extends Error {}
export const ALREADY_REPORTED = "already reported";

let activeScope: Scope = emptyScope();

/** Parses a document with `scope` giving meaning to the names and units in its formulas. */
export function parseInScope<Schema extends z.ZodType>(
  schema: Schema,
  document: unknown,
  scope: Scope,
): z.ZodSafeParseResult<z.output<Schema>> {
  activeScope = scope;
  try {
    return schema.safeParse(document, { reportInput: true });
  } finally {
    activeScope = emptyScope();
  }
}

export function about<Schema extends z.ZodType>(
  schema: Schema,
  { label, help, ...rest }: About & { quantity?: Quantity },
): Schema {
  return schema.meta({ title: label, description: help, ...rest });
}

function guarded<Input, Output>(convert: (input: Input) => Output): (input: Input, context: z.RefinementCtx) => Output {
  return (input, context) => {
    try {
      return convert(input);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof AlreadyReported)) throw error;
      context.addIssue({ code: "custom", message: error instanceof InputError ? error.message : ALREADY_REPORTED });
      return z.NEVER;
    }
  };
}

function measure(input: number | string, kind: Quantity | "any"): number {
  if (typeof input === "number") return input;
  const value = evaluateText(input, activeScope);
  if (
    kind !== "any" &&
    !sameDimension(value.dimension, NO_DIMENSION) &&
    !sameDimension(value.dimension, dimensionOf(kind))
  ) {
    const wanted = siSymbol(kind) ? `a unit like ${siSymbol(kind)}` : "no unit";
    throw new InputError(`${quoted(input)} is in ${describeDimension(value.dimension)}. Give it ${wanted}.`);
  }
  return single(value);
}

function withinLimits(value: number, { positive, min = -Infinity, max = Infinity, integer }: Limits): number {
  const refuse = (cure: string): never => {
    throw new InputError(`The value is ${rounded(value, 7)}. Make it ${cure}.`);
  };
  if (positive && !(value > 0)) refuse("greater than zero");
  if (value < min) refuse(`${min} or more`);
  if (value > max) refuse(`${max} or less`);
  if (integer && Math.abs(value - Math.round(value)) > 1e-9) refuse("a whole number, for instance with round( )");
  return integer ? Math.round(value) : value;
}

export const numberOrFormula = z.union([z.number(), z.string()], { error: "A number or a formula is needed." });
export type NumberField = z.ZodType<number, number | string>;

/** A number in the model's units, or a formula such as `12 mm` or `0.2 * length`. */
export function amount(kind: Quantity | "any", limits: Limits = {}): NumberField {
  return numberOrFormula.transform(guarded((input) => withinLimits(measure(input, kind), limits)));
}

export function quantity(
  kind: Quantity | "any",
  { positive, min, max, integer, ...text }: About & Limits,
): NumberField {
  return about(amount(kind, { positive, min, max, integer }), {
    ...text,
    ...(kind === "any" ? {} : { quantity: kind }),
  });
}

export function count(text: About & Limits): NumberField {
  return quantity("number", { min: 1, ...text, integer: true });
}

export function vector(kind: Quantity, text: About): z.ZodTuple<[NumberField, NumberField, NumberField], null> {
  const entry = amount(kind);
  return about(z.tuple([entry, entry, entry], { error: "Three values are needed, as in [0, 0, 1]." }), {
    ...text,
    quantity: kind,
  });
}

export function pair(kind: Quantity, text: About): z.ZodTuple<[NumberField, NumberField], null> {
  return about(z.tuple([amount(kind), amount(kind)], { error: "Two values are needed, as in [1, 0]." }), {
    ...text,
    quantity: kind,
  });
}

/** A formula that is evaluated later, with names of its own. Only its syntax is checked here. */
export function deferredFormula(text: About): z.ZodType<string, number | string> {
  const checked = (input: number | string): string => {
    compileFormula(String(input));
    return String(input);
  };
  return about(numberOrFormula.transform(guarded(checked)), text);
}

export function choice<const Options extends readonly [string, ...string[]]>(
  options: Options,
  text: About,
): z.ZodEnum<{ [Option in Options[number]]: Option }> {
  return about(z.enum(options), text) as z.ZodEnum<{ [Option in Options[number]]: Option }>;
}

export const flag = (text: About): z.ZodBoolean => about(z.boolean(), text);
export const name = (text: About): z.ZodString => about(z.string().min(1).max(200), text);
export const id = z.int().min(1).max(MAX_ID);

export function branch<Shape extends z.ZodRawShape>(shape: Shape, text: About): z.ZodObject<Shape, z.core.$strict> {
  return about(z.strictObject(shape), text);
}

export function list<Entry extends z.ZodType>(entry: Entry, text: About): z.ZodDefault<z.ZodArray<Entry>> {
  return about(z.array(entry), text).default(() => []);
}

/** Names of groups and ids, in any mixture. */
export type Selection = (string | number)[];

export function selection(text: About): z.ZodType<Selection> {
  const member = z.union([z.string(), id]);
  const schema = z.union([z.array(member), member], { error: "A group's name, an id, or a list of them is needed." });
  return about(
    schema.transform((input) => (Array.isArray(input) ? input : [input])),
    text,
  );
}

export const onGrids = (): z.ZodType<Selection> => selection({ label: "On", help: "Groups or grid ids." });
export const onElements = (): z.ZodType<Selection> => selection({ label: "On", help: "Groups or element ids." });
