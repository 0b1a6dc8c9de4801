import { listAt } from "../arrays.ts";
import { type Analysis, borderSize, pivotCount } from "./analysis.ts";
import { stripsLength } from "./contribution.ts";

/** Consecutive fronts that one thread factors alone. */
export interface Subtree {
  first: number;
  root: number;
  /** Room for the contributions of fronts at even and at odd depth. A front reads one stack and writes the other. */
  stackSizes: [number, number];
}

export interface Schedule {
  threads: number;
  /** Heaviest first. */
  subtrees: Subtree[];
  /** The fronts above them, children first. All threads share the work of each. */
  top: number[];
  depths: Int32Array;
  factorEntries: number;
  /** Numbers held at the peak, apart from the factor. */
  workspaceEntries: number;
  operations: number;
}

// Costs in floating-point operations, for choosing between schedules.
const COST_OF_MOVING_AN_ENTRY = 60;
const COST_OF_A_SHARED_FRONT = 2e7;
const SHARED_EFFICIENCY = 0.8;
const WORK_PER_THREAD = 3e7;

function operationsOf(pivots: number, border: number): number {
  return pivots ** 3 / 3 + pivots * pivots * border + pivots * border * border;
}

function longestLoad(costs: number[], threads: number): number {
  const loads = new Array<number>(threads).fill(0);
  for (const cost of costs) loads[loads.indexOf(Math.min(...loads))] += cost;
  return Math.max(...loads);
}

/** Splits the heaviest subtree again and again (Geist and Ng 1989), and keeps the split that finishes first. */
function chooseLayer(
  analysis: Analysis,
  own: Float64Array,
  below: Float64Array,
  threads: number,
): [number[], number[]] {
  const heaviestFirst = (a: number, b: number): number => below[b] - below[a];
  let roots = Array.from(analysis.parents.keys()).filter((front) => analysis.parents[front] < 0);
  const top: number[] = [];
  let best = { time: Infinity, roots, topCount: 0 };
  for (let topTime = 0; top.length <= 16 * (threads - 1); ) {
    roots = roots.toSorted(heaviestFirst);
    const time =
      topTime +
      longestLoad(
        roots.map((root) => below[root]),
        threads,
      );
    if (time < best.time) best = { time, roots, topCount: top.length };
    if (roots.length === 0) break;
    const [heaviest, ...others] = roots;
    top.push(heaviest);
    topTime += own[heaviest] / (SHARED_EFFICIENCY * threads) + COST_OF_A_SHARED_FRONT;
    roots = others.concat(Array.from(listAt(analysis.children, heaviest)));
  }
  return [best.roots, top.slice(0, best.topCount).sort((a, b) => a - b)];
}

function measureStacks(analysis: Analysis, depths: Int32Array, first: number, root: number): [number, number] {
  const heights = [0, 0];
  const peaks: [number, number] = [0, 0];
  for (let front = first; front < root; front++) {
    const stack = depths[front] & 1;
    heights[stack] += stripsLength(borderSize(analysis, front));
    peaks[stack] = Math.max(peaks[stack], heights[stack]);
    for (const child of listAt(analysis.children, front))
      heights[1 - stack] -= stripsLength(borderSize(analysis, child));
  }
  return peaks;
}

export function schedule(analysis: Analysis, availableThreads: number): Schedule {
  const { parents } = analysis;
  const own = new Float64Array(parents.length);
  const below = new Float64Array(parents.length);
  const firstBelow = Int32Array.from(parents.keys());
  let factorEntries = 0;
  let operations = 0;
  let work = 0;
  for (let front = 0; front < parents.length; front++) {
    const [pivots, border] = [pivotCount(analysis, front), borderSize(analysis, front)];
    factorEntries += pivots * (pivots + border);
    operations += operationsOf(pivots, border);
    own[front] =
      operationsOf(pivots, border) + (COST_OF_MOVING_AN_ENTRY * (pivots + border) * (3 * pivots + border)) / 2;
    work += own[front];
    below[front] += own[front];
    if (parents[front] < 0) continue;
    below[parents[front]] += below[front];
    firstBelow[parents[front]] = Math.min(firstBelow[parents[front]], firstBelow[front]);
  }
  const depths = new Int32Array(parents.length);
  for (let front = parents.length - 1; front >= 0; front--)
    depths[front] = parents[front] < 0 ? 0 : depths[parents[front]] + 1;

  const threads = Math.max(1, Math.min(availableThreads, Math.floor(work / WORK_PER_THREAD)));
  const [roots, top] = chooseLayer(analysis, own, below, threads);
  const subtrees = roots.map((root) => {
    const first = firstBelow[root];
    return { first, root, stackSizes: measureStacks(analysis, depths, first, root) };
  });
  let workspaceEntries = 0;
  for (const { stackSizes } of subtrees.slice(0, threads)) workspaceEntries += stackSizes[0] + stackSizes[1];
  for (const front of [...roots, ...top]) workspaceEntries += stripsLength(borderSize(analysis, front));
  return { threads, subtrees, top, depths, factorEntries, workspaceEntries, operations };
}
