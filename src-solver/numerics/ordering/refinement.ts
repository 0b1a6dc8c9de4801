import { GainQueue } from "./gain-queue.ts";
import type { Graph } from "./graph.ts";

export const SEPARATOR = 2;

/** Each vertex is in part 0, part 1 or the separator; no edge joins the two parts. */
export interface Bisection {
  sides: Uint8Array;
  /** The weight of each of the three. */
  totals: [number, number, number];
}

/** The most of the whole weight that one part may take. */
const LARGEST_SHARE = 0.6;
const MAX_PASSES = 12;
const MAX_FRUITLESS_MOVES = 200;

export function bisectionCost({ totals }: Bisection): number {
  const imbalance = Math.abs(totals[0] - totals[1]) / (totals[0] + totals[1] + totals[2]);
  return (totals[SEPARATOR] + 0.5) * (1 + 0.5 * imbalance * imbalance) * (imbalance > 0.5 ? 4 : 1);
}

/**
 * Fiduccia-Mattheyses passes for a vertex separator (Ashcraft and Liu 1994). A pass moves separator vertices to one
 * part, pulling their neighbours of the other part into the separator, and keeps the best state it went through.
 */
export class SeparatorRefiner {
  readonly #queue: GainQueue;
  /** Vertices whose side changed, in order. */
  readonly #changes: Int32Array;

  constructor(capacity: number) {
    this.#queue = new GainQueue(capacity);
    this.#changes = new Int32Array(2 * capacity);
  }

  refine(graph: Graph, bisection: Bisection): void {
    let target = bisection.totals[0] <= bisection.totals[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MAX_PASSES && failures < 2; pass++) {
      failures = this.#pass(graph, bisection, target) ? 0 : failures + 1;
      target = 1 - target;
    }
  }

  #enqueue(
    { starts, neighbours, weights }: Graph,
    sides: Uint8Array,
    vertex: number,
    other: number,
    pulled: boolean,
  ): void {
    let gain = weights[vertex];
    for (let p = starts[vertex], end = starts[vertex + 1]; p < end; p++) {
      const u = neighbours[p];
      if (sides[u] === other) gain -= weights[u];
      else if (pulled && sides[u] === SEPARATOR) this.#queue.raise(u, weights[vertex]);
    }
    this.#queue.insert(vertex, gain);
  }

  #pass(graph: Graph, { sides, totals }: Bisection, target: number): boolean {
    const { size, starts, neighbours, weights } = graph;
    const other = 1 - target;
    const queue = this.#queue;
    const changes = this.#changes;
    queue.clear();
    for (let v = 0; v < size; v++) if (sides[v] === SEPARATOR) this.#enqueue(graph, sides, v, other, false);

    const limit = LARGEST_SHARE * (totals[0] + totals[1] + totals[2]);
    const patience = Math.min(3 * queue.size, MAX_FRUITLESS_MOVES);
    const before = totals[SEPARATOR];
    let bestWeight = before;
    let bestImbalance = Math.abs(totals[0] - totals[1]);
    let bestCount = 0;
    let count = 0;
    for (let fruitless = 0; queue.size > 0 && fruitless < patience; fruitless++) {
      const v = queue.pop();
      if (totals[target] + weights[v] > limit) break;
      sides[v] = target;
      totals[SEPARATOR] -= weights[v];
      totals[target] += weights[v];
      changes[count++] = v;
      for (let p = starts[v], end = starts[v + 1]; p < end; p++) {
        const u = neighbours[p];
        if (sides[u] !== other) continue;
        sides[u] = SEPARATOR;
        totals[other] -= weights[u];
        totals[SEPARATOR] += weights[u];
        changes[count++] = u;
        this.#enqueue(graph, sides, u, other, true);
      }
      const imbalance = Math.abs(totals[0] - totals[1]);
      if (totals[SEPARATOR] < bestWeight || (totals[SEPARATOR] === bestWeight && imbalance < bestImbalance)) {
        bestWeight = totals[SEPARATOR];
        bestImbalance = imbalance;
        bestCount = count;
        fruitless = 0;
      }
    }
    while (count > bestCount) {
      const v = changes[--count];
      totals[sides[v]] -= weights[v];
      sides[v] = sides[v] === target ? SEPARATOR : other;
      totals[sides[v]] += weights[v];
    }
    return bestWeight < before;
  }
}
