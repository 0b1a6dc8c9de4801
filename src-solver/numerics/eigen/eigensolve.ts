import { type Dense, placeColumns, zeros } from "../dense/dense.ts";
import { NumericalFailure } from "../memory.ts";
import { randomStream } from "../random.ts";
import type { Operator } from "../sparse/operator.ts";
import { type Eigenpairs, type LanczosResult, runLanczos } from "./lanczos.ts";
import { LARGE_CLUSTER, Ledger, type Root } from "./ledger.ts";
import { Pencil, type Shifted } from "./pencil.ts";

/** The lowest `count` eigenvalues between `lowest` and `highest`. A count or an upper bound must be given. */
export interface EigenRequest {
  count?: number;
  lowest?: number;
  highest?: number;
}

export interface Eigensolution {
  /** Ascending. One that round-off cannot tell from zero is zero. */
  values: Float64Array;
  /** Orthonormal in the mass. */
  vectors: Dense;
  backwardErrors: Float64Array;
  /** How far round-off in the stiffness may have moved each value. */
  roundOff: Float64Array;
  /** Freedoms that were held to stop motions which have neither stiffness nor mass. */
  held: number[];
}

interface FoundRoot extends Root {
  vectors: Dense;
  column: number;
  error: number;
  roundOff: number;
}

export const MAX_MODES = 3000;
const MAX_FRUITLESS_RUNS = 16;
/** A new shift is put this many estimates past the last root found. */
const SHIFT_LEAD = 10;
/** Not quite half way, where regular models tend to have a root. */
const OFF_CENTRE = 0.47;
const BOUND_MARGIN = 1e-9;

/** Moves the shift through the spectrum until Sturm counts prove that no wanted eigenvalue is missing. */
class Search {
  readonly #pencil: Pencil;
  readonly #ledger: Ledger<FoundRoot>;
  readonly #locked: Dense[] = [];
  readonly #random = randomStream(20_240_101);
  readonly #report: (fraction: number) => void;
  #shifted: Shifted | undefined;
  #clusterAccepted = false;

  constructor(
    pencil: Pencil,
    { count = Infinity, lowest = -Infinity, highest }: EigenRequest,
    report: (fraction: number) => void,
  ) {
    this.#pencil = pencil;
    this.#report = report;
    const small = pencil.smallShift;
    const bound = lowest > 0 ? lowest * (1 - BOUND_MARGIN) : -Infinity;
    const start = pencil.factorRegular(bound > small ? bound : -small);
    this.#shifted = start;
    this.#ledger = new Ledger(
      start.shift > 0 ? { shift: bound, below: start.below } : { shift: -Infinity, below: 0 },
      bound,
      count,
    );
    this.#ledger.addPoint(start);
    if (highest !== undefined) this.#setCeiling(Math.max(highest * (1 + BOUND_MARGIN), 1e-3 * small));
    else if (count > pencil.size / 2) this.#setCeiling(Infinity);
    if (this.#ledger.target > MAX_MODES) {
      throw new NumericalFailure(
        `The request covers ${this.#ledger.target} modes; the limit is ${MAX_MODES}. Give a count, or a narrower range.`,
      );
    }
  }

  #setCeiling(shift: number): void {
    this.#ledger.ceiling = this.#pencil.count(Math.min(shift, this.#pencil.hugeShift));
    this.#ledger.addPoint(this.#ledger.ceiling);
  }

  get #done(): boolean {
    return this.#clusterAccepted || this.#ledger.settled;
  }

  run(): FoundRoot[] {
    const ledger = this.#ledger;
    for (let fruitless = 0; !this.#done; ) {
      const { shift } = this.#shifted as Shifted;
      const result = this.#explore(this.#shifted as Shifted);
      fruitless = result.found.values.length > 0 ? 0 : fruitless + 1;
      if (fruitless > MAX_FRUITLESS_RUNS) {
        throw new NumericalFailure(
          `Only ${ledger.wanted.length} of ${ledger.target} modes converged. ` +
            "Look for negative masses, and for stiffnesses or masses that are many orders apart.",
        );
      }
      if (this.#done) break;
      if (result.ending === "dominated" && fruitless === 0) continue;
      this.#shifted = undefined; // Lets the factor go before the next one is made.
      if (ledger.seemsComplete(result.estimates.map((value) => ({ value, converged: false })))) this.#checkCount();
      else if (!ledger.ceiling && (result.ending === "exhausted" || fruitless > 0)) this.#setCeiling(Infinity);
      if (this.#done) break;
      this.#shifted = this.#pencil.factor(
        this.#nextShift(shift, result.estimates, fruitless === 0) || this.#pencil.smallShift / 3,
      );
      ledger.addPoint(this.#shifted);
    }
    return ledger.wanted;
  }

  #explore(shifted: Shifted): LanczosResult {
    const ledger = this.#ledger;
    const result = runLanczos(this.#pencil, shifted, this.#locked, this.#random, (estimates) => {
      this.#report(
        Math.min(1, (ledger.found.length + estimates.filter(({ converged }) => converged).length) / ledger.target),
      );
      return ledger.seemsComplete(estimates, shifted.shift);
    });
    if (result.found.values.length > 0) this.#lock(result.found, shifted.shift);
    return result;
  }

  #lock({ values, vectors, errors }: Eigenpairs, shift: number): void {
    this.#locked.push(vectors);
    const noise = this.#pencil.roundOff(vectors);
    const roots = values.map((computed, column) => {
      const roundOff = noise[column] + 1e-11 * Math.abs(computed - shift);
      const value = Math.abs(computed) <= roundOff ? 0 : computed;
      return { value, blur: 4 * roundOff + 1e-10 * Math.abs(value), vectors, column, error: errors[column], roundOff };
    });
    this.#ledger.addRoots(roots);
  }

  /** Counts just above the last root wanted. */
  #checkCount(): void {
    const ledger = this.#ledger;
    const { value, blur } = ledger.found[ledger.target - 1];
    const margin = Math.max(value === 0 ? this.#pencil.smallShift / 50 : 1e-6 * Math.abs(value), 100 * blur);
    if (value + margin >= (ledger.deficient?.shift ?? Infinity)) return;
    const above = this.#pencil.count(value + margin);
    ledger.addPoint(above);
    if (ledger.missingBelow(above) <= LARGE_CLUSTER || value - margin <= ledger.floor.shift) return;
    this.#clusterAccepted = ledger.missingBelow(this.#pencil.count(value - margin)) === 0;
  }

  #nextShift(last: number, estimates: readonly number[], fruitful: boolean): number {
    const ledger = this.#ledger;
    const from = ledger.verified.shift;
    const to = ledger.deficient?.shift ?? this.#pencil.hugeShift;
    const open = estimates.filter((value) => value > from && value < to).sort((a, b) => a - b);
    if (open.length > 0) {
      const lead = Math.max(0, Math.min(open.length - 1, SHIFT_LEAD, (ledger.target - ledger.found.length) >> 1));
      const distinct = open.findLast((value) => value < open[lead] - 1e-3 * Math.abs(open[lead]));
      const before = distinct ?? Math.max(from, open[0] - 0.01 * Math.abs(open[0]));
      const shift = before + OFF_CENTRE * (open[lead] - before);
      if (shift !== last) return shift;
    }
    if (fruitful && to < this.#pencil.hugeShift) return to;
    if (from === -Infinity) return to < 0 ? 100 * to : -to;
    const lower = Math.max(from, this.#pencil.smallShift);
    return to > 100 * lower ? Math.sqrt(lower * to) : from + OFF_CENTRE * (to - from);
  }
}

/** Eigenpairs of K x = λ M x. Rigid-body modes, repeated roots and freedoms without mass need no preparation. */
export function eigensolve(
  stiffness: Operator,
  mass: Operator,
  request: EigenRequest,
  report: (fraction: number) => void = () => {},
): Eigensolution {
  const pencil = new Pencil(stiffness, mass);
  const roots = pencil.massDiagonal.some((value) => value > 0) ? new Search(pencil, request, report).run() : [];
  const vectors = zeros(pencil.size, roots.length);
  for (const block of new Set(roots.map((root) => root.vectors))) {
    const places = new Int32Array(block.columns).fill(-1);
    for (const [place, root] of roots.entries()) if (root.vectors === block) places[root.column] = place;
    placeColumns(block, places, vectors);
  }
  return {
    values: Float64Array.from(roots, (root) => root.value),
    vectors,
    backwardErrors: Float64Array.from(roots, (root) => root.error),
    roundOff: Float64Array.from(roots, (root) => root.roundOff),
    held: pencil.held,
  };
}
