import { sequence } from "./arrays.ts";
import { type Dense, denseFrom, transposeDense, zeros } from "./dense/dense.ts";
import { combine, innerProducts } from "./dense/products.ts";
import {
  addSparse,
  filterSparse,
  multiplySparse,
  projectSparse,
  submatrix,
  transposeSparse,
  upperTriangle,
} from "./sparse/algebra.ts";
import { addOperators, applyOperator, type Operator, operatorOn } from "./sparse/operator.ts";
import { diagonalMatrix, diagonalOf, entryOf, forEachEntry, fromDense, type Sparse, toDense } from "./sparse/sparse.ts";
import { sparseTimes, sparseTransposedTimes } from "./sparse/vector-products.ts";

// Algebra on matrices of any storage. Each result keeps the cheapest storage that can hold it.

export type Matrix = Sparse | Dense | Operator;

/** An operation that the matrices given do not allow. */
export class MatrixMismatch extends Error {}

export const shapeOf = ({ rows, columns }: Matrix): string => `${rows} × ${columns}`;

export function identity(size: number): Sparse {
  return diagonalMatrix(new Float64Array(size).fill(1));
}

/** Forms every entry, which for an operator can be very costly. */
export function asDense(matrix: Matrix): Dense {
  if (matrix.kind === "operator") return applyOperator(matrix, toDense(identity(matrix.rows)));
  return matrix.kind === "dense" ? matrix : toDense(matrix);
}

export function asSparse(matrix: Matrix): Sparse {
  return matrix.kind === "sparse" ? matrix : fromDense(asDense(matrix));
}

/** The matrix in symmetric storage; refuses one that is not symmetric to nine digits. */
export function asSymmetric(matrix: Matrix): Sparse {
  const sparse = asSparse(matrix);
  if (sparse.symmetric) return sparse;
  if (sparse.rows !== sparse.columns) throw new MatrixMismatch(`the matrix is ${shapeOf(sparse)}, not square`);
  const roots = diagonalOf(sparse).map((value) => Math.sqrt(Math.abs(value)));
  forEachEntry(sparse, (row, column, value) => {
    if (Math.abs(value - entryOf(sparse, column, row)) > 1e-9 * Math.max(Math.abs(value), roots[row] * roots[column])) {
      throw new MatrixMismatch(`the matrix is not symmetric at row ${row + 1}, column ${column + 1}`);
    }
  });
  return upperTriangle(sparse);
}

export function asOperator(matrix: Matrix): Operator {
  return matrix.kind === "operator" ? matrix : operatorOn(asSymmetric(matrix));
}

export function transpose(matrix: Matrix): Matrix {
  if (matrix.kind === "operator") return matrix;
  return matrix.kind === "dense" ? transposeDense(matrix) : transposeSparse(matrix);
}

export function add(alpha: number, a: Matrix, beta: number, b: Matrix): Matrix {
  if (a.rows !== b.rows || a.columns !== b.columns) {
    throw new MatrixMismatch(`a ${shapeOf(a)} and a ${shapeOf(b)} matrix cannot be added`);
  }
  if (a.kind === "operator" || b.kind === "operator") return addOperators(alpha, asOperator(a), beta, asOperator(b));
  if (a.kind === "sparse" && b.kind === "sparse") return addSparse(alpha, a, beta, b);
  const [left, right, result] = [asDense(a).values, asDense(b).values, zeros(a.rows, a.columns)];
  for (let p = 0; p < left.length; p++) result.values[p] = alpha * left[p] + beta * right[p];
  return result;
}

/** A B, or Aᵀ B. */
export function multiply(a: Matrix, b: Matrix, transposed = false): Matrix {
  if ((transposed ? a.rows : a.columns) !== b.rows) {
    throw new MatrixMismatch(
      `a ${shapeOf(a)} matrix${transposed ? ", transposed," : ""} cannot multiply a ${shapeOf(b)} one`,
    );
  }
  if (a.kind === "operator") return applyOperator(a, asDense(b));
  if (b.kind === "operator") return transpose(multiply(b, transposed ? a : transpose(a)));
  if (a.kind === "sparse") {
    if (b.kind === "sparse") return multiplySparse(transposed ? transposeSparse(a) : a, b);
    return transposed ? sparseTransposedTimes(a, b) : sparseTimes(a, b);
  }
  if (b.kind === "sparse") return transposeDense(sparseTransposedTimes(b, transposed ? a : transposeDense(a)));
  return transposed ? innerProducts([a], b) : combine([a], b);
}

export function multiplyToDense(a: Matrix, b: Matrix, transposed = false): Dense {
  return asDense(multiply(a, b, transposed));
}

/** Tᵀ A T. */
export function project(basis: Matrix, matrix: Matrix): Matrix {
  if (matrix.rows !== basis.rows || matrix.columns !== basis.rows) {
    throw new MatrixMismatch(`a ${shapeOf(matrix)} matrix cannot be projected on a ${shapeOf(basis)} basis`);
  }
  if (matrix.kind === "operator") {
    const reduce = (coupling: Sparse): Sparse => asSparse(multiply(basis, coupling, true));
    const terms = matrix.terms.map(({ coupling, core }) => ({ coupling: reduce(coupling), core }));
    return operatorOn(asSymmetric(project(basis, matrix.base)), terms, reduce(matrix.constraints));
  }
  if (matrix.kind === "sparse" && basis.kind === "sparse") return projectSparse(basis, matrix);
  const product = multiplyToDense(basis, multiply(matrix, basis), true);
  return matrix.kind === "sparse" && matrix.symmetric ? fromDense(product, true) : product;
}

/** The given rows and columns, both ascending; all of them where a list is left out. */
export function pick(matrix: Matrix, rows = sequence(matrix.rows), columns = sequence(matrix.columns)): Matrix {
  if (matrix.kind === "sparse") return submatrix(matrix, rows, columns);
  const { values } = asDense(matrix);
  return denseFrom(rows.length, columns.length, (i, j) => values[rows[i] * matrix.columns + columns[j]]);
}

export function withoutZeros(matrix: Sparse): Sparse {
  return filterSparse(matrix, (_row, _column, value) => value !== 0);
}
