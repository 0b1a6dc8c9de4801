import { type Reals, Scratch, sharedInts } from "../arrays.ts";
import { type Dense, zeros } from "../dense/dense.ts";
import { corner, type View, view } from "../kernels/blas.ts";
import { blas } from "../kernels/selection.ts";
import { runTask } from "../threads/pool.ts";
import { claims, defineTask, evenRange } from "../threads/tasks.ts";
import type { Factor } from "./factor.ts";

// Right-hand sides are held pivot by pivot, so to the kernels they are the rows of a wide matrix.

interface Sweep {
  factor: Factor;
  work: Reals;
  width: number;
}

const MAX_WIDTH = 64;
const VALUES_PER_THREAD = 50_000;
const workScratch = new Scratch();
const borderScratch = new Scratch();

/** A front's columns of L, how many they are, and where its border starts and ends in `rows.items`. */
function frontOf({ pieces, places, rows }: Factor, front: number): [View, number, number, number] {
  const [start, end, count] = [rows.starts[front], rows.starts[front + 1], places[3 * front + 2]];
  return [view(pieces[places[3 * front]], places[3 * front + 1], end - start), count, start + count, end];
}

/** Updates of top pivots go to `top`, which is the subtree's own buffer while subtrees run side by side. */
function forward({ factor, work, width }: Sweep, front: number, top: Reals): void {
  const [lower, count, start, end] = frontOf(factor, front);
  if (count === 0) return;
  const { items } = factor.rows;
  const own = view(work, items[start - count] * width, width);
  const update = borderScratch.takeReals((end - start) * width, factor.precision);
  blas().divideByLower(true, width, count, lower, own);
  blas().gemm("NT", width, end - start, count, 1, own, corner(lower, count, 0), 0, view(update, 0, width));
  for (let p = start, from = 0; p < end; p++) {
    const beyond = items[p] - factor.firstTopPivot;
    const target = beyond < 0 ? work : top;
    const to = (beyond < 0 ? items[p] : beyond) * width;
    for (let j = 0; j < width; j++) target[to + j] -= update[from++];
  }
}

function divideByBlocks({ factor: { blocks }, work, width }: Sweep, first: number, count: number): void {
  for (let pivot = first; pivot < first + count; pivot++) {
    const [a, b] = [blocks[2 * pivot], blocks[2 * pivot + 1]];
    const at = pivot * width;
    if (b === 0) {
      const inverse = 1 / a;
      for (let p = at; p < at + width; p++) work[p] *= inverse;
      continue;
    }
    const c = blocks[2 * ++pivot];
    const determinant = a * c - b * b;
    for (let p = at; p < at + width; p++) {
      const [x, y] = [work[p], work[p + width]];
      work[p] = (c * x - b * y) / determinant;
      work[p + width] = (a * y - b * x) / determinant;
    }
  }
}

function backward(sweep: Sweep, front: number): void {
  const { factor, work, width } = sweep;
  const [lower, count, start, end] = frontOf(factor, front);
  if (count === 0) return;
  const { items } = factor.rows;
  const first = items[start - count];
  divideByBlocks(sweep, first, count);
  const known = borderScratch.takeReals((end - start) * width, factor.precision);
  for (let p = start, to = 0; p < end; p++) {
    const from = items[p] * width;
    for (let j = 0; j < width; j++) known[to++] = work[from + j];
  }
  const own = view(work, first * width, width);
  if (end > start)
    blas().gemm("NN", width, count, end - start, -1, view(known, 0, width), corner(lower, count, 0), 1, own);
  blas().divideByLower(false, width, count, lower, own);
}

// Subtrees are dealt out in a fixed pattern, so that a solution is the same from run to run.
const forwardTask = defineTask("forward substitution", (sweep: Sweep, { thread, threads }) => {
  const { size, firstTopPivot, subtreeStarts } = sweep.factor;
  const top = new (sweep.factor.precision === "single" ? Float32Array : Float64Array)(
    (size - firstTopPivot) * sweep.width,
  );
  const loads = new Array<number>(threads).fill(0);
  for (let subtree = 0; subtree + 1 < subtreeStarts.length; subtree++) {
    const [first, end] = [subtreeStarts[subtree], subtreeStarts[subtree + 1]];
    const taker = loads.indexOf(Math.min(...loads));
    loads[taker] += sweep.factor.rows.starts[end] - sweep.factor.rows.starts[first];
    if (taker === thread) for (let front = first; front < end; front++) forward(sweep, front, top);
  }
  return top;
});

const backwardTask = defineTask("back substitution", (sweep: Sweep & { counter: Int32Array }) => {
  const { subtreeStarts } = sweep.factor;
  for (const subtree of claims(sweep.counter, subtreeStarts.length - 1)) {
    for (let front = subtreeStarts[subtree + 1] - 1; front >= subtreeStarts[subtree]; front--) backward(sweep, front);
  }
});

/** Copies scaled columns into pivot order, or back. Rows that `vectors` lacks are zero going in and dropped coming out. */
const permuteTask = defineTask(
  "permute vectors",
  (job: Sweep & { vectors: Dense; first: number; inward: boolean }, share) => {
    const { factor, work, width, vectors, first, inward } = job;
    const { rows, columns, values } = vectors;
    const [from, to] = evenRange(share, 0, factor.size);
    for (let pivot = from; pivot < to; pivot++) {
      const row = factor.rowOfPivot[pivot];
      const scale = factor.scales[pivot];
      const [inside, outside] = [pivot * width, row * columns + first];
      if (inward) for (let j = 0; j < width; j++) work[inside + j] = row < rows ? scale * values[outside + j] : 0;
      else if (row < rows) for (let j = 0; j < width; j++) values[outside + j] = scale * work[inside + j];
    }
  },
);

function substitute(sweep: Sweep): void {
  const { factor, work, width } = sweep;
  const top = work.subarray(factor.firstTopPivot * width);
  for (const part of runTask(forwardTask, sweep, factor.threads))
    for (let p = 0; p < part.length; p++) top[p] += part[p];
  const [firstTop, end] = [factor.subtreeStarts[factor.subtreeStarts.length - 1], factor.places.length / 3];
  for (let front = firstTop; front < end; front++) forward(sweep, front, top);
  for (let front = end - 1; front >= firstTop; front--) backward(sweep, front);
  runTask(backwardTask, { ...sweep, counter: sharedInts(1) }, factor.threads);
}

/**
 * Solves A X = B; `into` may be B itself. If B has fewer rows than A, the missing ones are zero, and only as many
 * rows of X are returned: that solves with the matrix from which the last unknowns have been condensed.
 */
export function solve(factor: Factor, right: Dense, into = zeros(right.rows, right.columns)): Dense {
  for (let first = 0; first < right.columns; first += MAX_WIDTH) {
    const width = Math.min(MAX_WIDTH, right.columns - first);
    const sweep = { factor, width, work: workScratch.takeReals(factor.size * width, factor.precision) };
    const threads = (factor.size * width) / VALUES_PER_THREAD;
    runTask(permuteTask, { ...sweep, vectors: right, first, inward: true }, threads);
    substitute(sweep);
    runTask(permuteTask, { ...sweep, vectors: into, first, inward: false }, threads);
  }
  return into;
}
