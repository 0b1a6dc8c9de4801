import { listAt, type Precision, type Reals, sharedInts, sharedReals } from "../arrays.ts";
import { view } from "../kernels/blas.ts";
import { blas } from "../kernels/selection.ts";
import { runTask } from "../threads/pool.ts";
import { claims, defineTask, evenRange } from "../threads/tasks.ts";
import { type Analysis, pivotCount } from "./analysis.ts";
import { type Contribution, columnOffset, STRIP, stripOffset } from "./contribution.ts";
import { type Eliminated, factorPanel, scaledRows } from "./partial-factor.ts";
import type { Panel } from "./pivoting.ts";

// One step of the multifrontal method (Duff and Reid 1983): gather, eliminate, pass the remainder on.

/** The matrix to factor: its analysis, its stored values, and the scale of each step. */
export interface ScaledMatrix {
  analysis: Analysis;
  values: Float64Array;
  scales: Float64Array;
  precision: Precision;
}

/** A child's contribution, with the place of each of its rows in the parent. Places ascend. */
interface Child extends Contribution {
  places: Int32Array;
}

/** Adds the child's columns whose places lie in [from, to). Entry (i, j) of the target is at `offsetOf(j) + i`. */
function addColumns(child: Child, from: number, to: number, target: Reals, offsetOf: (column: number) => number): void {
  const { places, delayed } = child;
  const size = places.length;
  for (let j = 0; j < size && places[j] < to; j++) {
    if (places[j] < from) continue;
    const source = j < delayed ? child.delayedColumns : child.strips;
    const offset = j < delayed ? j * size : columnOffset(size - delayed, j - delayed) - delayed;
    addColumn(source, offset, places, j, target, offsetOf(places[j]));
  }
}

function addColumn(source: Reals, from: number, places: Int32Array, first: number, target: Reals, to: number): void {
  const size = places.length;
  let i = first;
  for (; i + 3 < size; i += 4) {
    target[to + places[i]] += source[from + i];
    target[to + places[i + 1]] += source[from + i + 1];
    target[to + places[i + 2]] += source[from + i + 2];
    target[to + places[i + 3]] += source[from + i + 3];
  }
  for (; i < size; i++) target[to + places[i]] += source[from + i];
}

interface Gathering {
  rows: number;
  columns: number;
  values: Reals;
  children: Child[];
}

const gatherTask = defineTask("gather a panel", ({ rows, columns, values, children }: Gathering, share) => {
  const [from, to] = evenRange(share, 0, columns);
  values.fill(0, from * rows, to * rows);
  for (const child of children) addColumns(child, from, to, values, (column) => column * rows);
});

interface Remainder {
  panel: Eliminated;
  /** The panel's columns, and how many of them were eliminated. */
  columns: number;
  eliminated: number;
  children: Child[];
  strips: Reals;
}

function formStrip({ panel, columns, eliminated, children, strips }: Remainder, strip: number): void {
  const border = panel.rows - columns;
  const first = strip * STRIP;
  const count = Math.min(STRIP, border - first);
  const lower = view(panel.values, columns + first, panel.rows);
  const scaled = view(scaledRows(panel, 0, eliminated, columns + first, count), 0, count);
  const target = view(strips, stripOffset(border, first), border - first);
  blas().subtractLower(border - first, count, eliminated, lower, scaled, 0, target);
  const offsetOf = (column: number): number => columnOffset(border, column - columns) - columns;
  for (const child of children) addColumns(child, columns + first, columns + first + count, strips, offsetOf);
}

const stripCount = ({ panel, columns }: Remainder): number => Math.ceil((panel.rows - columns) / STRIP);

const remainderTask = defineTask("form a contribution", (job: Remainder & { counter: Int32Array }) => {
  for (const strip of claims(job.counter, stripCount(job))) formStrip(job, strip);
});

function listSteps(analysis: Analysis, front: number, contributions: Contribution[]): [Int32Array, number] {
  const border = listAt(analysis.borders, front);
  const columns = contributions.reduce((count, { delayed }) => count + delayed, pivotCount(analysis, front));
  const steps = new Int32Array(columns + border.length);
  let next = 0;
  for (const child of contributions) for (let i = 0; i < child.delayed; i++) steps[next++] = child.steps[i];
  for (let step = analysis.firstSteps[front]; next < columns; step++) steps[next++] = step;
  steps.set(border, columns);
  return [steps, columns];
}

function addMatrixEntries(
  { analysis, values, scales }: ScaledMatrix,
  front: number,
  placeOf: Int32Array,
  panel: Panel,
): void {
  const { firstSteps, sources, entries } = analysis;
  const { starts, items } = entries;
  const target = panel.values;
  for (let step = firstSteps[front]; step < firstSteps[front + 1]; step++) {
    const column = placeOf[step] * panel.rows;
    const scale = scales[step];
    for (let p = starts[step], end = starts[step + 1]; p < end; p++) {
      target[column + placeOf[items[p]]] += scale * scales[items[p]] * values[sources[p]];
    }
  }
}

export interface FrontWorkspace {
  /** One entry a step, with any contents. */
  placeOf: Int32Array;
  threads: number;
  /** Shared memory for a panel, with any contents. */
  allocate(length: number): Reals;
}

export interface FactoredFront {
  panel: Panel;
  eliminated: number;
  contribution: Contribution;
}

/** Factors one front, and writes its contribution to `strips`. */
export function factorFront(
  matrix: ScaledMatrix,
  front: number,
  contributions: Contribution[],
  strips: Reals,
  { placeOf, threads, allocate }: FrontWorkspace,
): FactoredFront {
  const [steps, columns] = listSteps(matrix.analysis, front, contributions);
  const rows = steps.length;
  for (let i = 0; i < rows; i++) placeOf[steps[i]] = i;
  const children = contributions.map((child) => ({ ...child, places: child.steps.map((step) => placeOf[step]) }));

  const values = allocate(rows * columns);
  const panel = { rows, columns, values, steps, blocks: new Float64Array(2 * columns) };
  runTask(gatherTask, { rows, columns, values, children }, threads);
  addMatrixEntries(matrix, front, placeOf, panel);
  const eliminated = factorPanel(panel, threads);

  const remainder = { panel, columns, eliminated, children, strips };
  if (threads > 1) runTask(remainderTask, { ...remainder, counter: sharedInts(1) }, threads);
  else for (let strip = 0; strip < stripCount(remainder); strip++) formStrip(remainder, strip);

  const delayed = columns - eliminated;
  const height = rows - eliminated;
  const delayedColumns = delayed > 0 ? sharedReals(delayed * height, matrix.precision) : strips;
  for (let j = eliminated; j < columns; j++) {
    delayedColumns.set(values.subarray(j * rows + eliminated, (j + 1) * rows), (j - eliminated) * height);
  }
  return { panel, eliminated, contribution: { steps: steps.subarray(eliminated), delayed, delayedColumns, strips } };
}
