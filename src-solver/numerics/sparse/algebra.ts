import { accumulate, indicesWhere, placesIn, sharedFloats, sharedInts } from "../arrays.ts";
import { allocateSparse, type Sparse, transposeStored } from "./sparse.ts";

export function transposeSparse(matrix: Sparse): Sparse {
  return matrix.symmetric ? matrix : transposeStored(matrix);
}

export function scaleSparse(matrix: Sparse, factor: number): Sparse {
  if (factor === 1) return matrix;
  const values = sharedFloats(matrix.values.length);
  for (let p = 0; p < values.length; p++) values[p] = factor * matrix.values[p];
  return { ...matrix, values };
}

/** The entries that pass the test. */
export function filterSparse(matrix: Sparse, keep: (row: number, column: number, value: number) => boolean): Sparse {
  const { rows, starts, indices, values } = matrix;
  const counts = sharedInts(rows + 1);
  for (let row = 0; row < rows; row++) {
    for (let p = starts[row]; p < starts[row + 1]; p++) if (keep(row, indices[p], values[p])) counts[row + 1]++;
  }
  accumulate(counts);
  const result = allocateSparse(counts, matrix.columns, matrix.symmetric);
  for (let row = 0, next = 0; row < rows; row++) {
    for (let p = starts[row]; p < starts[row + 1]; p++) {
      if (!keep(row, indices[p], values[p])) continue;
      result.indices[next] = indices[p];
      result.values[next++] = values[p];
    }
  }
  return result;
}

/** The same matrix with both triangles stored. */
export function bothTriangles(matrix: Sparse): Sparse {
  if (!matrix.symmetric) return matrix;
  const lower = transposeStored(filterSparse(matrix, (row, column) => column > row));
  return addSparse(1, { ...matrix, symmetric: false }, 1, lower);
}

export function upperTriangle(matrix: Sparse): Sparse {
  return matrix.symmetric ? matrix : { ...filterSparse(matrix, (row, column) => column >= row), symmetric: true };
}

function countUnion(a: Sparse, b: Sparse): Int32Array {
  const starts = sharedInts(a.rows + 1);
  for (let row = 0; row < a.rows; row++) {
    const end = a.starts[row + 1];
    let p = a.starts[row];
    let count = end - p;
    for (let q = b.starts[row]; q < b.starts[row + 1]; q++) {
      while (p < end && a.indices[p] < b.indices[q]) p++;
      if (p === end || a.indices[p] !== b.indices[q]) count++;
    }
    starts[row + 1] = starts[row] + count;
  }
  return starts;
}

/** alpha A + beta B. Entries that cancel stay stored, so the pattern does not depend on the factors. */
export function addSparse(alpha: number, a: Sparse, beta: number, b: Sparse): Sparse {
  if (a.symmetric !== b.symmetric) return addSparse(alpha, bothTriangles(a), beta, bothTriangles(b));
  if (b.values.length === 0) return scaleSparse(a, alpha);
  const result = allocateSparse(countUnion(a, b), a.columns, a.symmetric);
  const { indices, values } = result;
  for (let row = 0, next = 0; row < a.rows; row++) {
    let p = a.starts[row];
    let q = b.starts[row];
    for (; next < result.starts[row + 1]; next++) {
      const left = p < a.starts[row + 1] ? a.indices[p] : a.columns;
      const right = q < b.starts[row + 1] ? b.indices[q] : a.columns;
      indices[next] = Math.min(left, right);
      values[next] = (left <= right ? alpha * a.values[p++] : 0) + (right <= left ? beta * b.values[q++] : 0);
    }
  }
  return result;
}

/** A B, row by row (Gustavson 1978). With `symmetric`, only the upper triangle is formed. */
export function multiplySparse(left: Sparse, right: Sparse, symmetric = false): Sparse {
  const a = bothTriangles(left);
  const b = bothTriangles(right);
  const seen = new Int32Array(b.columns).fill(-1);
  const found = new Int32Array(b.columns);
  const sums = new Float64Array(b.columns);
  const formRow = (row: number): number => {
    let count = 0;
    for (let p = a.starts[row]; p < a.starts[row + 1]; p++) {
      const inner = a.indices[p];
      for (let q = b.starts[inner]; q < b.starts[inner + 1]; q++) {
        const column = b.indices[q];
        if (symmetric && column < row) continue;
        if (seen[column] !== row) {
          seen[column] = row;
          sums[column] = 0;
          found[count++] = column;
        }
        sums[column] += a.values[p] * b.values[q];
      }
    }
    return count;
  };

  const starts = sharedInts(a.rows + 1);
  for (let row = 0; row < a.rows; row++) starts[row + 1] = starts[row] + formRow(row);
  const result = allocateSparse(starts, b.columns, symmetric);
  seen.fill(-1);
  for (let row = 0; row < a.rows; row++) {
    result.indices.set(found.subarray(0, formRow(row)).sort(), starts[row]);
    for (let p = starts[row]; p < starts[row + 1]; p++) result.values[p] = sums[result.indices[p]];
  }
  return result;
}

/** The given rows and columns, both ascending. Passing one list for both keeps a symmetric matrix symmetric. */
export function submatrix(matrix: Sparse, rows: Int32Array, columns: Int32Array): Sparse {
  const { starts, indices, values, symmetric } = rows === columns ? matrix : bothTriangles(matrix);
  const places = placesIn(columns, matrix.columns);
  const counts = sharedInts(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    let count = 0;
    for (let p = starts[rows[i]], end = starts[rows[i] + 1]; p < end; p++) if (places[indices[p]] >= 0) count++;
    counts[i + 1] = counts[i] + count;
  }
  const result = allocateSparse(counts, columns.length, symmetric);
  for (let i = 0, next = 0; i < rows.length; i++) {
    for (let p = starts[rows[i]], end = starts[rows[i] + 1]; p < end; p++) {
      const place = places[indices[p]];
      if (place < 0) continue;
      result.indices[next] = place;
      result.values[next++] = values[p];
    }
  }
  return result;
}

/** The rows that `basis` picks, if it does no more than pick rows in order. */
function pickedRows(basis: Sparse): Int32Array | undefined {
  const { rows, columns, starts, indices, values } = basis;
  if (values.length !== columns || values.some((value, p) => value !== 1 || indices[p] !== p)) return undefined;
  const picked = indicesWhere(rows, (row) => starts[row + 1] > starts[row]);
  return picked.length === columns ? picked : undefined;
}

/** Tᵀ A T. */
export function projectSparse(basis: Sparse, matrix: Sparse): Sparse {
  const general = bothTriangles(basis);
  const picked = pickedRows(general);
  if (picked) return submatrix(matrix, picked, picked);
  return multiplySparse(transposeStored(general), multiplySparse(matrix, general), matrix.symmetric);
}

export interface PlacedBlock {
  matrix: Sparse;
  row: number;
  column: number;
}

/** One matrix from the stored entries of blocks that do not overlap. */
export function joinBlocks(rows: number, columns: number, symmetric: boolean, blocks: readonly PlacedBlock[]): Sparse {
  const starts = sharedInts(rows + 1);
  for (const { matrix, row } of blocks) {
    for (let i = 0; i < matrix.rows; i++) starts[row + i + 1] += matrix.starts[i + 1] - matrix.starts[i];
  }
  accumulate(starts);
  const result = allocateSparse(starts, columns, symmetric);
  const next = starts.slice();
  for (const { matrix, row, column } of blocks.toSorted((a, b) => a.column - b.column)) {
    for (let i = 0; i < matrix.rows; i++) {
      for (let p = matrix.starts[i]; p < matrix.starts[i + 1]; p++) {
        result.indices[next[row + i]] = column + matrix.indices[p];
        result.values[next[row + i]++] = matrix.values[p];
      }
    }
  }
  return result;
}
