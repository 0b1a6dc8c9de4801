import { NumericalFailure } from "../memory.ts";
import type { Estimate } from "./lanczos.ts";
import type { SturmPoint } from "./pencil.ts";

/** If more than this many roots coincide with the last one wanted, they are not all computed. */
export const LARGE_CLUSTER = 32;

export interface Root {
  value: number;
  /** Closer to the value than this, a Sturm count may put it on either side. */
  blur: number;
}

/** The account of a search: which eigenvalues are wanted, which are found, and what Sturm counts say there are. */
export class Ledger<Found extends Root> {
  /** Counting starts here. It is the lower bound, or minus infinity if that bound is too near zero to count at. */
  readonly floor: SturmPoint;
  readonly #lowest: number;
  readonly #count: number;
  /** No eigenvalue above this point is wanted. */
  ceiling: SturmPoint | undefined;
  #points: SturmPoint[] = [];
  #roots: Found[] = [];

  constructor(floor: SturmPoint, lowest: number, count: number) {
    this.floor = floor;
    this.#lowest = lowest;
    this.#count = count;
  }

  addPoint({ shift, below }: SturmPoint): void {
    if (shift > this.floor.shift) this.#points = [...this.#points, { shift, below }].sort((a, b) => a.shift - b.shift);
  }

  addRoots(roots: readonly Found[]): void {
    const above = roots.filter(({ value, blur }) => value + blur > this.floor.shift);
    this.#roots = [...this.#roots, ...above].sort((a, b) => a.value - b.value);
  }

  /** How many eigenvalues above the floor must be found. */
  get target(): number {
    const skipped = this.#roots.filter(({ value }) => value < this.#lowest).length;
    return Math.min(this.#count + skipped, (this.ceiling?.below ?? Infinity) - this.floor.below);
  }

  get found(): readonly Found[] {
    return this.#roots;
  }

  get wanted(): Found[] {
    return this.#roots.slice(0, this.target).filter(({ value }) => value >= this.#lowest);
  }

  /** How many eigenvalues between the floor and the point are still to be found. */
  missingBelow({ shift, below }: SturmPoint): number {
    const there = below - this.floor.below;
    const surely = this.#roots.filter(
      ({ value, blur }) => value + blur < shift && value - blur > this.floor.shift,
    ).length;
    if (surely > there) {
      throw new NumericalFailure(
        `The Sturm count allows ${there} modes where ${surely} were found: round-off has swamped the model. ` +
          "Look for elements or springs that are many orders stiffer than the rest, and make them rigid links.",
      );
    }
    return Math.max(0, there - this.#roots.filter(({ value, blur }) => value - blur < shift).length);
  }

  /** A count taken within round-off of a root proves nothing. At the user's own bound there is no other to take. */
  get #usablePoints(): SturmPoint[] {
    const isClear = ({ shift }: SturmPoint): boolean =>
      this.#roots.every(({ value, blur }) => Math.abs(value - shift) > blur);
    return this.#points.filter((point) => point.shift === this.ceiling?.shift || isClear(point));
  }

  /** The highest point below which nothing is missing. */
  get verified(): SturmPoint {
    return this.#usablePoints.findLast((point) => this.missingBelow(point) === 0) ?? this.floor;
  }

  /** The lowest point below which something is missing. */
  get deficient(): SturmPoint | undefined {
    const { shift } = this.verified;
    return this.#usablePoints.find((point) => point.shift > shift);
  }

  get settled(): boolean {
    return this.verified.below - this.floor.below >= this.target;
  }

  /**
   * Whether the found roots and the converged estimates look like the whole answer, as far as counts can tell.
   * A few unwanted roots below the `current` shift or the deficient point are waited for: that count is then a proof.
   */
  seemsComplete(estimates: readonly Estimate[], current?: number): boolean {
    const from = this.verified.shift;
    const open = this.deficient?.shift;
    const all = [
      ...this.#roots.map(({ value }) => ({ value, converged: true })),
      ...estimates.filter(({ value }) => value > from),
    ];
    all.sort((a, b) => a.value - b.value);
    const skipped = all.filter(({ value }) => value < this.#lowest).length;
    const target = Math.min(this.#count + skipped, (this.ceiling?.below ?? Infinity) - this.floor.below);
    const countsAgree = ({ shift, below }: SturmPoint): boolean => {
      const there = below - this.floor.below;
      const waitedFor = (shift === current || shift === open) && there <= target + LARGE_CLUSTER;
      const needed = waitedFor ? there : Math.min(there, target);
      return all.filter(({ value, converged }) => converged && value < shift).length >= needed;
    };
    return (
      all.length >= target &&
      all.slice(0, target).every(({ converged }) => converged) &&
      this.#usablePoints.every(countsAgree)
    );
  }
}
