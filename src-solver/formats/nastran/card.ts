import { MAX_ID } from "../../mesh/mesh.ts";
import { InputError } from "../../model/diagnostics.ts";
import { quoted } from "../../model/wording.ts";
import type { Vector3 } from "../../numerics/vector3.ts";
import { DIRECTIONS, type Direction } from "../../structure/freedoms.ts";

export const INTEGER = /^[+-]?\d+$/;
const PLAIN_REAL = /^[+-]?(?:\d+\.\d*|\.\d+)(?:E[+-]?\d+)?$/;
/** The exponent may lack its letter or use D, and blanks may stand round it and after the sign. */
const REAL = /^([+-]?) *(\d+(?:\.\d*)?|\.\d+) *(?:[ED] *([+-]?) *(\d+)|([+-]) *(\d+))?$/;

/** NaN if the text is no number. */
export function parseReal(text: string): number {
  if (PLAIN_REAL.test(text)) return Number(text);
  const [, sign, digits, signAfterLetter, exponentAfterLetter, bareSign, bareExponent] = REAL.exec(text) ?? [];
  return digits === undefined
    ? Number.NaN
    : Number(`${sign}${digits}e${signAfterLetter ?? bareSign ?? ""}${exponentAfterLetter ?? bareExponent ?? 0}`);
}

/**
 * One bulk data entry. Its data fields are numbered from 0, eight to a line of small fields. Reading a field marks it,
 * so that one which no reader wanted can be reported.
 */
export class Card {
  readonly name: string;
  /** Its first line, among the deck's lines. */
  readonly line: number;
  /** Trimmed, and in capitals. */
  fields: string[] = [];
  hasIntegerForReal = false;
  #first: string | undefined;

  constructor(name: string, line: number) {
    this.name = name;
    this.line = line;
  }

  get label(): string {
    return `${this.name} ${(this.#first ?? this.fields[0] ?? "").slice(0, 20)}`.trim();
  }

  peek(index: number): string {
    return this.fields[index] ?? "";
  }

  text(index: number): string {
    const text = this.peek(index);
    if (index === 0) this.#first ??= text;
    if (text !== "") this.fields[index] = "";
    return text;
  }

  /** Passes over fields that cannot change a result. */
  skip(from: number, to = this.fields.length): void {
    for (let index = from; index < to; index++) this.text(index);
  }

  fail(problem: string): never {
    throw new InputError(`${this.label} ${problem}`);
  }

  static where(index: number): string {
    return `field ${(index % 8) + 2}${index >= 8 ? ` of continuation ${index >> 3}` : ""}`;
  }

  #refuse(index: number, name: string, text: string, wanted: string): never {
    const cure = / /.test(text) ? "Check that the fields are aligned on their columns." : `Give ${wanted}.`;
    return this.fail(
      text === ""
        ? `has no ${name} in ${Card.where(index)}. Give ${wanted}.`
        : `has ${quoted(text)} for ${name} in ${Card.where(index)}. ${cure}`,
    );
  }

  integer(index: number, name: string, fallback?: number, least = -MAX_ID): number {
    const text = this.text(index);
    if (text === "" && fallback !== undefined) return fallback;
    const value = INTEGER.test(text) ? Number(text) : Number.NaN;
    return value >= least && value <= MAX_ID
      ? value
      : this.#refuse(
          index,
          name,
          text,
          least > -MAX_ID ? `a whole number from ${least} to ${MAX_ID}` : "a whole number",
        );
  }

  id(index: number, name: string, fallback?: number): number {
    return this.integer(index, name, fallback, 1);
  }

  /** An id, or 0 for none. */
  optionalId(index: number, name: string): number {
    return this.integer(index, name, 0, 0);
  }

  real(index: number, name: string, fallback?: number): number {
    const text = this.text(index);
    if (text === "" && fallback !== undefined) return fallback;
    const value = parseReal(text);
    if (!Number.isFinite(value)) this.#refuse(index, name, text, "a number");
    if (value !== 0 && Number.isInteger(value) && INTEGER.test(text)) this.hasIntegerForReal = true;
    return value;
  }

  optionalReal(index: number, name: string): number | undefined {
    return this.peek(index) === "" ? undefined : this.real(index, name);
  }

  vector(index: number, name: string): Vector3 {
    return [this.real(index, name, 0), this.real(index + 1, name, 0), this.real(index + 2, name, 0)];
  }

  /** Digits 1 to 6. Blank and 0 give none. */
  components(index: number, name: string): Direction[] {
    const text = this.text(index).replaceAll(" ", "");
    if (!/^(?:0|[1-6]*)$/.test(text)) this.#refuse(index, name, text, "digits from 1 to 6");
    return text === "0" ? [] : Array.from(new Set(text), (digit) => DIRECTIONS[Number(digit) - 1]);
  }

  /** Ids from `index` on, as ranges. `a THRU b` is one range, and a lone id another. */
  ranges(index: number, name: string, end = this.fields.length): IdRange[] {
    const filled = Array.from(this.fields.keys()).filter((i) => i >= index && i < end && this.fields[i] !== "");
    const ranges: IdRange[] = [];
    for (let i = 0; i < filled.length; i++) {
      const first = this.id(filled[i], name);
      const isRange = this.peek(filled[i + 1]) === "THRU";
      if (isRange) this.text(filled[++i]);
      const last = isRange ? this.id(filled[++i] ?? end, name) : first;
      if (last < first) this.fail(`has a range from ${first} down to ${last}. Put the smaller id first.`);
      ranges.push({ first, last, isRange });
    }
    return ranges.length > 0 ? ranges : this.#refuse(index, name, "", "at least one id");
  }

  /** Refuses a field that was not read: it may mean something that we would otherwise leave out. */
  finish(): void {
    const index = this.fields.findIndex(Boolean);
    if (index >= 0)
      this.fail(
        `has ${quoted(this.fields[index])} in ${Card.where(index)}, which is not supported there. Remove it, or check that the fields are aligned.`,
      );
  }
}

export interface IdRange {
  first: number;
  last: number;
  isRange: boolean;
}

/** The known ids within a range, in time that does not depend on how wide it is. */
export function idsWithin(
  { first, last }: Pick<IdRange, "first" | "last">,
  known: ReadonlyMap<number, unknown>,
): number[] {
  if (last - first > known.size) return Array.from(known.keys()).filter((id) => id >= first && id <= last);
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i).filter((id) => known.has(id));
}
