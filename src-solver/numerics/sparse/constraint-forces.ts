import { type Dense, denseFrom } from "../dense/dense.ts";
import { factorise } from "../ldl/factor.ts";
import { solve } from "../ldl/solve.ts";
import { multiplySparse } from "./algebra.ts";
import { diagonalMatrix, type Sparse, transposeStored } from "./sparse.ts";
import { sparseTransposedTimes } from "./vector-products.ts";

/**
 * The multipliers m for which `constraints` × m comes closest to each column of `forces`. A row counts in inverse
 * proportion to its stiffness, since stiff rows carry the most round-off.
 */
export function fitMultipliers(constraints: Sparse, forces: Dense, stiffness: Float64Array): Dense {
  const softest = stiffness.reduce((least, value) => (value > 0 ? Math.min(least, value) : least), Number.MAX_VALUE);
  const weighted = multiplySparse(
    diagonalMatrix(stiffness.map((value) => softest / Math.max(value, softest))),
    constraints,
  );
  const normal = multiplySparse(transposeStored(constraints), weighted, true);
  if (normal.rows === 0) return denseFrom(0, forces.columns, () => 0);
  return solve(factorise(normal), sparseTransposedTimes(weighted, forces));
}
