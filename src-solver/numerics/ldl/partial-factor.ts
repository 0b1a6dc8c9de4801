import { precisionOf, type Reals, Scratch, sharedInts } from "../arrays.ts";
import { corner, view } from "../kernels/blas.ts";
import { blas } from "../kernels/selection.ts";
import { runTask } from "../threads/pool.ts";
import { claims, defineTask, evenRange } from "../threads/tasks.ts";
import { STRIP } from "./contribution.ts";
import { eliminateSingle, eliminateWithPivoting, isStablePivot, type Panel } from "./pivoting.ts";

// A block of columns is first eliminated on a copy, in order, by the dense kernels, and tested afterwards. Only a
// block that fails takes the slow, pivoting route (a posteriori threshold pivoting: Duff, Hogg and Lopez 2020).

const BLOCK = 128;
/** Rows handled at a time, so that the passes over them stay in cache. */
const ROW_CHUNK = 400;
const ROWS_PER_THREAD = 200;

const copyScratch = new Scratch();
const scaledScratch = new Scratch();

interface Trial {
  panel: Pick<Panel, "rows" | "values">;
  start: number;
  width: number;
  /** The block from its diagonal down: L on top, with D on the diagonal, and L D below. */
  copy: Reals;
}

function largestIn(values: Reals, from: number, to: number): number {
  let largest = 0;
  for (let p = from; p < to; p++) {
    const size = Math.abs(values[p]);
    if (size > largest) largest = size;
  }
  return largest;
}

function factorDiagonalBlock({ panel, start, width, copy }: Trial): boolean {
  const height = panel.rows - start;
  for (let j = 0; j < width; j++) {
    const from = (start + j) * panel.rows + start;
    for (let i = j; i < width; i++) copy[j * height + i] = panel.values[from + i];
  }
  for (let j = 0; j < width; j++) {
    const diagonal = j * height + j;
    if (!isStablePivot(copy[diagonal], largestIn(copy, diagonal + 1, j * height + width))) return false;
    eliminateSingle(copy, height, j, width, width);
  }
  return true;
}

const trialTask = defineTask("try a block of pivots", ({ panel, start, width, copy }: Trial, share) => {
  const height = panel.rows - start;
  const [first, last] = evenRange(share, width, height);
  for (let from = first; from < last; from += ROW_CHUNK) {
    const to = Math.min(from + ROW_CHUNK, last);
    for (let j = 0; j < width; j++) {
      const column = (start + j) * panel.rows + start;
      copy.set(panel.values.subarray(column + from, column + to), j * height + from);
    }
    blas().divideByLower(true, to - from, width, view(copy, 0, height), view(copy, from, height));
    if (precisionOf(copy) === "single") continue; // Refinement judges that factor as a whole.
    for (let j = 0; j < width; j++) {
      if (!isStablePivot(copy[j * height + j], largestIn(copy, j * height + from, j * height + to))) return false;
    }
  }
  return true;
});

const acceptTask = defineTask("accept a block of pivots", ({ panel, start, width, copy }: Trial, share) => {
  const { rows, values } = panel;
  const height = rows - start;
  const [first, last] = evenRange(share, 0, width);
  for (let j = first; j < last; j++) {
    const from = j * height;
    const to = (start + j) * rows + start;
    const inverse = 1 / copy[from + j];
    for (let i = j; i < width; i++) values[to + i] = copy[from + i];
    for (let i = width; i < height; i++) values[to + i] = copy[from + i] * inverse;
  }
});

function eliminateInOrder(panel: Panel, start: number, width: number, threads: number): boolean {
  const { rows, values, blocks } = panel;
  const height = rows - start;
  const trial = {
    panel: { rows, values },
    start,
    width,
    copy: copyScratch.takeReals(height * width, precisionOf(values)),
  };
  const team = Math.min(threads, height / ROWS_PER_THREAD);
  if (!factorDiagonalBlock(trial) || !runTask(trialTask, trial, team).every(Boolean)) return false;
  runTask(acceptTask, trial, team);
  for (let j = 0; j < width; j++) {
    blocks[2 * (start + j)] = trial.copy[j * height + j];
    blocks[2 * (start + j) + 1] = 0;
  }
  return true;
}

export type Eliminated = Pick<Panel, "rows" | "values" | "blocks">;

/** Rows [first, first + count) of L D, for the pivots [from, to), as a compact column-major matrix. */
export function scaledRows(
  { rows, values, blocks }: Eliminated,
  from: number,
  to: number,
  first: number,
  count: number,
): Reals {
  const scaled = scaledScratch.takeReals(count * (to - from), precisionOf(values));
  for (let j = from; j < to; j++) {
    const source = j * rows + first;
    const target = (j - from) * count;
    const pivot = blocks[2 * j];
    for (let i = 0; i < count; i++) scaled[target + i] = pivot * values[source + i];
    const tie = j > from ? blocks[2 * j - 1] : 0;
    if (tie === 0) continue;
    for (let i = 0; i < count; i++) {
      scaled[target + i] += tie * values[source - rows + i];
      scaled[target - count + i] += tie * values[source + i];
    }
  }
  return scaled;
}

interface Update {
  panel: Eliminated;
  pivots: [from: number, to: number];
  columns: [from: number, to: number];
  counter: Int32Array;
}

function updateStrip({ panel, pivots: [from, to], columns }: Omit<Update, "counter">, strip: number): void {
  const first = columns[0] + strip * STRIP;
  const count = Math.min(STRIP, columns[1] - first);
  const whole = view(panel.values, 0, panel.rows);
  const scaled = view(scaledRows(panel, from, to, first, count), 0, count);
  blas().subtractLower(
    panel.rows - first,
    count,
    to - from,
    corner(whole, first, from),
    scaled,
    1,
    corner(whole, first, first),
  );
}

const stripCount = ([from, to]: [number, number]): number => Math.ceil((to - from) / STRIP);

const updateTask = defineTask("update a panel", (update: Update) => {
  for (const strip of claims(update.counter, stripCount(update.columns))) updateStrip(update, strip);
});

/** Eliminates as many of the panel's columns as is stable, and returns their number. The rest follow them, updated. */
export function factorPanel(panel: Panel, threads: number): number {
  const { rows, columns, values, blocks } = panel;
  let done = 0;
  for (let end = 0; end < columns; ) {
    const noneFailed = done === end;
    end = Math.min(columns, end + BLOCK);
    const width = end - done;
    const count =
      noneFailed && eliminateInOrder(panel, done, width, threads) ? width : eliminateWithPivoting(panel, done, end);
    const update: Omit<Update, "counter"> = {
      panel: { rows, values, blocks },
      pivots: [done, done + count],
      columns: [end, columns],
    };
    const strips = count > 0 ? stripCount(update.columns) : 0;
    if (threads > 1 && strips > 1) runTask(updateTask, { ...update, counter: sharedInts(1) }, threads);
    else for (let strip = 0; strip < strips; strip++) updateStrip(update, strip);
    done += count;
  }
  return done;
}
