import { largestMagnitude, Scratch } from "../arrays.ts";
import { type Dense, denseFrom, denseOn, pickColumns, rowRange, zeros } from "../dense/dense.ts";
import { addCombination, combine, innerProducts, totalColumns } from "../dense/products.ts";
import { symmetricEigen } from "../dense/symmetric-eigen.ts";
import { solve } from "../ldl/solve.ts";
import { applyOperator, type Operator } from "../sparse/operator.ts";
import { orthonormalise } from "./orthonormalise.ts";
import type { Pencil, Shifted } from "./pencil.ts";

// One run of block Lanczos on (K - σM)⁻¹ M in the mass inner product, fully reorthogonalised. An eigenvalue θ of that
// operator belongs to λ = σ + 1/θ (Ericsson and Ruhe 1980; Grimes, Lewis and Simon 1994).

export interface Estimate {
  value: number;
  converged: boolean;
}

export interface Eigenpairs {
  values: number[];
  vectors: Dense;
  errors: number[];
}

export interface LanczosResult {
  found: Eigenpairs;
  /** Rough values of further eigenvalues. */
  estimates: number[];
  /** `dominated`: those found were so close to the shift that they drowned the rest; run again without them. */
  ending: "satisfied" | "dominated" | "exhausted" | "full";
}

interface RitzPair extends Estimate {
  theta: number;
  weights: Float64Array;
}

const WIDTH = 8;
const MAX_VECTORS = 256;
const TOLERANCE = 1e-7;
const TIGHTEST_TOLERANCE = 1e-12;
/** Round-off from the largest θ spoils those below this fraction of it. */
const DYNAMIC_RANGE = 1e-4;
const MAX_BACKWARD_ERROR = 1e-6;

const lockedProducts = new WeakMap<Dense, Dense>();

function massTimesLocked(mass: Operator, block: Dense): Dense {
  const product = lockedProducts.get(block) ?? applyOperator(mass, block);
  lockedProducts.set(block, product);
  return product;
}

class KrylovSpace {
  readonly #pencil: Pencil;
  readonly #shifted: Shifted;
  readonly #locked: readonly Dense[];
  readonly #work = new Scratch();
  readonly #massBuffers = [new Scratch(), new Scratch()];
  /** The last block is the one that the operator has not yet been applied to. */
  readonly #blocks: Dense[] = [];
  #recentMass: Dense[] = [];
  /** M times the locked vectors and the blocks. It is kept only if a product with M costs a solution. */
  readonly #massKnown: Dense[] | undefined;
  /** The operator in this basis, by columns, each as long as the basis was when it was formed. */
  readonly #columns: Float64Array[] = [];
  #scale = 0;

  constructor(pencil: Pencil, shifted: Shifted, locked: readonly Dense[], random: () => number) {
    this.#pencil = pencil;
    this.#shifted = shifted;
    this.#locked = locked;
    const { size, mass, massDiagonal } = pencil;
    this.#massKnown = mass.terms.length > 0 ? locked.map((block) => massTimesLocked(mass, block)) : undefined;
    const start = denseFrom(size, Math.min(WIDTH, size), (i) =>
      massDiagonal[i] > 0 ? (random() - 0.5) / Math.sqrt(massDiagonal[i]) : 0,
    );
    const load = denseOn(this.#work.take(start.values.length), size, start.columns);
    if (locked.length > 0) addCombination(start, -1, locked, innerProducts(locked, applyOperator(mass, start, load)));
    this.#append(solve(shifted.factor, applyOperator(mass, start, load), load));
  }

  get dimension(): number {
    return this.#columns.length;
  }

  get exhausted(): boolean {
    return this.#blocks[this.#blocks.length - 1].columns === 0;
  }

  #append(block: Dense): [alongBasis: Dense, alongNew: Dense] {
    const known = [...this.#locked, ...this.#blocks];
    const buffer = this.#massKnown ? new Scratch() : this.#massBuffers[this.#blocks.length % 2];
    const result = orthonormalise(
      this.#pencil,
      block,
      known,
      this.#massKnown,
      { scale: this.#scale, negligible: 1e-13 },
      buffer,
    );
    this.#blocks.push(result.vectors);
    this.#massKnown?.push(result.massVectors);
    this.#recentMass = [...this.#recentMass.slice(-1), result.massVectors];
    return [rowRange(result.alongKnown, totalColumns(this.#locked), result.alongKnown.rows), result.alongNew];
  }

  extend(): void {
    const load = this.#recentMass[this.#recentMass.length - 1];
    const width = load.columns;
    const next = solve(this.#shifted.factor, load, denseOn(this.#work.take(load.values.length), load.rows, width));
    const recurrence = innerProducts(this.#recentMass, next);
    addCombination(next, -1, this.#blocks.slice(-2), recurrence);
    this.#scale = Math.max(this.#scale, largestMagnitude(recurrence.values));

    const [old, fresh] = this.#append(next);
    for (let j = 0; j < width; j++) {
      const column = new Float64Array(old.rows + fresh.rows);
      for (let i = 0; i < old.rows; i++) column[i] = old.values[i * width + j];
      for (let i = 0; i < recurrence.rows; i++)
        column[old.rows - recurrence.rows + i] += recurrence.values[i * width + j];
      for (let i = 0; i < fresh.rows; i++) column[old.rows + i] = fresh.values[i * width + j];
      this.#columns.push(column);
    }
  }

  /** Each pair's weights reach into the last block: that applies the operator once more at no cost. */
  ritzPairs(): RitzPair[] {
    const { dimension } = this;
    const columns = this.#columns;
    const total = totalColumns(this.#blocks);
    const { values, vectors } = symmetricEigen(dimension, (i, j) => (j < columns[i].length ? columns[i][j] : 0));
    const largest = largestMagnitude(values);
    return vectors.map((vector, k) => {
      const theta = values[k];
      const weights = new Float64Array(total);
      weights.set(vector);
      for (let j = dimension - 1; j >= 0 && columns[j].length === total; j--) {
        for (let i = dimension; i < total; i++) weights[i] += (columns[j][i] * vector[j]) / theta;
      }
      const value = this.#shifted.shift + 1 / theta;
      const tolerance = Math.max(TOLERANCE * Math.min(1, Math.abs(value * theta)), TIGHTEST_TOLERANCE);
      const converged =
        Math.abs(theta) > DYNAMIC_RANGE * largest && Math.hypot(...weights.subarray(dimension)) <= tolerance;
      return { value, converged, theta, weights };
    });
  }

  vectorsOf(pairs: readonly RitzPair[]): Dense {
    return combine(
      this.#blocks,
      denseFrom(totalColumns(this.#blocks), pairs.length, (i, k) => pairs[k].weights[i]),
    );
  }
}

/** Applies the operator once, which clears the vectors of any part without mass (Nour-Omid and others 1987). */
function purify(
  pencil: Pencil,
  shifted: Shifted,
  locked: readonly Dense[],
  pairs: readonly RitzPair[],
  massVectors: Dense,
): Dense {
  const vectors = solve(shifted.factor, massVectors);
  for (let p = 0; p < vectors.values.length; p++) vectors.values[p] /= pairs[p % pairs.length].theta;
  if (locked.length > 0)
    addCombination(vectors, -1, locked, innerProducts(locked, applyOperator(pencil.mass, vectors)));
  return vectors;
}

/** Keeps the pairs that satisfy the original equation, whatever the recurrence claims. */
function confirm(
  pencil: Pencil,
  shifted: Shifted,
  locked: readonly Dense[],
  space: KrylovSpace,
  pairs: RitzPair[],
): Eigenpairs {
  if (pairs.length === 0) return { values: [], errors: [], vectors: zeros(pencil.size, 0) };
  const values = pairs.map((pair) => pair.value);
  let vectors = space.vectorsOf(pairs);
  const massVectors = applyOperator(pencil.mass, vectors);
  let errors = pencil.backwardErrors(values, vectors, massVectors);
  if (errors.some((error) => error > TOLERANCE)) {
    vectors = purify(pencil, shifted, locked, pairs, massVectors);
    errors = pencil.backwardErrors(values, vectors, applyOperator(pencil.mass, vectors, massVectors));
  }
  const sound = Array.from(errors.keys()).filter((k) => errors[k] <= MAX_BACKWARD_ERROR);
  for (const [k, pair] of pairs.entries()) pair.converged = sound.includes(k);
  if (sound.length < pairs.length) vectors = pickColumns(vectors, sound);
  return { values: sound.map((k) => values[k]), errors: sound.map((k) => errors[k]), vectors };
}

/** Looks for eigenpairs near the shift, apart from the `locked` ones, until `satisfied` accepts the estimates. */
export function runLanczos(
  pencil: Pencil,
  shifted: Shifted,
  locked: readonly Dense[],
  random: () => number,
  satisfied: (estimates: readonly Estimate[]) => boolean,
): LanczosResult {
  const space = new KrylovSpace(pencil, shifted, locked, random);
  let pairs: RitzPair[] = [];
  let ending: LanczosResult["ending"] | undefined = space.exhausted ? "exhausted" : undefined;
  for (let lastLook = 0; !ending; ) {
    space.extend();
    const full = space.dimension >= MAX_VECTORS;
    // A look costs the cube of the dimension; on a small model that is more than several steps.
    if (!full && !space.exhausted && space.dimension ** 3 > 100 * pencil.size * (space.dimension - lastLook)) continue;
    lastLook = space.dimension;
    pairs = space.ritzPairs();
    const largest = largestMagnitude(pairs.map((pair) => pair.theta));
    if (satisfied(pairs)) ending = "satisfied";
    else if (space.exhausted) ending = "exhausted";
    else if (pairs.every((pair) => pair.converged || Math.abs(pair.theta) <= DYNAMIC_RANGE * largest))
      ending = "dominated";
    else if (full) ending = "full";
  }
  const found = confirm(
    pencil,
    shifted,
    locked,
    space,
    pairs.filter((pair) => pair.converged),
  );
  const estimates = pairs.filter((pair) => !pair.converged && Number.isFinite(pair.value)).map((pair) => pair.value);
  return { found, estimates, ending };
}
