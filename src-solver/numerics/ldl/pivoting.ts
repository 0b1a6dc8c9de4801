import type { Reals } from "../arrays.ts";

/** The columns of a front that may be eliminated, as they turn into columns of L. */
export interface Panel {
  rows: number;
  columns: number;
  /** Column-major, `rows` to a column. Only the part on and below the diagonal means anything. */
  values: Reals;
  /** The step that each row stands for. Pivoting reorders the first `columns` of them. */
  steps: Int32Array;
  /** D, two numbers to a pivot: its diagonal entry, and the entry that ties it to the next in a 2 × 2 block. */
  blocks: Float64Array;
}

// The matrix is scaled so that its entries are about 1 at most. A pivot is stable if its multipliers are small, or
// if it adds little to later diagonals; the second always holds in a definite matrix, which so needs no pivoting.
const LARGEST_MULTIPLIER = 100;
const LARGEST_GROWTH = 1e3;
/** A column with nothing larger than this is zero: the matrix is singular to working precision. */
const NEGLIGIBLE = 2e-16;
/** Stands in for a zero pivot, so that a solution shows the null vector instead of infinities. */
export const ZERO_PIVOT = 1e-17;

export function isStablePivot(pivot: number, largestBelow: number): boolean {
  const size = Math.abs(pivot);
  if (size <= NEGLIGIBLE) return false;
  return largestBelow <= LARGEST_MULTIPLIER * size || largestBelow * largestBelow <= LARGEST_GROWTH * size;
}

function exchange(values: Reals | Int32Array, a: number, b: number): void {
  const kept = values[a];
  values[a] = values[b];
  values[b] = kept;
}

/** Exchanges row and column `a` with `b`, a ≤ b. */
function swap({ rows, values, steps }: Panel, a: number, b: number): void {
  if (a === b) return;
  exchange(steps, a, b);
  for (let j = 0; j < a; j++) exchange(values, j * rows + a, j * rows + b);
  for (let j = a + 1; j < b; j++) exchange(values, a * rows + j, j * rows + b);
  for (let i = b + 1; i < rows; i++) exchange(values, a * rows + i, b * rows + i);
  exchange(values, a * rows + a, b * rows + b);
}

const entry = ({ rows, values }: Panel, i: number, j: number): number => values[Math.min(i, j) * rows + Math.max(i, j)];

/** The row in [from, to) that holds the largest entry of `column`, apart from its diagonal and row `except`; or -1. */
function largestRow(panel: Panel, column: number, from: number, to: number, except: number): number {
  let best = -1;
  let largest = 0;
  for (let i = from; i < to; i++) {
    const size = Math.abs(entry(panel, i, column));
    if (size > largest && i !== column && i !== except) {
      largest = size;
      best = i;
    }
  }
  return best;
}

function largestBeside(panel: Panel, column: number, from: number, except = -1): number {
  const row = largestRow(panel, column, from, panel.rows, except);
  return row < 0 ? 0 : Math.abs(entry(panel, row, column));
}

/** The test of Duff and Reid (1983) for a 2 × 2 pivot. */
function isStablePair(panel: Panel, first: number, second: number, from: number): boolean {
  const [a, b, c] = [entry(panel, first, first), entry(panel, first, second), entry(panel, second, second)].map(
    Math.abs,
  );
  const determinant = Math.abs(entry(panel, first, first) * entry(panel, second, second) - b * b);
  if (b <= NEGLIGIBLE || determinant <= 0.1 * b * b) return false;
  const [p, q] = [largestBeside(panel, first, from, second), largestBeside(panel, second, from, first)];
  return Math.max(c * p + b * q, b * p + a * q) <= LARGEST_MULTIPLIER * determinant;
}

/** Eliminates the pivot at `j` from the columns before `end`, in rows before `lastRow`. */
export function eliminateSingle(values: Reals, stride: number, j: number, end: number, lastRow: number): void {
  const own = j * stride;
  const inverse = 1 / values[own + j];
  for (let k = j + 1; k < end; k++) {
    const factor = values[own + k] * inverse;
    if (factor === 0) continue;
    const shift = (k - j) * stride;
    for (let p = own + k, last = own + lastRow; p < last; p++) values[p + shift] -= factor * values[p];
  }
  for (let p = own + j + 1; p < own + lastRow; p++) values[p] *= inverse;
}

function eliminatePair({ rows, values, blocks }: Panel, j: number, end: number): void {
  const [first, second] = [j * rows, (j + 1) * rows];
  const [a, b, c] = [values[first + j], values[first + j + 1], values[second + j + 1]];
  const determinant = a * c - b * b;
  blocks.set([a, b, c, 0], 2 * j);
  values[first + j + 1] = 0;
  for (let k = j + 2; k < rows; k++) {
    const left = (c * values[first + k] - b * values[second + k]) / determinant;
    const right = (a * values[second + k] - b * values[first + k]) / determinant;
    if (k < end)
      for (let i = k; i < rows; i++) values[k * rows + i] -= left * values[first + i] + right * values[second + i];
    values[first + k] = left;
    values[second + k] = right;
  }
}

/** Eliminates `candidate`, alone or with a partner, at position `next`. Returns how many pivots that took. */
function tryPivot(panel: Panel, candidate: number, next: number, end: number): number {
  const { rows, values, blocks } = panel;
  const pivot = entry(panel, candidate, candidate);
  const largest = largestBeside(panel, candidate, next);
  const isZero = Math.max(Math.abs(pivot), largest) <= 4 * NEGLIGIBLE;
  if (isZero || isStablePivot(pivot, largest)) {
    swap(panel, next, candidate);
    if (isZero) values.fill(0, next * rows + next, (next + 1) * rows);
    else eliminateSingle(values, rows, next, end, rows);
    blocks.set([isZero ? ZERO_PIVOT : pivot, 0], 2 * next);
    return 1;
  }
  const partner = largestRow(panel, candidate, next, end, -1);
  if (partner < 0 || !isStablePair(panel, candidate, partner, next)) return 0;
  swap(panel, next, Math.min(candidate, partner));
  swap(panel, next + 1, Math.max(candidate, partner));
  eliminatePair(panel, next, end);
  return 2;
}

/**
 * Threshold pivoting among the columns [start, end), updating those columns only. Returns how many were eliminated;
 * they come first, and the ones that failed follow.
 */
export function eliminateWithPivoting(panel: Panel, start: number, end: number): number {
  let next = start;
  for (let before = -1; next > before && next < end; ) {
    before = next;
    for (let candidate = next; candidate < end; candidate = Math.max(candidate + 1, next)) {
      next += tryPivot(panel, candidate, next, end);
    }
  }
  return next - start;
}
