import { createHash } from "node:crypto";

// Plain data with typed arrays, as bytes. Projects store this form, so it never changes:
//   8 bytes        length of the text, as a little-endian double
//   text           UTF-8 JSON, in which {"$array": TYPE, "length": N} stands for an array, and {"$number": TEXT} for a
//                  number that JSON lacks; a key of the data that starts with $ gets a second $
//   arrays         their little-endian bytes, in the order in which the text names them

const ARRAY_TYPES = { Float64Array, Int32Array, Uint8Array };
type NumberArray = Float64Array | Int32Array | Uint8Array;

const bytesOf = (array: NumberArray): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const hasMarkedKey = (record: object): boolean => Object.keys(record).some((key) => key.startsWith("$"));

function renameKeys(record: object, rename: (key: string) => string): object {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key.startsWith("$") ? rename(key) : key, value]),
  );
}

/** The pieces to write, in order. Arrays are not copied. */
export function encode(data: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const json = JSON.stringify(data ?? null, (_key, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value))
      return isRecord(value) && hasMarkedKey(value) ? renameKeys(value, (key) => `$${key}`) : value;
    const array = value as NumberArray;
    arrays.push(bytesOf(array));
    return { $array: array[Symbol.toStringTag], length: array.length };
  });
  const text = new TextEncoder().encode(json);
  return [bytesOf(Float64Array.of(text.length)), text, ...arrays];
}

export const encodedSize = (pieces: readonly Uint8Array[]): number =>
  pieces.reduce((size, piece) => size + piece.length, 0);

export function digest(pieces: readonly Uint8Array[]): string {
  const hash = createHash("sha256");
  for (const piece of pieces) hash.update(piece);
  return hash.digest("hex");
}

export class DamagedData extends Error {}

/** `fill` supplies the next bytes of the `size` there are. Arrays arrive in shared memory. */
export function decode(size: number, fill: (into: Uint8Array) => void): unknown {
  let left = size;
  const take = (bytes: number): SharedArrayBuffer => {
    if (!Number.isInteger(bytes) || bytes < 0 || bytes > left) throw new DamagedData("stored data is cut short");
    left -= bytes;
    const buffer = new SharedArrayBuffer(bytes);
    fill(new Uint8Array(buffer));
    return buffer;
  };
  const text = Buffer.from(take(new Float64Array(take(8))[0])).toString("utf8");
  const revive = (_key: string, value: unknown): unknown => {
    if (!isRecord(value) || !hasMarkedKey(value)) return value;
    if ("$number" in value) return Number(value.$number);
    if (!("$array" in value)) return renameKeys(value, (key) => key.slice(1));
    if (!Object.hasOwn(ARRAY_TYPES, String(value.$array)))
      throw new DamagedData("stored data holds an unknown kind of array");
    const type = ARRAY_TYPES[value.$array as "Float64Array"];
    return new type(take(Number(value.length) * type.BYTES_PER_ELEMENT));
  };
  try {
    return JSON.parse(text, revive) ?? undefined;
  } catch (error) {
    throw error instanceof SyntaxError ? new DamagedData("stored data cannot be read") : error;
  }
}

/** Decodes bytes that arrive in chunks of any length. */
export function decodeChunks(size: number, chunks: Iterator<Uint8Array>): unknown {
  let current: Uint8Array = new Uint8Array(0);
  return decode(size, (into) => {
    for (let filled = 0; filled < into.length; ) {
      if (current.length === 0) current = chunks.next().value;
      if (!current) throw new DamagedData("stored data is cut short");
      const part = current.subarray(0, into.length - filled);
      into.set(part, filled);
      filled += part.length;
      current = current.subarray(part.length);
    }
  });
}
