import { Scratch } from "../arrays.ts";
import { type Dense, denseOn, zeros } from "../dense/dense.ts";
import { analyse } from "../ldl/analysis.ts";
import { type Factor, factorise } from "../ldl/factor.ts";
import { solve } from "../ldl/solve.ts";
import { addSparse, joinBlocks, type PlacedBlock, scaleSparse } from "./algebra.ts";
import { diagonalOf, emptySparse, forEachEntry, type Sparse } from "./sparse.ts";
import { addSparseProduct } from "./vector-products.ts";

/** Stands for B C⁻¹ Bᵀ, which is dense, while B and C are sparse. */
export interface CondensedTerm {
  coupling: Sparse;
  core: Sparse;
}

/**
 * A symmetric matrix that is never formed: `base` plus condensed terms, such as a liquid's mass.
 * It acts only on vectors x with `constraints`ᵀ x = 0, as if infinitely stiff against the rest.
 */
export interface Operator {
  kind: "operator";
  rows: number;
  columns: number;
  base: Sparse;
  terms: CondensedTerm[];
  constraints: Sparse;
}

export function operatorOn(
  base: Sparse,
  terms: CondensedTerm[] = [],
  constraints = emptySparse(base.rows, 0),
): Operator {
  return { kind: "operator", rows: base.rows, columns: base.rows, base, terms, constraints };
}

const coreFactors = new WeakMap<Sparse, Factor>();
const innerScratch = new Scratch();

/** `ranks` is as for `analyse`. */
export function coreFactor({ core }: CondensedTerm, ranks?: Int32Array): Factor {
  const factor = coreFactors.get(core) ?? factorise(core, { analysis: analyse(core, ranks) });
  coreFactors.set(core, factor);
  return factor;
}

/** C⁻¹ Bᵀ X: the condensed unknowns that go with X. */
export function condensedUnknowns(
  term: CondensedTerm,
  vectors: Dense,
  into = zeros(term.core.rows, vectors.columns),
): Dense {
  into.values.fill(0);
  return solve(coreFactor(term), addSparseProduct(term.coupling, true, vectors, into), into);
}

/** The product with the base and the terms. Constraint forces are not part of it. */
export function applyOperator(
  { base, terms }: Operator,
  vectors: Dense,
  into = zeros(base.rows, vectors.columns),
): Dense {
  into.values.fill(0);
  for (const term of terms) {
    const inner = denseOn(innerScratch.take(term.core.rows * vectors.columns), term.core.rows, vectors.columns);
    addSparseProduct(term.coupling, false, condensedUnknowns(term, vectors, inner), into);
  }
  return addSparseProduct(base, false, vectors, into);
}

/** The size of the diagonal, with each core taken as diagonal: good for scaling, not for results. */
export function roughDiagonal({ base, terms }: Operator): Float64Array {
  const diagonal = diagonalOf(base).map(Math.abs);
  for (const { coupling, core } of terms) {
    const pivots = diagonalOf(core);
    forEachEntry(coupling, (row, column, value) => {
      if (pivots[column] !== 0) diagonal[row] += (value * value) / Math.abs(pivots[column]);
    });
  }
  return diagonal;
}

export function addOperators(alpha: number, a: Operator, beta: number, b: Operator): Operator {
  const scaled = ({ terms }: Operator, factor: number): CondensedTerm[] =>
    factor === 0 ? [] : terms.map(({ coupling, core }) => ({ coupling, core: scaleSparse(core, 1 / factor) }));
  const constraints = joinBlocks(a.rows, a.constraints.columns + b.constraints.columns, false, [
    { matrix: a.constraints, row: 0, column: 0 },
    { matrix: b.constraints, row: 0, column: a.constraints.columns },
  ]);
  return operatorOn(addSparse(alpha, a.base, beta, b.base), [...scaled(a, alpha), ...scaled(b, beta)], constraints);
}

/** How many unknowns the terms and constraints add to the sparse form. */
export function extraUnknowns({ terms, constraints }: Operator): number {
  return terms.reduce((count, { core }) => count + core.rows, constraints.columns);
}

/** The sparse form [[base, B], [Bᵀ, -C]], of `size` rows, with the extra unknowns numbered from `first`. */
export function borderedForm(
  operator: Operator,
  first = operator.rows,
  size = first + extraUnknowns(operator),
): Sparse {
  if (size === operator.rows) return operator.base;
  const blocks: PlacedBlock[] = [{ matrix: operator.base, row: 0, column: 0 }];
  let next = first;
  for (const { coupling, core } of operator.terms) {
    blocks.push({ matrix: coupling, row: 0, column: next }, { matrix: scaleSparse(core, -1), row: next, column: next });
    next += core.rows;
  }
  blocks.push({ matrix: operator.constraints, row: 0, column: next });
  return joinBlocks(size, size, true, blocks);
}
