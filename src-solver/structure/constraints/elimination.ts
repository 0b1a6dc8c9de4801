import { InputError } from "../../model/diagnostics.ts";
import { type Sparse, SparseBuilder } from "../../numerics/sparse/sparse.ts";
import { describeFreedom } from "../freedoms.ts";
import type { Constraints } from "./constraints.ts";

type Expression = Map<number, number>;

const CANCELLED = 1e-13;

function substitute(expression: Expression, freedom: number, replacement: Expression): void {
  const factor = expression.get(freedom) as number;
  expression.delete(freedom);
  for (const [other, share] of replacement) {
    const total = (expression.get(other) ?? 0) + factor * share;
    if (Math.abs(total) > CANCELLED * Math.abs(factor * share)) expression.set(other, total);
    else expression.delete(other);
  }
}

/** Each dependent freedom in terms of independent ones alone, by Gaussian elimination: chains and loops are allowed. */
function resolveEquations({ equations, nodeIds }: Constraints): Map<number, Expression> {
  const solved = new Map<number, Expression>();
  // A map's iterator also visits the keys that a substitution adds.
  const reduce = (expression: Expression): void => {
    for (const freedom of expression.keys())
      if (solved.has(freedom)) substitute(expression, freedom, solved.get(freedom) as Expression);
  };
  for (const { dependent, freedoms, factors } of equations) {
    const expression: Expression = new Map();
    for (const [i, freedom] of freedoms.entries())
      if (factors[i] !== 0) expression.set(freedom, (expression.get(freedom) ?? 0) + factors[i]);
    reduce(expression);
    const pivot = 1 - (expression.get(dependent) ?? 0);
    if (Math.abs(pivot) < 1e-10) {
      const message = `The links and equations that make ${describeFreedom(nodeIds, dependent)} dependent form a closed loop. Remove one of them.`;
      throw new InputError(message, { node: nodeIds[Math.floor(dependent / 6)] });
    }
    expression.delete(dependent);
    for (const [freedom, factor] of expression) expression.set(freedom, factor / pivot);
    solved.set(dependent, expression);
  }
  for (const expression of Array.from(solved.values()).reverse()) reduce(expression);
  return solved;
}

/** The square matrix that gives all freedoms from the independent ones. A dependent freedom's column is empty. */
export function expansionMatrix(constraints: Constraints): Sparse {
  const size = 6 * constraints.nodeIds.length;
  const solved = resolveEquations(constraints);
  const builder = new SparseBuilder(size, size);
  for (let freedom = 0; freedom < size; freedom++) {
    const expression = solved.size > 0 ? solved.get(freedom) : undefined;
    if (!expression) builder.add(freedom, freedom, 1);
    else for (const [other, factor] of expression) builder.add(freedom, other, factor);
  }
  return builder.build();
}
