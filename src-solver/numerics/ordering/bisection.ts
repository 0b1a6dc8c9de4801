import { sum } from "../arrays.ts";
import type { Graph } from "./graph.ts";
import { type Bisection, bisectionCost, SEPARATOR, type SeparatorRefiner } from "./refinement.ts";

// The multilevel scheme of Karypis and Kumar (1998): merge neighbours until the graph is small, cut it, then carry
// the cut back up, improving it at every level.

interface Level extends Graph {
  edgeWeights?: Int32Array;
}

const COARSEST = 60;
const SEEDS = 4;
/** Vertices are visited in shuffled runs: short enough to vary the result, long enough for the cache. */
const RUN = 64;

/** Pairs each vertex with the free neighbour behind its heaviest edge. A vertex left over is its own partner. */
function matchHeavyEdges({ size, starts, neighbours, weights, edgeWeights }: Level, random: () => number): Int32Array {
  const partners = new Int32Array(size).fill(-1);
  const heaviest = (3 * sum(weights)) / COARSEST;
  const runs = Math.ceil(size / RUN);
  const firstRun = Math.floor(random() * runs);
  for (let index = 0; index < runs * RUN; index++) {
    const v = (firstRun * RUN + index) % (runs * RUN);
    if (v >= size || partners[v] >= 0) continue;
    let partner = v;
    let best = 0;
    const degree = starts[v + 1] - starts[v];
    for (let step = 0, p = starts[v] + Math.floor(random() * degree); step < degree; step++, p++) {
      if (p === starts[v + 1]) p = starts[v];
      const u = neighbours[p];
      if (partners[u] >= 0 || weights[u] + weights[v] > heaviest) continue;
      const weight = edgeWeights ? edgeWeights[p] : 1;
      if (weight > best) {
        best = weight;
        partner = u;
      }
      if (!edgeWeights) break;
    }
    partners[v] = partner;
    partners[partner] = v;
  }
  return partners;
}

function contract(fine: Level, partners: Int32Array): { coarse: Level; parents: Int32Array } {
  const parents = new Int32Array(fine.size);
  let size = 0;
  for (let v = 0; v < fine.size; v++) parents[v] = partners[v] >= v ? size++ : parents[partners[v]];

  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(fine.starts[fine.size]);
  const edgeWeights = new Int32Array(neighbours.length);
  const weights = new Int32Array(size);
  const places = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < fine.size; v++) {
    if (partners[v] < v) continue;
    const parent = parents[v];
    const first = count;
    for (let member = v; member >= 0; member = member === partners[v] ? -1 : partners[v]) {
      weights[parent] += fine.weights[member];
      for (let p = fine.starts[member], end = fine.starts[member + 1]; p < end; p++) {
        const u = parents[fine.neighbours[p]];
        if (u === parent) continue;
        if (places[u] < first) {
          places[u] = count;
          neighbours[count++] = u;
        }
        edgeWeights[places[u]] += fine.edgeWeights ? fine.edgeWeights[p] : 1;
      }
    }
    starts[parent + 1] = count;
  }
  return { coarse: { size, starts, neighbours, weights, edgeWeights }, parents };
}

/** Grows part 0 breadth first from `seed` to half the weight. Its frontier is the separator. */
function growRegion({ size, starts, neighbours, weights }: Graph, seed: number): Bisection {
  const sides = new Uint8Array(size).fill(1);
  const totals: Bisection["totals"] = [0, sum(weights), 0];
  const queue = new Int32Array(size);
  let tail = 0;
  const reach = (v: number): void => {
    sides[v] = SEPARATOR;
    totals[1] -= weights[v];
    totals[SEPARATOR] += weights[v];
    queue[tail++] = v;
  };
  for (let head = 0, unreached = seed; totals[0] < totals[1]; head++) {
    if (head === tail) {
      while (sides[unreached] !== 1) unreached = (unreached + 1) % size;
      reach(unreached);
    }
    const v = queue[head];
    sides[v] = 0;
    totals[SEPARATOR] -= weights[v];
    totals[0] += weights[v];
    for (let p = starts[v]; p < starts[v + 1]; p++) if (sides[neighbours[p]] === 1) reach(neighbours[p]);
  }
  return { sides, totals };
}

export function cheapest(candidates: readonly Bisection[]): Bisection {
  return candidates.reduce((best, other) => (bisectionCost(other) < bisectionCost(best) ? other : best));
}

/** Once a graph has shrunk by this factor, the rest of the scheme is cheap enough to try several times. */
const RETRY_SHRINKAGE = 12;
const RETRIES = 4;
const SMALLEST_RETRIED = 2000;

export function bisect(graph: Level, refiner: SeparatorRefiner, random: () => number, retryBelow?: number): Bisection {
  const retryAt = retryBelow ?? (graph.size >= SMALLEST_RETRIED ? graph.size / RETRY_SHRINKAGE : 0);
  if (graph.size < retryAt) return cheapest(Array.from({ length: RETRIES }, () => bisect(graph, refiner, random, 0)));

  const merged = graph.size > COARSEST ? contract(graph, matchHeavyEdges(graph, random)) : undefined;
  if (!merged || merged.coarse.size > 0.9 * graph.size) {
    const candidates = Array.from({ length: SEEDS }, () => growRegion(graph, Math.floor(random() * graph.size)));
    for (const candidate of candidates) refiner.refine(graph, candidate);
    return cheapest(candidates);
  }
  const coarse = bisect(merged.coarse, refiner, random, retryAt);
  const sides = new Uint8Array(graph.size);
  for (let v = 0; v < graph.size; v++) sides[v] = coarse.sides[merged.parents[v]];
  const bisection = { sides, totals: coarse.totals };
  refiner.refine(graph, bisection);
  return bisection;
}
