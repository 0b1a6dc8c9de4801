import { sharedInts } from "../arrays.ts";
import { randomStream } from "../random.ts";
import { runTask, threadCount } from "../threads/pool.ts";
import { claims, defineTask } from "../threads/tasks.ts";
import { bisect, cheapest } from "./bisection.ts";
import { type Graph, subgraph } from "./graph.ts";
import { orderByMinimumDegree } from "./minimum-degree.ts";
import { type Bisection, SeparatorRefiner } from "./refinement.ts";

type Range = [from: number, to: number];

const LEAF = 100;
const VERTICES_PER_THREAD = 2000;
/** The first cut decides much of the work, and has idle threads to spare. */
const FIRST_CUT_TRIES = 2;

/** Sorts ranges of one list of vertices into [part 0, part 1, separator]. Seeds depend on the range alone. */
class Dissector {
  readonly #graph: Graph;
  readonly #order: Int32Array;
  readonly #local: Int32Array;
  readonly #refiner: SeparatorRefiner;

  constructor(graph: Graph, order: Int32Array) {
    this.#graph = graph;
    this.#order = order;
    this.#local = new Int32Array(graph.size).fill(-1);
    this.#refiner = new SeparatorRefiner(graph.size);
  }

  cut([from, to]: Range, attempt: number): Bisection {
    const part = subgraph(this.#graph, this.#order.subarray(from, to), this.#local);
    return bisect(part, this.#refiner, randomStream(31 * from + to + 7919 * attempt));
  }

  /** Returns the ranges that are still to be ordered. */
  split(range: Range): Range[] {
    const [from, to] = range;
    if (to - from > LEAF) return arrange(this.#order, range, this.cut(range, 0));
    orderByMinimumDegree(this.#graph, this.#order.subarray(from, to), this.#local);
    return [];
  }
}

function arrange(order: Int32Array, [from, to]: Range, { sides }: Bisection): Range[] {
  const vertices = order.slice(from, to);
  const ranges: Range[] = [];
  let next = from;
  for (const side of [0, 1, 2]) {
    const first = next;
    for (let i = 0; i < vertices.length; i++) if (sides[i] === side) order[next++] = vertices[i];
    if (side < 2 && next > first && next - first < vertices.length) ranges.push([first, next]);
  }
  return ranges;
}

interface Job {
  graph: Graph;
  order: Int32Array;
  counter: Int32Array;
}

const firstCutTask = defineTask("first cut", ({ graph, order, counter }: Job) => {
  const dissector = new Dissector(graph, order);
  const whole: Range = [0, order.length];
  return Array.from(claims(counter, FIRST_CUT_TRIES), (attempt) => ({ attempt, cut: dissector.cut(whole, attempt) }));
});

const splitTask = defineTask("dissect", (job: Job & { ranges: Range[]; toTheEnd: boolean }) => {
  const dissector = new Dissector(job.graph, job.order);
  const open: Range[] = [];
  for (const index of claims(job.counter, job.ranges.length)) {
    open.push(...dissector.split(job.ranges[index]));
    while (job.toTheEnd && open.length > 0) open.push(...dissector.split(open.pop() as Range));
  }
  return open;
});

/** Sorts the shared list `order` of vertices into an elimination order with little fill (George 1973). */
export function orderByDissection(graph: Graph, order: Int32Array): void {
  const threads = Math.min(threadCount(), order.length / VERTICES_PER_THREAD);
  let ranges: Range[] = [[0, order.length]];
  if (order.length > VERTICES_PER_THREAD) {
    const tries = runTask(firstCutTask, { graph, order, counter: sharedInts(1) }, threads).flat();
    ranges = arrange(order, ranges[0], cheapest(tries.sort((a, b) => a.attempt - b.attempt).map(({ cut }) => cut)));
  }
  while (ranges.length > 0) {
    const toTheEnd = ranges.length >= 4 * threads;
    ranges.sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
    ranges = runTask(splitTask, { graph, order, counter: sharedInts(1), ranges, toTheEnd }, threads).flat();
  }
}
