import { accumulate, sequence, sharedFloats, sharedInts } from "../arrays.ts";
import { type Dense, zeros } from "../dense/dense.ts";

/** Compressed rows, with columns ascending in each row. A symmetric matrix stores its upper triangle alone. */
export interface Sparse {
  kind: "sparse";
  rows: number;
  columns: number;
  symmetric: boolean;
  starts: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

/** A matrix with room for the entries that `starts` counts, not yet filled in. */
export function allocateSparse(starts: Int32Array, columns: number, symmetric: boolean): Sparse {
  const rows = starts.length - 1;
  const count = starts[rows];
  return { kind: "sparse", rows, columns, symmetric, starts, indices: sharedInts(count), values: sharedFloats(count) };
}

export function emptySparse(rows: number, columns: number, symmetric = false): Sparse {
  return allocateSparse(sharedInts(rows + 1), columns, symmetric);
}

export function diagonalMatrix(diagonal: ArrayLike<number>): Sparse {
  const matrix = allocateSparse(sequence(diagonal.length + 1), diagonal.length, true);
  matrix.indices.set(matrix.starts.subarray(0, diagonal.length));
  matrix.values.set(diagonal);
  return matrix;
}

/** Where entry (row, column) is stored, or -1. */
export function findEntry({ starts, indices }: Sparse, row: number, column: number): number {
  let low = starts[row];
  let high = starts[row + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === column) return middle;
    if (indices[middle] < column) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

export function entryOf(matrix: Sparse, row: number, column: number): number {
  const place = matrix.symmetric && column < row ? findEntry(matrix, column, row) : findEntry(matrix, row, column);
  return place < 0 ? 0 : matrix.values[place];
}

export function diagonalOf(matrix: Sparse): Float64Array {
  const diagonal = sharedFloats(Math.min(matrix.rows, matrix.columns));
  for (let i = 0; i < diagonal.length; i++) diagonal[i] = entryOf(matrix, i, i);
  return diagonal;
}

/** Visits the stored entries: of a symmetric matrix, the upper triangle. */
export function forEachEntry(matrix: Sparse, visit: (row: number, column: number, value: number) => void): void {
  const { rows, starts, indices, values } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let p = starts[row]; p < starts[row + 1]; p++) visit(row, indices[p], values[p]);
  }
}

/** Collects entries in any order; repeated ones add up. Of a symmetric matrix, those below the diagonal are dropped. */
export class SparseBuilder {
  readonly #rows: number;
  readonly #columns: number;
  readonly #symmetric: boolean;
  #places = new Int32Array(512);
  #values = new Float64Array(256);
  #count = 0;

  constructor(rows: number, columns: number, symmetric = false) {
    this.#rows = rows;
    this.#columns = columns;
    this.#symmetric = symmetric;
  }

  add(row: number, column: number, value: number): void {
    if (value === 0 || (this.#symmetric && column < row)) return;
    if (this.#count === this.#values.length) this.#grow();
    this.#places[2 * this.#count] = row;
    this.#places[2 * this.#count + 1] = column;
    this.#values[this.#count++] = value;
  }

  #grow(): void {
    const places = new Int32Array(4 * this.#count);
    const values = new Float64Array(2 * this.#count);
    places.set(this.#places);
    values.set(this.#values);
    this.#places = places;
    this.#values = values;
  }

  build(): Sparse {
    const starts = sharedInts(this.#columns + 1);
    for (let p = 0; p < this.#count; p++) starts[this.#places[2 * p + 1] + 1]++;
    accumulate(starts);
    const byColumn = allocateSparse(starts, this.#rows, false);
    const next = starts.slice();
    for (let p = 0; p < this.#count; p++) {
      const place = next[this.#places[2 * p + 1]]++;
      byColumn.indices[place] = this.#places[2 * p];
      byColumn.values[place] = this.#values[p];
    }
    return { ...mergeRepeats(transposeStored(byColumn)), symmetric: this.#symmetric };
  }
}

function mergeRepeats(matrix: Sparse): Sparse {
  const { rows, starts, indices, values } = matrix;
  let count = 0;
  for (let row = 0, p = 0; row < rows; row++) {
    const first = count;
    for (; p < starts[row + 1]; p++) {
      if (count > first && indices[count - 1] === indices[p]) {
        values[count - 1] += values[p];
      } else {
        indices[count] = indices[p];
        values[count++] = values[p];
      }
    }
    starts[row + 1] = count;
  }
  return { ...matrix, indices: indices.subarray(0, count), values: values.subarray(0, count) };
}

/** The transpose of the stored entries. Its rows come out sorted even if those of the input are not. */
export function transposeStored({ rows, columns, starts, indices, values }: Sparse): Sparse {
  const counts = sharedInts(columns + 1);
  for (let p = 0; p < starts[rows]; p++) counts[indices[p] + 1]++;
  accumulate(counts);
  const result = allocateSparse(counts, rows, false);
  const next = counts.slice();
  for (let row = 0; row < rows; row++) {
    for (let p = starts[row]; p < starts[row + 1]; p++) {
      const place = next[indices[p]]++;
      result.indices[place] = row;
      result.values[place] = values[p];
    }
  }
  return result;
}

export function toDense(matrix: Sparse): Dense {
  const result = zeros(matrix.rows, matrix.columns);
  forEachEntry(matrix, (row, column, value) => {
    result.values[row * matrix.columns + column] = value;
    if (matrix.symmetric) result.values[column * matrix.columns + row] = value;
  });
  return result;
}

/** With `symmetric`, the upper triangle stands for the whole. */
export function fromDense({ rows, columns, values }: Dense, symmetric = false): Sparse {
  const starts = sharedInts(rows + 1);
  for (let i = 0; i < rows; i++) {
    for (let j = symmetric ? i : 0; j < columns; j++) if (values[i * columns + j] !== 0) starts[i + 1]++;
  }
  accumulate(starts);
  const result = allocateSparse(starts, columns, symmetric);
  for (let i = 0, p = 0; i < rows; i++) {
    for (let j = symmetric ? i : 0; j < columns; j++) {
      if (values[i * columns + j] === 0) continue;
      result.indices[p] = j;
      result.values[p++] = values[i * columns + j];
    }
  }
  return result;
}
