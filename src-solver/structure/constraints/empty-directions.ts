import { symmetricEigen } from "../../numerics/dense/symmetric-eigen.ts";
import { entryOf, type Sparse } from "../../numerics/sparse/sparse.ts";

/** A direction at one grid that nothing resists. Its `pivot` freedom has a share of 1, and none in the grid's others. */
export interface EmptyDirection {
  pivot: number;
  /** Over the three translations, or the three rotations, that the pivot is among. */
  shares: readonly number[];
}

/** A direction with less than this of the grid's greatest stiffness is empty. */
const EMPTY = 1e-10;
const ALIGNED = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const block = new Float64Array(9);

/** Sums the 3 × 3 blocks of the matrices at `first`, each scaled to a largest diagonal of 1. False if all are zero. */
function gatherBlock(matrices: readonly Sparse[], first: number): boolean {
  block.fill(0);
  let any = false;
  for (const matrix of matrices) {
    if (matrix.starts[first] === matrix.starts[first + 3]) continue;
    let scale = 0;
    for (let i = first; i < first + 3; i++) scale = Math.max(scale, Math.abs(entryOf(matrix, i, i)));
    if (scale === 0) continue;
    any = true;
    for (let i = 0; i < 3; i++)
      for (let j = i; j < 3; j++) block[3 * i + j] += entryOf(matrix, first + i, first + j) / scale;
  }
  return any;
}

function determinantOfBlock(): number {
  const [a, b, c, , d, e, , , f] = block;
  return a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c);
}

/** Gauss-Jordan elimination, so that each null vector gets a pivot of its own. */
function withPivots(vectors: Float64Array[], first: number): EmptyDirection[] {
  const pivots = vectors.map((vector) => {
    const sizes = vector.map(Math.abs);
    const pivot = sizes.indexOf(Math.max(...sizes));
    vector.set(vector.map((share) => share / vector[pivot]));
    for (const other of vectors)
      if (other !== vector) other.set(other.map((share, i) => share - other[pivot] * vector[i]));
    return pivot;
  });
  return vectors.map((vector, k) => ({
    pivot: first + pivots[k],
    shares: Array.from(vector, (share) => (Math.abs(share) < 1e-12 ? 0 : share)),
  }));
}

/** The directions, among the free freedoms of each grid, in which none of the matrices has anything. */
export function findEmptyDirections(matrices: readonly Sparse[], isFree: Uint8Array): EmptyDirection[] {
  const found: EmptyDirection[] = [];
  for (let first = 0; first < isFree.length; first += 3) {
    const any = gatherBlock(matrices, first);
    for (let i = 0; i < 3; i++) {
      if (!any && isFree[first + i]) found.push({ pivot: first + i, shares: ALIGNED[i] });
      if (any && isFree[first + i]) continue;
      for (let j = 0; j < 3; j++) block[3 * Math.min(i, j) + Math.max(i, j)] = Number(i === j);
    }
    if (!any || Math.abs(determinantOfBlock()) > 100 * EMPTY) continue;
    const { values, vectors } = symmetricEigen(3, (i, j) => block[3 * i + j]);
    found.push(
      ...withPivots(
        vectors.filter((_, k) => Math.abs(values[k]) < EMPTY),
        first,
      ),
    );
  }
  return found;
}

/** Whether a matrix has anything in a direction, beside its greatest entry at that grid. */
export function actsAlong(matrix: Sparse, { pivot, shares }: EmptyDirection): boolean {
  if (!gatherBlock([matrix], pivot - (pivot % 3))) return false;
  let energy = 0;
  for (let i = 0; i < 3; i++)
    for (let j = i; j < 3; j++) energy += (i === j ? 1 : 2) * shares[i] * block[3 * i + j] * shares[j];
  return energy > 1e4 * EMPTY;
}
