import { columnOf, type Dense, zeros } from "../dense/dense.ts";
import { runTask } from "../threads/pool.ts";
import { defineTask, evenRange } from "../threads/tasks.ts";
import type { Sparse } from "./sparse.ts";

interface Product {
  matrix: Sparse;
  transposed: boolean;
  source: Dense;
  target: Dense;
}

const WORK_PER_THREAD = 3e5;
const GROUP = 4;

/** Adds the stored rows times four neighbouring vectors. */
function gatherFour(
  { starts, indices, values }: Sparse,
  x: Float64Array,
  y: Float64Array,
  width: number,
  first: number,
): void {
  for (let row = 0; row + 1 < starts.length; row++) {
    let y0 = 0;
    let y1 = 0;
    let y2 = 0;
    let y3 = 0;
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) {
      const value = values[p];
      const at = indices[p] * width + first;
      y0 += value * x[at];
      y1 += value * x[at + 1];
      y2 += value * x[at + 2];
      y3 += value * x[at + 3];
    }
    const at = row * width + first;
    y[at] += y0;
    y[at + 1] += y1;
    y[at + 2] += y2;
    y[at + 3] += y3;
  }
}

/** Adds the transposed stored entries times four neighbouring vectors, without the diagonal if it is symmetric. */
function scatterFour(matrix: Sparse, x: Float64Array, y: Float64Array, width: number, first: number): void {
  const { rows, starts, indices, values, symmetric } = matrix;
  for (let row = 0; row < rows; row++) {
    const from = row * width + first;
    const x0 = x[from];
    const x1 = x[from + 1];
    const x2 = x[from + 2];
    const x3 = x[from + 3];
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) {
      if (symmetric && indices[p] === row) continue;
      const value = values[p];
      const at = indices[p] * width + first;
      y[at] += value * x0;
      y[at + 1] += value * x1;
      y[at + 2] += value * x2;
      y[at + 3] += value * x3;
    }
  }
}

function multiplySymmetric({ starts, indices, values }: Sparse, x: Float64Array, y: Float64Array): void {
  for (let row = 0; row < x.length; row++) {
    const own = x[row];
    const end = starts[row + 1];
    let p = starts[row];
    let total = p < end && indices[p] === row ? values[p++] * own : 0;
    for (; p < end; p++) {
      total += values[p] * x[indices[p]];
      y[indices[p]] += values[p] * own;
    }
    y[row] += total;
  }
}

function multiplyOne({ matrix, transposed, source, target }: Product, vector: number): void {
  const { rows, starts, indices, values, symmetric } = matrix;
  // On copies, because threads that write neighbouring vectors would fight over every cache line.
  const x = columnOf(source, vector);
  const y = new Float64Array(target.rows);
  if (symmetric) multiplySymmetric(matrix, x, y);
  for (let row = 0; row < rows && !symmetric; row++) {
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) {
      if (transposed) y[indices[p]] += values[p] * x[row];
      else y[row] += values[p] * x[indices[p]];
    }
  }
  for (let row = 0; row < y.length; row++) target.values[row * target.columns + vector] += y[row];
}

// Threads take whole groups of vectors, since a stored triangle writes to rows all over the result.
const productTask = defineTask("sparse times dense", (product: Product, share) => {
  const { matrix, transposed, source, target } = product;
  const width = source.columns;
  if (width < GROUP) {
    const [from, to] = evenRange(share, 0, width);
    for (let vector = from; vector < to; vector++) multiplyOne(product, vector);
    return;
  }
  const [from, to] = evenRange(share, 0, Math.ceil(width / GROUP));
  for (let first = GROUP * from; first < GROUP * to; first += GROUP) {
    if (first + GROUP > width) {
      for (let vector = first; vector < width; vector++) multiplyOne(product, vector);
      continue;
    }
    if (matrix.symmetric || !transposed) gatherFour(matrix, source.values, target.values, width, first);
    if (matrix.symmetric || transposed) scatterFour(matrix, source.values, target.values, width, first);
  }
});

/** Adds A X, or Aᵀ X, to `target` and returns it. */
export function addSparseProduct(matrix: Sparse, transposed: boolean, source: Dense, target: Dense): Dense {
  runTask(
    productTask,
    { matrix, transposed, source, target },
    (matrix.values.length * source.columns) / WORK_PER_THREAD,
  );
  return target;
}

export function sparseTimes(matrix: Sparse, source: Dense): Dense {
  return addSparseProduct(matrix, false, source, zeros(matrix.rows, source.columns));
}

export function sparseTransposedTimes(matrix: Sparse, source: Dense): Dense {
  return addSparseProduct(matrix, true, source, zeros(matrix.columns, source.columns));
}
