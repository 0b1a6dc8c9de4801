import { placesIn, sum } from "../arrays.ts";
import { columnDots, type Dense, scaleColumns } from "../dense/dense.ts";
import { type Analysis, analyse } from "../ldl/analysis.ts";
import { countInertia, type Factor, factorise, type Hints, type Inertia } from "../ldl/factor.ts";
import { findNullSpace } from "../ldl/null-space.ts";
import { NumericalFailure } from "../memory.ts";
import { addSparse } from "../sparse/algebra.ts";
import { fitMultipliers } from "../sparse/constraint-forces.ts";
import {
  applyOperator,
  borderedForm,
  coreFactor,
  extraUnknowns,
  type Operator,
  roughDiagonal,
} from "../sparse/operator.ts";
import { diagonalOf, forEachEntry, type Sparse, SparseBuilder } from "../sparse/sparse.ts";
import { addSparseProduct, sparseTransposedTimes } from "../sparse/vector-products.ts";
import { releaseMemory } from "../threads/pool.ts";

/** A shift, with the number of eigenvalues below it. */
export interface SturmPoint {
  shift: number;
  below: number;
}

export interface Shifted extends SturmPoint {
  factor: Factor;
}

const NO_MASS = 1e-18;
const MAX_HELD = 240;

/** K x = λ M x, with K symmetric and M positive semi-definite. */
export class Pencil {
  readonly stiffness: Operator;
  readonly mass: Operator;
  readonly size: number;
  readonly massDiagonal: Float64Array;
  readonly #stiffnessDiagonal: Float64Array;
  readonly #baseDiagonal: Float64Array;
  readonly held: number[] = [];
  readonly #bordered: [Sparse, Sparse];
  #analysis: Analysis | undefined;

  constructor(stiffness: Operator, mass: Operator) {
    this.stiffness = stiffness;
    this.mass = mass;
    this.size = stiffness.rows;
    this.massDiagonal = roughDiagonal(mass);
    this.#stiffnessDiagonal = roughDiagonal(stiffness);
    this.#baseDiagonal = diagonalOf(stiffness.base).map(Math.abs);
    const between = this.size + extraUnknowns(stiffness);
    const total = between + extraUnknowns(mass);
    this.#bordered = [borderedForm(stiffness, this.size, total), borderedForm(mass, between, total)];
  }

  /** Small against the eigenvalues of real structures, yet far above the round-off in a rigid-body mode. */
  get smallShift(): number {
    return 1e-11 * (sum(this.#baseDiagonal) / sum(this.massDiagonal) || 1);
  }

  /** Above every eigenvalue that means anything; those beyond belong to freedoms without mass. */
  get hugeShift(): number {
    const ratio = (largest: number, mass: number, i: number): number =>
      mass > 0 ? Math.max(largest, this.#stiffnessDiagonal[i] / mass) : largest;
    return 1e5 * Math.max(this.massDiagonal.reduce(ratio, 0), this.smallShift);
  }

  /** For each mass-normalised vector, how far round-off in K may move its eigenvalue. */
  roundOff(vectors: Dense): Float64Array {
    return columnDots(vectors, vectors, this.#baseDiagonal).map((energy) => 32 * Number.EPSILON * energy);
  }

  /** The order found for the whole serves the mass's cores too, which saves ordering each again. */
  #analyse(matrix: Sparse): Analysis {
    const analysis = analyse(matrix);
    let ranks = placesIn(analysis.rowOfStep, matrix.rows).subarray(this.size + extraUnknowns(this.stiffness));
    for (const term of this.mass.terms) ranks = ranks.subarray(coreFactor(term, ranks).size);
    return analysis;
  }

  /** The sparse form of K - σM. The shift must not be zero, or the mass's own unknowns would drop out. */
  #shifted(shift: number): [Sparse, Hints] {
    const matrix = addSparse(1, this.#bordered[0], -shift, this.#bordered[1]);
    this.#analysis ??= this.#analyse(matrix);
    const [stiffness, mass] = this.#bordered.map(diagonalOf);
    const diagonal = stiffness.map((value, i) => Math.abs(value) + Math.abs(shift * mass[i]));
    return [matrix, { analysis: this.#analysis, diagonal }];
  }

  /** Inertia adds over a Schur complement (Haynsworth 1968), so that of the extra unknowns is taken away. */
  #countBelow({ negative }: Inertia, shift: number): number {
    let extra = this.stiffness.constraints.columns;
    for (const term of this.stiffness.terms) extra += term.core.rows - coreFactor(term).negative;
    for (const term of this.mass.terms) {
      extra += shift > 0 ? coreFactor(term).negative : term.core.rows - coreFactor(term).negative;
    }
    return negative - extra;
  }

  count(shift: number): SturmPoint {
    return { shift, below: this.#countBelow(countInertia(...this.#shifted(shift)), shift) };
  }

  factor(shift: number): Shifted {
    const factor = factorise(...this.#shifted(shift));
    const below = this.#countBelow(factor, shift);
    releaseMemory(); // The factorisation's workspace, before the Lanczos vectors need room.
    return { shift, factor, below };
  }

  /**
   * Like `factor`, but first holds every motion that has neither stiffness nor mass, for which any number would be
   * an eigenvalue. Such a motion carries no force, so holding one freedom of it changes no other root.
   */
  factorRegular(shift: number): Shifted {
    const diagonal = this.#stiffnessDiagonal.map((value, i) => value + Math.abs(shift) * this.massDiagonal[i] || 1);
    for (;;) {
      const shifted = this.factor(shift);
      const { vectors, pivots } = findNullSpace(shifted.factor, diagonal);
      const masses = columnDots(vectors, applyOperator(this.mass, vectors));
      const sizes = columnDots(vectors, vectors, diagonal);
      const loose = pivots.filter(
        (row, k) => this.smallShift * masses[k] < NO_MASS * sizes[k] && !this.held.includes(row),
      );
      if (loose.length === 0) return shifted;
      if (this.held.push(...loose) > MAX_HELD) {
        throw new NumericalFailure(
          `More than ${MAX_HELD} motions have neither stiffness nor mass. Check the densities and connections.`,
        );
      }
      const [stiffness] = this.#bordered;
      const springs = new SparseBuilder(stiffness.rows, stiffness.rows, true);
      for (const row of loose) springs.add(row, row, diagonal[row]);
      this.#bordered[0] = addSparse(1, stiffness, 1, springs.build());
      this.#analysis = undefined;
    }
  }

  /** For each pair, the relative change of K and M that would make it exact, or its breach of the constraints. */
  backwardErrors(values: readonly number[], vectors: Dense, massVectors: Dense): Float64Array {
    const residuals = applyOperator(this.stiffness, vectors);
    const { rows, columns } = vectors;
    for (let i = 0, p = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, p++) residuals.values[p] -= values[j] * massVectors.values[p];
    }
    const { constraints } = this.stiffness;
    if (constraints.columns > 0) {
      const multipliers = fitMultipliers(constraints, residuals, this.#stiffnessDiagonal);
      addSparseProduct(
        constraints,
        false,
        scaleColumns(
          multipliers,
          values.map(() => -1),
        ),
        residuals,
      );
    }

    const floor = this.smallShift;
    const weight = (row: number, j: number): number =>
      this.#stiffnessDiagonal[row] + (Math.abs(values[j]) + floor) * this.massDiagonal[row];
    const errors = new Float64Array(columns);
    const sizes = new Float64Array(columns);
    for (let i = 0, p = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++, p++) {
        const scale = weight(i, j);
        if (scale > 0) errors[j] += (residuals.values[p] * residuals.values[p]) / scale;
        sizes[j] += scale * vectors.values[p] * vectors.values[p];
      }
    }
    const reach = new Float64Array(constraints.columns * columns);
    forEachEntry(constraints, (row, constraint, value) => {
      for (let j = 0; j < columns; j++) reach[constraint * columns + j] += (value * value) / weight(row, j);
    });
    for (const [p, breach] of sparseTransposedTimes(constraints, vectors).values.entries()) {
      errors[p % columns] += (breach * breach) / reach[p];
    }
    return errors.map((error, j) => Math.sqrt(error / sizes[j]));
  }
}
