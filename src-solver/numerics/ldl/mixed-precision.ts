import { columnDots, type Dense, scaleColumns } from "../dense/dense.ts";
import { diagonalOf, type Sparse } from "../sparse/sparse.ts";
import { sparseTimes } from "../sparse/vector-products.ts";
import type { Analysis } from "./analysis.ts";
import { factorise } from "./factor.ts";
import { schedule } from "./schedule.ts";
import { solve } from "./solve.ts";

// Factor in single precision, then refine with residuals in double precision (Buttari and others 2008). A matrix
// that is well conditioned gets the full accuracy in about half the time and memory.

/** The error left, beside the solution. */
const TOLERANCE = 1e-9;
/** Slower convergence than this means that the matrix is too ill conditioned. */
const SLOWEST_RATE = 0.1;
/** Operations of the factorisation, for each entry of the factor, that outweigh the extra solutions for one column. */
const OPERATIONS_PER_COLUMN = 100;
const COLUMNS_FOR_FREE = 6;

export function isWorthRefining(analysis: Analysis, columns: number): boolean {
  const { operations, factorEntries } = schedule(analysis, 1);
  return operations > OPERATIONS_PER_COLUMN * (columns + COLUMNS_FOR_FREE) * factorEntries;
}

/** Solves A X = B for a positive definite A. Undefined if A is not that, or needs double precision. */
export function solveByRefinement(matrix: Sparse, analysis: Analysis, right: Dense): Dense | undefined {
  const factor = factorise(matrix, { analysis, precision: "single" });
  if (factor.negative + factor.zero > 0) return undefined;
  const diagonal = diagonalOf(matrix);
  const flexibilities = diagonal.map((value) => 1 / value);
  /** Columns are brought to unit size first, since single precision has a narrow range too. */
  const approximate = (loads: Dense): Dense => {
    const sizes = columnDots(loads, loads, flexibilities).map((square) => Math.sqrt(square) || 1);
    const inverses = sizes.map((size) => 1 / size);
    return scaleColumns(solve(factor, scaleColumns(loads, inverses)), sizes);
  };

  const solution = approximate(right);
  for (let previous = 1; ; ) {
    const residual = sparseTimes(matrix, solution);
    for (let p = 0; p < residual.values.length; p++) residual.values[p] = right.values[p] - residual.values[p];
    const correction = approximate(residual);
    for (let p = 0; p < correction.values.length; p++) solution.values[p] += correction.values[p];
    const sizes = columnDots(solution, solution, diagonal);
    const change = Math.sqrt(
      Math.max(
        ...columnDots(correction, correction, diagonal).map((square, j) => (square === 0 ? 0 : square / sizes[j])),
      ),
    );
    const rate = change / previous;
    if (!(rate < SLOWEST_RATE)) return undefined;
    if (change * rate < TOLERANCE) return solution;
    previous = change;
  }
}
