import { accumulate, invertLists, type Lists, placesIn, sequence, sharedInts } from "../arrays.ts";
import { type NodeGraph, nodeGraph } from "../ordering/graph.ts";
import { eliminationOrder } from "../ordering/ordering.ts";
import type { Sparse } from "../sparse/sparse.ts";
import { type EliminationTree, eliminationTree, postorderPlaces } from "./elimination-tree.ts";

/**
 * All that depends on a symmetric matrix's pattern alone. A *step* is a row's place in the planned elimination.
 * A *front* eliminates consecutive steps together; fronts are numbered children first.
 */
export interface Analysis {
  size: number;
  rowOfStep: Int32Array;
  /** Front f eliminates the steps from `firstSteps[f]` up to `firstSteps[f + 1]`. */
  firstSteps: Int32Array;
  parents: Int32Array;
  children: Lists;
  /** For each front, the later steps that it updates, ascending. */
  borders: Lists;
  /** For each step, the steps of its matrix entries on and below the diagonal. */
  entries: Lists;
  /** Where each of those entries is stored in the matrix. */
  sources: Int32Array;
}

/** Wider fronts use the kernels better; this is the share of stored zeros that each width is worth. */
function tolerableZeros(pivots: number): number {
  if (pivots <= 8) return 0.5;
  if (pivots <= 24) return 0.2;
  return pivots <= 64 ? 0.1 : 0.02;
}

/** Merges columns into their parents (Ashcraft and Grimes 1989). Returns each column's front, and the fronts' tree. */
function amalgamate(graph: NodeGraph, { order, parents, columnWeights }: EliminationTree): [Int32Array, Int32Array] {
  const pivots = Float64Array.from(order, (v) => graph.weights[v]);
  const heights = Float64Array.from(columnWeights);
  const zeros = new Float64Array(graph.size);
  const merged = new Uint8Array(graph.size);
  const children = childLists(parents);
  for (let parent = 0; parent < graph.size; parent++) {
    const candidates = children.items.subarray(children.starts[parent], children.starts[parent + 1]);
    if (candidates.length > 1) candidates.sort((a, b) => heights[b] - pivots[b] - (heights[a] - pivots[a]));
    for (const child of candidates) {
      const width = pivots[child] + pivots[parent];
      const height = pivots[child] + heights[parent];
      const added = pivots[child] * (height - heights[child]);
      const total = added + zeros[child] + zeros[parent];
      if (added > 0 && total > tolerableZeros(width) * width * (height - width / 2)) continue;
      merged[child] = 1;
      pivots[parent] = width;
      heights[parent] = height;
      zeros[parent] = total;
    }
  }

  const frontOf = new Int32Array(graph.size);
  let count = 0;
  for (let column = 0; column < graph.size; column++) if (!merged[column]) frontOf[column] = count++;
  const frontParents = new Int32Array(count).fill(-1);
  for (let column = graph.size - 1; column >= 0; column--) {
    if (merged[column]) frontOf[column] = frontOf[parents[column]];
    else if (parents[column] >= 0) frontParents[frontOf[column]] = frontOf[parents[column]];
  }
  const places = postorderPlaces(frontParents);
  const sortedParents = sharedInts(count);
  for (let f = 0; f < count; f++) sortedParents[places[f]] = frontParents[f] < 0 ? -1 : places[frontParents[f]];
  return [frontOf.map((front) => places[front]), sortedParents];
}

function childLists(parents: Int32Array): Lists {
  const count = parents.length;
  const items = parents.map((parent) => (parent < 0 ? count : parent));
  const { starts, items: children } = invertLists({ starts: sequence(count + 1), items }, count + 1);
  return { starts: starts.subarray(0, count + 1), items: children };
}

/** A front's border is what its own vertices and its children's borders reach beyond it. */
function findBorders(graph: NodeGraph, members: Lists, children: Lists, firstStepOf: Int32Array): Lists {
  const count = members.starts.length - 1;
  const placeOf = placesIn(members.items, graph.size);
  const seen = new Int32Array(graph.size).fill(-1);
  const found = new Int32Array(graph.size);
  const vertexBorders: Int32Array[] = [];
  const starts = sharedInts(count + 1);
  for (let front = 0; front < count; front++) {
    const beyond = members.starts[front + 1];
    let length = 0;
    const reach = (place: number): void => {
      if (place < beyond || seen[place] === front) return;
      seen[place] = front;
      found[length++] = place;
      starts[front + 1] += graph.weights[members.items[place]];
    };
    for (let m = members.starts[front]; m < beyond; m++) {
      const v = members.items[m];
      for (let p = graph.starts[v]; p < graph.starts[v + 1]; p++) reach(placeOf[graph.neighbours[p]]);
    }
    for (let c = children.starts[front]; c < children.starts[front + 1]; c++) {
      const border = vertexBorders[children.items[c]];
      for (let i = 0; i < border.length; i++) reach(border[i]);
    }
    vertexBorders.push(found.slice(0, length).sort());
  }

  const items = sharedInts(accumulate(starts));
  let next = 0;
  for (const border of vertexBorders) {
    for (let i = 0; i < border.length; i++) {
      for (let step = firstStepOf[border[i]]; step < firstStepOf[border[i] + 1]; step++) items[next++] = step;
    }
  }
  return { starts, items };
}

function sortEntries({ rows, starts, indices }: Sparse, rowOfStep: Int32Array): Pick<Analysis, "entries" | "sources"> {
  const stepOf = placesIn(rowOfStep, rows);
  const counts = sharedInts(rows + 1);
  for (let row = 0; row < rows; row++) {
    const own = stepOf[row];
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) counts[Math.min(own, stepOf[indices[p]]) + 1]++;
  }
  const items = sharedInts(accumulate(counts));
  const sources = sharedInts(items.length);
  const next = counts.slice();
  for (let row = 0; row < rows; row++) {
    const own = stepOf[row];
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) {
      const other = stepOf[indices[p]];
      const place = next[Math.min(own, other)]++;
      items[place] = Math.max(own, other);
      sources[place] = p;
    }
  }
  return { entries: { starts: counts, items }, sources };
}

/** `ranks` sorts the rows into an order known to be good, such as that of a larger matrix which holds this one. */
export function analyse(matrix: Sparse, ranks?: Int32Array): Analysis {
  if (!matrix.symmetric) throw new Error("LDLᵀ needs a symmetric matrix.");
  const graph = nodeGraph(matrix);
  const byRank = (known: Int32Array): Int32Array =>
    sequence(graph.size).sort((a, b) => known[graph.firstRows[a]] - known[graph.firstRows[b]]);
  const tree = eliminationTree(graph, ranks ? byRank(ranks) : eliminationOrder(graph));
  const [frontOf, parents] = amalgamate(graph, tree);
  const columns = invertLists({ starts: sequence(graph.size + 1), items: frontOf }, parents.length);
  const members = { starts: columns.starts, items: columns.items.map((column) => tree.order[column]) };

  const rowOfStep = sharedInts(matrix.rows);
  const firstStepOf = new Int32Array(graph.size + 1);
  for (let place = 0, step = 0; place < graph.size; place++) {
    const v = members.items[place];
    for (let row = graph.firstRows[v]; row < graph.firstRows[v + 1]; row++) rowOfStep[step++] = row;
    firstStepOf[place + 1] = step;
  }
  const firstSteps = sharedInts(parents.length + 1);
  for (let front = 0; front <= parents.length; front++) firstSteps[front] = firstStepOf[members.starts[front]];

  const children = childLists(parents);
  const borders = findBorders(graph, members, children, firstStepOf);
  return { size: matrix.rows, rowOfStep, firstSteps, parents, children, borders, ...sortEntries(matrix, rowOfStep) };
}

export const pivotCount = ({ firstSteps }: Analysis, front: number): number =>
  firstSteps[front + 1] - firstSteps[front];
export const borderSize = ({ borders }: Analysis, front: number): number =>
  borders.starts[front + 1] - borders.starts[front];
