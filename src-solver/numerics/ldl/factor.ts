import {
  bytesPerNumber,
  type Lists,
  listAt,
  type Precision,
  packLists,
  placesIn,
  type Reals,
  Scratch,
  sharedFloats,
  sharedInts,
  sharedIntsFrom,
  sharedReals,
} from "../arrays.ts";
import { NumericalFailure, requireMemory } from "../memory.ts";
import { diagonalOf, type Sparse } from "../sparse/sparse.ts";
import { releaseMemory, runTask, threadCount } from "../threads/pool.ts";
import { claims, defineTask } from "../threads/tasks.ts";
import { type Analysis, analyse, borderSize, pivotCount } from "./analysis.ts";
import { type Contribution, stripsLength } from "./contribution.ts";
import { type FactoredFront, factorFront, type ScaledMatrix } from "./front.ts";
import { ZERO_PIVOT } from "./pivoting.ts";
import { equilibrate } from "./scaling.ts";
import { type Schedule, type Subtree, schedule } from "./schedule.ts";

/** How many eigenvalues of the matrix are negative, and how many zero to working precision. */
export interface Inertia {
  negative: number;
  zero: number;
}

/** P S A S Pᵀ = L D Lᵀ. A *pivot* is a row's place in the elimination as it really went. */
export interface Factor extends Inertia {
  size: number;
  precision: Precision;
  threads: number;
  rowOfPivot: Int32Array;
  scales: Float64Array;
  /** D, as in a panel. */
  blocks: Float64Array;
  /** L, in pieces, since no single buffer may be very large. */
  pieces: Reals[];
  /** For each front, the pivots of its rows, its own first. */
  rows: Lists;
  /** For each front: its piece, its offset there, and how many pivots it eliminated. */
  places: Int32Array;
  /** Subtree t is the fronts from `subtreeStarts[t]` up to `subtreeStarts[t + 1]`. The top fronts follow the last. */
  subtreeStarts: Int32Array;
  firstTopPivot: number;
}

/** What consecutive fronts leave behind. */
interface Section {
  pieces: Reals[];
  fronts: { piece: number; offset: number; steps: Int32Array; blocks: Float64Array }[];
}

/** Until then, there is no earlier factor to wait for the collector. */
let hasFactored = false;
const PIECE_LENGTH = 2 ** 24;

/** Hands out panels and records them. If only the inertia is wanted, every panel takes the same memory. */
class SectionWriter implements Section {
  readonly pieces: Reals[] = [];
  readonly fronts: Section["fronts"] = [];
  readonly #keep: boolean;
  readonly #precision: Precision;
  readonly #discardedPanel = new Scratch();
  #expected = 0;
  #used = 0;

  constructor({ analysis, precision }: ScaledMatrix, fronts: Iterable<number>, keep: boolean) {
    this.#keep = keep;
    this.#precision = precision;
    for (const front of fronts) {
      this.#expected += pivotCount(analysis, front) * (pivotCount(analysis, front) + borderSize(analysis, front));
    }
  }

  readonly allocate = (length: number): Reals => {
    if (!this.#keep) return this.#discardedPanel.takeReals(length, this.#precision);
    if (this.#used + length > (this.pieces.at(-1)?.length ?? -1)) {
      this.pieces.push(sharedReals(Math.max(length, Math.min(this.#expected, PIECE_LENGTH)), this.#precision));
      this.#used = 0;
    }
    this.#used += length;
    this.#expected -= length;
    return this.pieces[this.pieces.length - 1].subarray(this.#used - length, this.#used);
  };

  record({ panel, eliminated }: FactoredFront): void {
    const blocks = panel.blocks.subarray(0, 2 * eliminated);
    this.fronts.push({
      piece: this.pieces.length - 1,
      offset: panel.values.byteOffset / panel.values.BYTES_PER_ELEMENT,
      steps: panel.steps,
      blocks,
    });
  }
}

interface SubtreeJob {
  matrix: ScaledMatrix;
  plan: Schedule;
  keep: boolean;
  counter: Int32Array;
}

function factorSubtree(
  { matrix, plan, keep }: SubtreeJob,
  subtree: Subtree,
  placeOf: Int32Array,
  stacks: Scratch[],
): [Section, Contribution] {
  const { analysis } = matrix;
  const { first, root, stackSizes } = subtree;
  const fronts = Array.from({ length: root - first + 1 }, (_, i) => first + i);
  const writer = new SectionWriter(matrix, fronts, keep);
  const workspace = { placeOf, threads: 1, allocate: writer.allocate };
  const buffers = stacks.map((stack, parity) => stack.takeReals(stackSizes[parity], matrix.precision));
  const heights = [0, 0];
  const waiting: Contribution[] = [];
  for (const front of fronts) {
    const parity = plan.depths[front] & 1;
    const length = stripsLength(borderSize(analysis, front));
    const strips =
      front === root
        ? sharedReals(length, matrix.precision)
        : buffers[parity].subarray(heights[parity], heights[parity] + length);
    const children = waiting.splice(waiting.length - listAt(analysis.children, front).length);
    const factored = factorFront(matrix, front, children, strips, workspace);
    heights[parity] += length;
    for (const child of children) heights[1 - parity] -= child.strips.length;
    writer.record(factored);
    waiting.push(factored.contribution);
  }
  return [{ pieces: writer.pieces, fronts: writer.fronts }, waiting[0]];
}

const subtreeTask = defineTask("factor subtrees", (job: SubtreeJob) => {
  const placeOf = new Int32Array(job.matrix.analysis.size);
  const stacks = [new Scratch(), new Scratch()];
  return Array.from(claims(job.counter, job.plan.subtrees.length), (index) => {
    const [section, contribution] = factorSubtree(job, job.plan.subtrees[index], placeOf, stacks);
    return { index, section, contribution };
  });
});

/** The sections of the subtrees, then that of the top. */
function eliminate(matrix: ScaledMatrix, plan: Schedule, keep: boolean): Section[] {
  const { analysis } = matrix;
  const sections: Section[] = [];
  const waiting = new Map<number, Contribution>();
  for (const done of runTask(subtreeTask, { matrix, plan, keep, counter: sharedInts(1) }, plan.threads).flat()) {
    sections[done.index] = done.section;
    waiting.set(plan.subtrees[done.index].root, done.contribution);
  }
  const writer = new SectionWriter(matrix, plan.top, keep);
  const workspace = { placeOf: new Int32Array(analysis.size), threads: plan.threads, allocate: writer.allocate };
  for (const front of plan.top) {
    const children = Array.from(listAt(analysis.children, front), (child) => waiting.get(child) as Contribution);
    const factored = factorFront(
      matrix,
      front,
      children,
      sharedReals(stripsLength(borderSize(analysis, front)), matrix.precision),
      workspace,
    );
    writer.record(factored);
    waiting.set(front, factored.contribution);
  }
  return [...sections, writer];
}

function inertiaOf(size: number, sections: Section[]): Inertia {
  const inertia = { negative: 0, zero: 0 };
  let pivots = 0;
  for (const { blocks } of sections.flatMap((section) => section.fronts)) {
    pivots += blocks.length / 2;
    for (let p = 0; p < blocks.length; p += 2) {
      if (blocks[p + 1] !== 0) {
        const determinant = blocks[p] * blocks[p + 2] - blocks[p + 1] ** 2;
        inertia.negative += determinant < 0 ? 1 : 2 * Number(blocks[p] < 0);
        p += 2;
      } else if (blocks[p] === ZERO_PIVOT) inertia.zero++;
      else if (blocks[p] < 0) inertia.negative++;
    }
  }
  if (pivots < size) throw new NumericalFailure("The factorisation overflowed. Check the input for extreme numbers.");
  return inertia;
}

export interface Hints {
  /** From another matrix with the same pattern. */
  analysis?: Analysis;
  /** The natural size of each diagonal entry, for scaling a difference of matrices in which some nearly cancel. */
  diagonal?: Float64Array;
  /** A factor in single precision takes half the time and memory, and is good only for iterative refinement. */
  precision?: Precision;
}

function prepare(
  matrix: Sparse,
  { analysis = analyse(matrix), diagonal = diagonalOf(matrix), precision = "double" }: Hints,
  keep: boolean,
): [ScaledMatrix, Schedule] {
  const plan = schedule(analysis, threadCount());
  if (hasFactored) releaseMemory();
  hasFactored = true;
  requireMemory(
    bytesPerNumber(precision) * (plan.workspaceEntries + (keep ? plan.factorEntries : 0)),
    `Factoring ${analysis.size} unknowns`,
    "Use a coarser mesh or a plane of symmetry, or run on a machine with more memory.",
  );
  return [{ analysis, precision, values: matrix.values, scales: equilibrate(analysis, matrix.values, diagonal) }, plan];
}

/** The inertia of a symmetric matrix, without the memory for its factor. */
export function countInertia(matrix: Sparse, hints: Hints = {}): Inertia {
  const [scaled, plan] = prepare(matrix, hints, false);
  return inertiaOf(matrix.rows, eliminate(scaled, plan, false));
}

/** Factors any symmetric matrix, definite or not. */
export function factorise(matrix: Sparse, hints: Hints = {}): Factor {
  const [scaled, plan] = prepare(matrix, hints, true);
  const { analysis } = scaled;
  const sections = eliminate(scaled, plan, true);
  const { size } = analysis;
  const inertia = inertiaOf(size, sections);

  const stepOfPivot = new Int32Array(size);
  const blocks = sharedFloats(2 * size);
  const pieces: Reals[] = [];
  const places: number[] = [];
  const subtreeStarts: number[] = [];
  let firstTopPivot = 0;
  let pivot = 0;
  for (const section of sections) {
    subtreeStarts.push(places.length / 3);
    firstTopPivot = pivot;
    for (const front of section.fronts) {
      const count = front.blocks.length / 2;
      stepOfPivot.set(front.steps.subarray(0, count), pivot);
      blocks.set(front.blocks, 2 * pivot);
      places.push(pieces.length + front.piece, front.offset, count);
      pivot += count;
    }
    pieces.push(...section.pieces);
  }
  const pivotOfStep = placesIn(stepOfPivot, size);
  const rows = packLists(sections.flatMap((section) => section.fronts.map((front) => front.steps)));
  for (let p = 0; p < rows.items.length; p++) rows.items[p] = pivotOfStep[rows.items[p]];
  const scales = sharedFloats(size);
  for (let p = 0; p < size; p++) scales[p] = scaled.scales[stepOfPivot[p]];

  return {
    ...inertia,
    size,
    precision: scaled.precision,
    threads: plan.threads,
    rowOfPivot: sharedIntsFrom(stepOfPivot.map((step) => analysis.rowOfStep[step])),
    scales,
    blocks,
    pieces,
    rows,
    places: sharedIntsFrom(places),
    subtreeStarts: sharedIntsFrom(subtreeStarts),
    firstTopPivot,
  };
}
