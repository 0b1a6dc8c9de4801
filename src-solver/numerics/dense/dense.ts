import { sharedFloats } from "../arrays.ts";
import { requireMemory } from "../memory.ts";

/** Stored row by row. A set of vectors is a matrix of few columns, so the values of one freedom lie together. */
export interface Dense {
  kind: "dense";
  rows: number;
  columns: number;
  values: Float64Array;
}

const LARGE = 1e7;

export function zeros(rows: number, columns: number): Dense {
  if (rows * columns > LARGE) {
    const cure = "Ask for fewer modes or retained freedoms, or use a smaller model.";
    requireMemory(8 * rows * columns, `A dense matrix of ${rows} rows and ${columns} columns`, cure);
  }
  return { kind: "dense", rows, columns, values: sharedFloats(rows * columns) };
}

/** A matrix on the start of an existing buffer. */
export function denseOn(values: Float64Array, rows: number, columns: number): Dense {
  return { kind: "dense", rows, columns, values: values.subarray(0, rows * columns) };
}

export function denseFrom(rows: number, columns: number, entry: (row: number, column: number) => number): Dense {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.values[i * columns + j] = entry(i, j);
  return matrix;
}

export function columnOf({ rows, columns, values }: Dense, column: number): Float64Array {
  const vector = new Float64Array(rows);
  for (let i = 0; i < rows; i++) vector[i] = values[i * columns + column];
  return vector;
}

export function pickColumns(matrix: Dense, picked: ArrayLike<number>): Dense {
  const { rows, columns, values } = matrix;
  const count = picked.length;
  const result = zeros(rows, count);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < count; j++) result.values[i * count + j] = values[i * columns + picked[j]];
  }
  return result;
}

export function rowRange({ columns, values }: Dense, from: number, to: number): Dense {
  return denseOn(values.subarray(from * columns), to - from, columns);
}

/** Writes column j of `source` to column `places[j]` of `target`, leaving out those whose place is negative. */
export function placeColumns(source: Dense, places: ArrayLike<number>, target: Dense): void {
  const { rows, columns, values } = source;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      if (places[j] >= 0) target.values[i * target.columns + places[j]] = values[i * columns + j];
    }
  }
}

export function transposeDense({ rows, columns, values }: Dense): Dense {
  return denseFrom(columns, rows, (i, j) => values[j * columns + i]);
}

export function scaleColumns({ rows, columns, values }: Dense, factors: ArrayLike<number>): Dense {
  const result = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.values[i * columns + j] = values[i * columns + j] * factors[j];
  }
  return result;
}

/** For each column, the sum over rows of weight × a × b. */
export function columnDots(a: Dense, b: Dense, weights?: Float64Array): Float64Array {
  const { rows, columns } = a;
  const dots = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    const weight = weights ? weights[i] : 1;
    for (let j = 0, p = i * columns; j < columns; j++, p++) dots[j] += weight * a.values[p] * b.values[p];
  }
  return dots;
}
