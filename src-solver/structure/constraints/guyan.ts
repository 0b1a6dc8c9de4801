import { indicesWhere } from "../../numerics/arrays.ts";
import { zeros } from "../../numerics/dense/dense.ts";
import { factorise } from "../../numerics/ldl/factor.ts";
import { findNullSpace } from "../../numerics/ldl/null-space.ts";
import { solve } from "../../numerics/ldl/solve.ts";
import type { Matrix } from "../../numerics/matrix.ts";
import { projectSparse, submatrix } from "../../numerics/sparse/algebra.ts";
import { type Sparse, toDense } from "../../numerics/sparse/sparse.ts";
import { sparseTimes } from "../../numerics/sparse/vector-products.ts";
import { type FreedomSets, OMITTED, RETAINED } from "./freedom-sets.ts";
import { mechanismError, stiffnessScales } from "./mechanisms.ts";

/** The basis in which the omitted freedoms follow the retained ones statically (Guyan 1965). */
export function guyanBasis({ basis, free, roles, nodeIds }: FreedomSets, stiffness: Sparse): Matrix {
  const [omitted, retained] = [OMITTED, RETAINED].map((role) =>
    indicesWhere(free.length, (unknown) => roles[free[unknown]] === role),
  );
  if (omitted.length === 0) return basis;

  const shapes = zeros(free.length, retained.length);
  const whole = projectSparse(basis, stiffness);
  const inner = submatrix(whole, omitted, omitted);
  const factor = factorise(inner);
  const scales = stiffnessScales(inner);
  const nullSpace = findNullSpace(factor, scales);
  if (nullSpace.pivots.length > 0) {
    const cure = "Retain those freedoms, so that the retained ones hold the omitted ones.";
    throw mechanismError(
      nullSpace,
      scales,
      nodeIds,
      omitted.map((unknown) => free[unknown]),
      cure,
    );
  }
  const { values } = solve(factor, toDense(submatrix(whole, omitted, retained)));
  for (const [column, unknown] of retained.entries()) shapes.values[unknown * retained.length + column] = 1;
  for (const [row, unknown] of omitted.entries()) {
    for (let column = 0; column < retained.length; column++)
      shapes.values[unknown * retained.length + column] = -values[row * retained.length + column];
  }
  return sparseTimes(basis, shapes);
}
