import { accumulate, sharedInts, sharedIntsFrom } from "../arrays.ts";
import { scramble } from "../random.ts";
import type { Sparse } from "../sparse/sparse.ts";

/** Undirected, with each edge listed at both ends and no loops. */
export interface Graph {
  size: number;
  starts: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
}

export interface NodeGraph extends Graph {
  /** Vertex v stands for rows `firstRows[v]` up to `firstRows[v + 1]`; its weight is their number. */
  firstRows: Int32Array;
}

/** Runs of consecutive rows with the same pattern, found by checksum. A false match only costs a little fill. */
function groupRows({ rows, starts, indices }: Sparse): Int32Array {
  const tags = new Int32Array(rows).map((_, row) => scramble(row + 1));
  const checksums = tags.slice();
  const firstRows: number[] = [];
  for (let row = 0; row < rows; row++) {
    let checksum = checksums[row];
    for (let p = starts[row], end = starts[row + 1]; p < end; p++) {
      const column = indices[p];
      if (column === row) continue;
      checksum = (checksum + tags[column]) | 0;
      checksums[column] += tags[row];
    }
    checksums[row] = checksum;
    if (row === 0 || checksum !== checksums[row - 1]) firstRows.push(row);
  }
  return sharedIntsFrom([...firstRows, rows]);
}

/** The graph of a symmetric matrix, with the freedoms of each node merged into one vertex. */
export function nodeGraph(matrix: Sparse): NodeGraph {
  const firstRows = groupRows(matrix);
  const size = firstRows.length - 1;
  const weights = sharedInts(size);
  const vertexOf = new Int32Array(matrix.rows);
  for (let v = 0; v < size; v++) {
    weights[v] = firstRows[v + 1] - firstRows[v];
    vertexOf.fill(v, firstRows[v], firstRows[v + 1]);
  }

  const { indices } = matrix;
  const seen = new Int32Array(size).fill(-1);
  const later = new Int32Array(indices.length);
  const laterEnds = new Int32Array(size);
  const starts = sharedInts(size + 1);
  for (let v = 0, count = 0; v < size; v++) {
    seen[v] = v;
    for (let p = matrix.starts[firstRows[v]], end = matrix.starts[firstRows[v + 1]]; p < end; p++) {
      const u = vertexOf[indices[p]];
      if (seen[u] === v) continue;
      seen[u] = v;
      later[count++] = u;
      starts[u + 1]++;
      starts[v + 1]++;
    }
    laterEnds[v] = count;
  }
  const neighbours = sharedInts(accumulate(starts));
  const next = starts.slice();
  for (let v = 0, p = 0; v < size; v++) {
    for (; p < laterEnds[v]; p++) {
      neighbours[next[v]++] = later[p];
      neighbours[next[later[p]]++] = v;
    }
  }
  return { size, starts, neighbours, weights, firstRows };
}

/** The graph among `vertices`, numbered in their order. `local` is workspace that holds -1 before and after. */
export function subgraph(graph: Graph, vertices: Int32Array, local: Int32Array): Graph {
  const size = vertices.length;
  let room = 0;
  for (let i = 0; i < size; i++) {
    local[vertices[i]] = i;
    room += graph.starts[vertices[i] + 1] - graph.starts[vertices[i]];
  }
  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(room);
  const weights = new Int32Array(size);
  for (let i = 0, count = 0; i < size; i++) {
    const v = vertices[i];
    for (let p = graph.starts[v], end = graph.starts[v + 1]; p < end; p++) {
      const u = local[graph.neighbours[p]];
      if (u >= 0) neighbours[count++] = u;
    }
    starts[i + 1] = count;
    weights[i] = graph.weights[v];
  }
  for (let i = 0; i < size; i++) local[vertices[i]] = -1;
  return { size, starts, neighbours, weights };
}
