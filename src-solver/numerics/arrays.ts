/** Arrays that worker threads see without a copy. Everything a task reads or writes in bulk is allocated here. */
export function sharedFloats(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

export type Reals = Float64Array | Float32Array;
export type Precision = "double" | "single";

export const precisionOf = (array: Reals): Precision => (array.BYTES_PER_ELEMENT === 4 ? "single" : "double");
export const bytesPerNumber = (precision: Precision): number => (precision === "single" ? 4 : 8);

export function sharedReals(length: number, precision: Precision): Reals {
  return precision === "single" ? new Float32Array(new SharedArrayBuffer(4 * length)) : sharedFloats(length);
}

export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

export function sharedFloatsFrom(values: ArrayLike<number>): Float64Array {
  const array = sharedFloats(values.length);
  array.set(values);
  return array;
}

export function sharedIntsFrom(values: ArrayLike<number>): Int32Array {
  const array = sharedInts(values.length);
  array.set(values);
  return array;
}

/** 0, 1, ..., length - 1. */
export function sequence(length: number): Int32Array {
  const array = sharedInts(length);
  for (let i = 0; i < length; i++) array[i] = i;
  return array;
}

/** The indices below `length` that pass the test, ascending. */
export function indicesWhere(length: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (test(i)) found[count++] = i;
  return sharedIntsFrom(found.subarray(0, count));
}

/** For each number below `length`, its place in `list`, or -1. */
export function placesIn(list: ArrayLike<number>, length: number): Int32Array {
  const places = sharedInts(length).fill(-1);
  for (let i = 0; i < list.length; i++) places[list[i]] = i;
  return places;
}

/** Turns counts stored at 1..n into the starts of n consecutive ranges, in place, and returns the total. */
export function accumulate(starts: Int32Array): number {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts[starts.length - 1];
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Lists of integers of uneven length, stored end to end. List i is `items[starts[i] .. starts[i + 1])`. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

export function listAt({ starts, items }: Lists, index: number): Int32Array {
  return items.subarray(starts[index], starts[index + 1]);
}

export function packLists(lists: readonly ArrayLike<number>[]): Lists {
  const starts = sharedInts(lists.length + 1);
  for (let i = 0; i < lists.length; i++) starts[i + 1] = lists[i].length;
  const items = sharedInts(accumulate(starts));
  for (let i = 0; i < lists.length; i++) items.set(lists[i], starts[i]);
  return { starts, items };
}

/** For each number below `range`, the lists that hold it, ascending. */
export function invertLists({ starts, items }: Lists, range: number): Lists {
  const inverse = sharedInts(range + 1);
  for (let p = 0; p < items.length; p++) inverse[items[p] + 1]++;
  const holders = sharedInts(accumulate(inverse));
  const next = inverse.slice(0, range);
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let p = starts[list]; p < starts[list + 1]; p++) holders[next[items[p]]++] = list;
  }
  return { starts: inverse, items: holders };
}

/** A buffer that is reused between calls and only ever grows. Its contents are whatever the last user left. */
export class Scratch {
  #array = sharedFloats(0);
  #singles = sharedReals(0, "single");

  takeReals(length: number, precision: Precision): Reals {
    if (precision === "double") return this.take(length);
    if (this.#singles.length < length) this.#singles = sharedReals(Math.ceil(1.25 * length), precision);
    return this.#singles;
  }

  take(length: number): Float64Array {
    if (this.#array.length < length) this.#array = sharedFloats(Math.ceil(1.25 * length));
    return this.#array;
  }
}
