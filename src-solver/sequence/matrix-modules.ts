import { AnalysisError, InputError } from "../model/diagnostics.ts";
import { defineModule, MATRIX, NUMBER, optional } from "../model/module.ts";
import { indicesWhere, largestMagnitude, sequence } from "../numerics/arrays.ts";
import { denseFrom, rowRange, zeros } from "../numerics/dense/dense.ts";
import { factorise } from "../numerics/ldl/factor.ts";
import { findNullSpace } from "../numerics/ldl/null-space.ts";
import { solve } from "../numerics/ldl/solve.ts";
import {
  add,
  asDense,
  asOperator,
  asSparse,
  identity,
  type Matrix,
  MatrixMismatch,
  multiply,
  pick,
  project,
  shapeOf,
  transpose,
} from "../numerics/matrix.ts";
import { bothTriangles } from "../numerics/sparse/algebra.ts";
import { borderedForm, roughDiagonal } from "../numerics/sparse/operator.ts";
import {
  diagonalMatrix,
  diagonalOf,
  emptySparse,
  entryOf,
  forEachEntry,
  SparseBuilder,
} from "../numerics/sparse/sparse.ts";

const MAX_GENERATED = 50_000_000;

function wholeNumber(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${name} is ${value}. Make it a whole number from ${least} to ${most}.`);
}

/** The indices where a partitioning vector is zero, and where it is not. Without a vector, all are of the first kind. */
function partition(vector: Matrix | undefined, size: number): [Int32Array, Int32Array] {
  if (!vector) return [sequence(size), sequence(0)];
  if (vector.columns !== 1 || vector.rows !== size)
    throw new MatrixMismatch(`a ${shapeOf(vector)} matrix cannot partition ${size} rows or columns`);
  const { values } = asDense(vector);
  return [indicesWhere(size, (i) => values[i] === 0), indicesWhere(size, (i) => values[i] !== 0)];
}

const addModule = defineModule({
  name: "ADD",
  version: 1,
  help: "X = ALPHA × A + BETA × B.",
  inputs: { A: MATRIX, B: optional(MATRIX) },
  outputs: { X: MATRIX },
  parameters: { ALPHA: { default: 1, help: "Factor on A." }, BETA: { default: 1, help: "Factor on B." } },
  cache: "ifCostly",
  run: ({ A, B }, _context, { ALPHA, BETA }) => ({
    X: add(
      ALPHA,
      A,
      BETA,
      B ?? emptySparse(A.rows, A.columns, A.kind === "sparse" ? A.symmetric : A.kind === "operator"),
    ),
  }),
});

const multiplyModule = defineModule({
  name: "MPYAD",
  version: 1,
  help: "X = SIGNAB × A B + SIGNC × C.",
  inputs: { A: MATRIX, B: MATRIX, C: optional(MATRIX) },
  outputs: { X: MATRIX },
  parameters: {
    T: { default: 0, help: "1 transposes A." },
    SIGNAB: { default: 1, help: "Factor on the product." },
    SIGNC: { default: 1, help: "Factor on C." },
  },
  cache: "ifCostly",
  run({ A, B, C }, _context, { T, SIGNAB, SIGNC }) {
    const product = multiply(A, B, wholeNumber("T", T, 0, 1) === 1);
    return {
      X: C || SIGNAB !== 1 ? add(SIGNAB, product, SIGNC, C ?? emptySparse(product.rows, product.columns)) : product,
    };
  },
});

const projectModule = defineModule({
  name: "PROJECT",
  version: 1,
  help: "X = Tᵀ A T: the matrix A in the coordinates of the basis T.",
  inputs: { T: MATRIX, A: MATRIX },
  outputs: { X: MATRIX },
  cache: "ifCostly",
  run: ({ T, A }) => ({ X: project(T, A) }),
});

const transposeModule = defineModule({
  name: "TRNSP",
  version: 1,
  help: "X = Aᵀ.",
  inputs: { A: MATRIX },
  outputs: { X: MATRIX },
  cache: "ifCostly",
  run: ({ A }) => ({ X: transpose(A) }),
});

const solveModule = defineModule({
  name: "SOLVE",
  version: 1,
  help: "Solves A X = B for a symmetric A, definite or not. Without B, X is the inverse.",
  inputs: { A: MATRIX, B: optional(MATRIX) },
  outputs: { X: MATRIX },
  cache: "ifCostly",
  run({ A, B = identity(A.rows) }, { inputNames }) {
    if (B.rows !== A.rows) throw new MatrixMismatch(`a ${shapeOf(A)} matrix cannot be solved for a ${shapeOf(B)} one`);
    const operator = asOperator(A);
    const factor = factorise(borderedForm(operator));
    const { pivots } = findNullSpace(
      factor,
      roughDiagonal(operator).map((value) => value || Number.MIN_VALUE),
    );
    if (factor.zero > 0 || pivots.length > 0) {
      const place = pivots.length > 0 ? ` at row ${pivots[0] + 1}` : "";
      throw new AnalysisError(
        `${inputNames.A} is singular${place}. Apply the constraints first, with GP4 and PROJECT.`,
      );
    }
    return { X: solve(factor, asDense(B)) };
  },
});

const partitionModule = defineModule({
  name: "PARTN",
  version: 1,
  help: "Cuts A by the column vector CP and the row vector RP. Part 1 is where a vector is zero, part 2 where it is not.",
  inputs: { A: MATRIX, CP: optional(MATRIX), RP: optional(MATRIX) },
  outputs: { A11: MATRIX, A21: MATRIX, A12: MATRIX, A22: MATRIX },
  cache: "ifCostly",
  run({ A, CP, RP }) {
    const columns = partition(CP, A.columns);
    const rows = RP === CP && A.rows === A.columns ? columns : partition(RP, A.rows);
    const part = (i: number, j: number): Matrix => pick(A, rows[i], columns[j]);
    return { A11: part(0, 0), A21: part(1, 0), A12: part(0, 1), A22: part(1, 1) };
  },
});

const mergeModule = defineModule({
  name: "MERGE",
  version: 1,
  help: "The reverse of PARTN. Parts left out are zero.",
  inputs: {
    A11: optional(MATRIX),
    A21: optional(MATRIX),
    A12: optional(MATRIX),
    A22: optional(MATRIX),
    CP: optional(MATRIX),
    RP: optional(MATRIX),
  },
  outputs: { A: MATRIX },
  cache: "ifCostly",
  run({ A11, A21, A12, A22, CP, RP }) {
    const [height, width] = [RP?.rows ?? (A11 ?? A12)?.rows ?? 0, CP?.rows ?? (A11 ?? A21)?.columns ?? 0];
    const [rows, columns] = [partition(RP, height), partition(CP, width)];
    const builder = new SparseBuilder(height, width);
    for (const [index, part] of [A11, A21, A12, A22].entries()) {
      if (!part) continue;
      const [down, across] = [rows[index % 2], columns[index >> 1]];
      if (part.rows !== down.length || part.columns !== across.length) {
        throw new MatrixMismatch(`a ${shapeOf(part)} part does not fit a place of ${down.length} × ${across.length}`);
      }
      forEachEntry(bothTriangles(asSparse(part)), (row, column, value) =>
        builder.add(down[row], across[column], value),
      );
    }
    return { A: builder.build() };
  },
});

const columnsModule = defineModule({
  name: "COLUMNS",
  version: 1,
  help: "Some consecutive columns of A, as many of them as it has.",
  inputs: { A: MATRIX },
  outputs: { X: MATRIX },
  parameters: {
    FIRST: { default: 1, help: "The first column." },
    LAST: { default: -1, help: "The last column; -1 for the end." },
  },
  cache: "ifCostly",
  run({ A }, _context, { FIRST, LAST }) {
    const [first, last] = [wholeNumber("FIRST", FIRST, 1, MAX_GENERATED), wholeNumber("LAST", LAST, -1, MAX_GENERATED)];
    return { X: pick(A, undefined, sequence(A.columns).subarray(first - 1, last < 0 ? undefined : last)) };
  },
});

const generateModule = defineModule({
  name: "MATGEN",
  version: 1,
  help: "Makes an identity matrix, a matrix of zeros, or a partitioning vector that is 1 from row FIRST to row LAST.",
  inputs: {},
  outputs: { X: MATRIX },
  parameters: {
    KIND: { default: "identity", choices: ["identity", "zeros", "partition"], help: "What to make." },
    ROWS: { default: 1, help: "Its rows." },
    COLUMNS: { default: 1, help: "Its columns, for zeros." },
    FIRST: { default: 1, help: "For a partitioning vector." },
    LAST: { default: 1, help: "For a partitioning vector." },
  },
  cache: "ifCostly",
  run(_inputs, _context, { KIND, ROWS, COLUMNS, FIRST, LAST }) {
    const rows = wholeNumber("ROWS", ROWS, 0, MAX_GENERATED);
    if (KIND === "identity") return { X: identity(rows) };
    if (KIND === "zeros")
      return { X: emptySparse(rows, wholeNumber("COLUMNS", COLUMNS, 0, MAX_GENERATED), rows === COLUMNS) };
    const vector = zeros(rows, 1);
    rowRange(vector, wholeNumber("FIRST", FIRST, 1, rows) - 1, wholeNumber("LAST", LAST, FIRST, rows)).values.fill(1);
    return { X: vector };
  },
});

const diagonalModule = defineModule({
  name: "DIAGONAL",
  version: 1,
  help: "The diagonal of A, each entry raised to POWER, as a column and as a square matrix.",
  inputs: { A: MATRIX },
  outputs: { COLUMN: MATRIX, SQUARE: MATRIX },
  parameters: { POWER: { default: 1, help: "Zeros stay zero." } },
  cache: "ifCostly",
  run({ A }, _context, { POWER }) {
    const diagonal = diagonalOf(asSparse(A)).map((value) => (value === 0 ? 0 : value ** POWER));
    if (!diagonal.every(Number.isFinite))
      throw new InputError(`The diagonal has no finite power ${POWER}. Check it for negative entries.`);
    return { COLUMN: denseFrom(diagonal.length, 1, (i) => diagonal[i]), SQUARE: diagonalMatrix(diagonal) };
  },
});

const measureModule = defineModule({
  name: "MATINFO",
  version: 1,
  help: "A matrix's size, one of its entries, and its largest entry in magnitude.",
  inputs: { A: MATRIX },
  outputs: { ROWS: NUMBER, COLUMNS: NUMBER, ENTRY: NUMBER, LARGEST: NUMBER },
  parameters: { ROW: { default: 1, help: "The entry's row." }, COLUMN: { default: 1, help: "The entry's column." } },
  cache: "ifCostly",
  run({ A }, _context, { ROW, COLUMN }) {
    const sparse = asSparse(A);
    const entry =
      A.rows * A.columns === 0
        ? 0
        : entryOf(sparse, wholeNumber("ROW", ROW, 1, A.rows) - 1, wholeNumber("COLUMN", COLUMN, 1, A.columns) - 1);
    return { ROWS: A.rows, COLUMNS: A.columns, ENTRY: entry, LARGEST: largestMagnitude(sparse.values) };
  },
});

export const matrixModules = [
  addModule,
  multiplyModule,
  projectModule,
  transposeModule,
  solveModule,
  partitionModule,
  mergeModule,
  columnsModule,
  generateModule,
  diagonalModule,
  measureModule,
];
