import { view } from "../kernels/blas.ts";
import { blas } from "../kernels/selection.ts";
import { runTask } from "../threads/pool.ts";
import { defineTask, evenRange } from "../threads/tasks.ts";
import { type Dense, zeros } from "./dense.ts";

// Products with tall matrices given as blocks of columns, side by side. To the column-major kernels, a matrix stored
// by rows is its own transpose, which is why the operands below appear swapped.

/** Rows taken at a time, so that the operand shared by all blocks stays in cache. */
const CHUNK = 960;
const WORK_PER_THREAD = 5e5;

export const totalColumns = (blocks: readonly Dense[]): number =>
  blocks.reduce((total, block) => total + block.columns, 0);

const threadsFor = (blocks: readonly Dense[], other: Dense): number =>
  (other.rows * other.columns * totalColumns(blocks)) / WORK_PER_THREAD;

const innerTask = defineTask(
  "inner products",
  ({ blocks, right }: { blocks: readonly Dense[]; right: Dense }, share) => {
    const width = right.columns;
    const result = new Float64Array(totalColumns(blocks) * width);
    const [from, to] = evenRange(share, 0, right.rows);
    for (let row = from; row < to; row += CHUNK) {
      const depth = Math.min(CHUNK, to - row);
      const shared = view(right.values, row * width, width);
      let offset = 0;
      for (const { columns, values } of blocks) {
        blas().gemm(
          "NT",
          width,
          columns,
          depth,
          1,
          shared,
          view(values, row * columns, columns),
          1,
          view(result, offset, width),
        );
        offset += columns * width;
      }
    }
    return result;
  },
);

/** [blocks]ᵀ × right. */
export function innerProducts(blocks: readonly Dense[], right: Dense): Dense {
  const result = zeros(totalColumns(blocks), right.columns);
  for (const part of runTask(innerTask, { blocks, right }, threadsFor(blocks, right))) {
    for (let i = 0; i < part.length; i++) result.values[i] += part[i];
  }
  return result;
}

interface Combination {
  target: Dense;
  alpha: number;
  blocks: readonly Dense[];
  weights: Dense;
  beta: 0 | 1;
}

const combineTask = defineTask("combine columns", ({ target, alpha, blocks, weights, beta }: Combination, share) => {
  const width = target.columns;
  const [from, to] = evenRange(share, 0, target.rows);
  for (let row = from; row < to; row += CHUNK) {
    const count = Math.min(CHUNK, to - row);
    const result = view(target.values, row * width, width);
    let offset = 0;
    for (const { columns, values } of blocks) {
      const factors = view(weights.values, offset, width);
      blas().gemm(
        "NN",
        width,
        count,
        columns,
        alpha,
        factors,
        view(values, row * columns, columns),
        offset ? 1 : beta,
        result,
      );
      offset += columns * width;
    }
  }
});

/** target += alpha × [blocks] × weights. */
export function addCombination(target: Dense, alpha: number, blocks: readonly Dense[], weights: Dense): void {
  runTask(combineTask, { target, alpha, blocks, weights, beta: 1 }, threadsFor(blocks, target));
}

/** [blocks] × weights, written over `target`. */
export function combine(
  blocks: readonly Dense[],
  weights: Dense,
  target = zeros(blocks[0].rows, weights.columns),
): Dense {
  runTask(combineTask, { target, alpha: 1, blocks, weights, beta: 0 }, threadsFor(blocks, target));
  return target;
}
