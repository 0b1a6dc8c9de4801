import { placesIn, sequence } from "../arrays.ts";
import type { Graph } from "../ordering/graph.ts";

/** An elimination order in which every subtree is consecutive. All three arrays are indexed by step. */
export interface EliminationTree {
  order: Int32Array;
  parents: Int32Array;
  /** The weight of each vertex's column of the factor, its own included. */
  columnWeights: Int32Array;
}

/** Liu (1986), with path compression. */
function findParents({ size, starts, neighbours }: Graph, order: Int32Array): Int32Array {
  const stepOf = placesIn(order, size);
  const parents = new Int32Array(size).fill(-1);
  const ancestors = new Int32Array(size).fill(-1);
  for (let step = 0; step < size; step++) {
    for (let p = starts[order[step]], end = starts[order[step] + 1]; p < end; p++) {
      for (let i = stepOf[neighbours[p]]; i !== -1 && i < step; ) {
        const next = ancestors[i];
        ancestors[i] = step;
        if (next === -1) parents[i] = step;
        i = next;
      }
    }
  }
  return parents;
}

/** The place of each node in a children-first walk of a forest whose parents follow their children. */
export function postorderPlaces(parents: Int32Array): Int32Array {
  const sizes = new Int32Array(parents.length).fill(1);
  for (let node = 0; node < parents.length; node++) if (parents[node] >= 0) sizes[parents[node]] += sizes[node];
  const places = new Int32Array(parents.length);
  const lastFree = new Int32Array(parents.length);
  let lastFreeOfRoots = parents.length - 1;
  for (let node = parents.length - 1; node >= 0; node--) {
    const parent = parents[node];
    places[node] = parent < 0 ? lastFreeOfRoots : lastFree[parent];
    if (parent < 0) lastFreeOfRoots -= sizes[node];
    else lastFree[parent] -= sizes[node];
    lastFree[node] = places[node] - 1;
  }
  return places;
}

/** Column counts from the leaves of the row subtrees (Gilbert, Ng and Peyton 1994), weighted by vertex. */
function weighColumns(
  { size, starts, neighbours, weights }: Graph,
  order: Int32Array,
  parents: Int32Array,
): Int32Array {
  const stepOf = placesIn(order, size);
  const firstDescendant = sequence(size);
  const differences = new Int32Array(size);
  for (let j = 0; j < size; j++) {
    if (firstDescendant[j] === j) differences[j] += weights[order[j]];
    if (parents[j] < 0) continue;
    differences[parents[j]] -= weights[order[j]];
    firstDescendant[parents[j]] = Math.min(firstDescendant[parents[j]], firstDescendant[j]);
  }

  const previousNeighbour = new Int32Array(size).fill(-1);
  const previousLeaf = new Int32Array(size).fill(-1);
  const sets = sequence(size);
  for (let j = 0; j < size; j++) {
    for (let p = starts[order[j]], end = starts[order[j] + 1]; p < end; p++) {
      const i = stepOf[neighbours[p]];
      if (i < j) continue;
      if (firstDescendant[j] > previousNeighbour[i]) {
        differences[j] += weights[order[i]];
        let ancestor = previousLeaf[i];
        if (ancestor >= 0) {
          for (; sets[ancestor] !== ancestor; ancestor = sets[ancestor]) sets[ancestor] = sets[sets[ancestor]];
          differences[ancestor] -= weights[order[i]];
        }
        previousLeaf[i] = j;
      }
      previousNeighbour[i] = j;
    }
    if (parents[j] >= 0) sets[j] = parents[j];
  }
  for (let j = 0; j < size; j++) if (parents[j] >= 0) differences[parents[j]] += differences[j];
  return differences;
}

export function eliminationTree(graph: Graph, anyOrder: Int32Array): EliminationTree {
  const unsorted = findParents(graph, anyOrder);
  const places = postorderPlaces(unsorted);
  const order = new Int32Array(graph.size);
  const parents = new Int32Array(graph.size);
  for (let step = 0; step < graph.size; step++) {
    order[places[step]] = anyOrder[step];
    parents[places[step]] = unsorted[step] < 0 ? -1 : places[unsorted[step]];
  }
  return { order, parents, columnWeights: weighColumns(graph, order, parents) };
}
