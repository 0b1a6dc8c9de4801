import { type Lists, sharedInts, sharedIntsFrom } from "../numerics/arrays.ts";
import { requireMemory } from "../numerics/memory.ts";
import { allocateSparse, type Sparse } from "../numerics/sparse/sparse.ts";
import type { Geometry } from "./mesh.ts";
import { cellsAroundNodes } from "./topology.ts";

/** A symmetric matrix with a dense block for each pair of nodes that share a cell, ready for assembly. */
export interface BlockPattern {
  matrix: Sparse;
  /** Node n owns the rows from `stride` × n on, and uses the first `widths[n]` of them. */
  stride: number;
  widths: Int32Array;
  /** For each node, its later neighbours, ascending. */
  later: Lists;
}

function laterNeighbours(geometry: Geometry): Lists {
  const { starts, items } = geometry.cells;
  const count = geometry.nodeIds.length;
  const around = cellsAroundNodes(geometry);
  const seen = new Int32Array(count).fill(-1);
  const ends = sharedInts(count + 1);
  const found: number[] = [];
  for (let node = 0; node < count; node++) {
    for (let q = around.starts[node]; q < around.starts[node + 1]; q++) {
      for (let p = starts[around.items[q]], end = starts[around.items[q] + 1]; p < end; p++) {
        const other = items[p];
        if (other <= node || seen[other] === node) continue;
        seen[other] = node;
        let place = found.push(other) - 1;
        for (; place > ends[node] && found[place - 1] > other; place--) found[place] = found[place - 1];
        found[place] = other;
      }
    }
    ends[node + 1] = found.length;
  }
  return { starts: ends, items: sharedIntsFrom(found) };
}

/** The matrix's column indices are left for `fillIndices`. Unless `coupled`, only each node's own block is kept. */
export function blockPattern(geometry: Geometry, widths: Int32Array, stride: number, coupled = true): BlockPattern {
  const later = coupled ? laterNeighbours(geometry) : { starts: sharedInts(widths.length + 1), items: sharedInts(0) };
  const starts = sharedInts(stride * widths.length + 1);
  let total = 0;
  for (let node = 0; node < widths.length; node++) {
    let length = widths[node];
    for (let p = later.starts[node]; p < later.starts[node + 1]; p++) length += widths[later.items[p]];
    for (let i = 0; i < stride; i++) {
      if (i < widths[node]) total += length - i;
      starts[stride * node + i + 1] = total;
    }
  }
  requireMemory(total < 2 ** 31 ? 12 * total : Infinity, `A matrix on ${widths.length} grids`, "Use a coarser mesh.");
  return { matrix: allocateSparse(starts, stride * widths.length, true), stride, widths, later };
}

/** Writes the column indices of the rows of the nodes [from, to). */
export function fillIndices({ matrix, stride, widths, later }: BlockPattern, from: number, to: number): void {
  const { starts, indices } = matrix;
  for (let node = from; node < to; node++) {
    for (let i = 0; i < widths[node]; i++) {
      let next = starts[stride * node + i];
      for (let j = i; j < widths[node]; j++) indices[next++] = stride * node + j;
      for (let p = later.starts[node]; p < later.starts[node + 1]; p++) {
        const other = later.items[p];
        for (let j = 0, width = widths[other]; j < width; j++) indices[next++] = stride * other + j;
      }
    }
  }
}

/** Adds a cell's matrix, with `freedoms` to each of its `count` nodes, to the rows of the nodes [from, to). */
export function addBlocks(
  pattern: BlockPattern,
  block: Float64Array,
  nodes: Int32Array,
  count: number,
  freedoms: number,
  from: number,
  to: number,
): void {
  const { stride, widths, later } = pattern;
  const { starts, values } = pattern.matrix;
  const size = freedoms * count;
  for (let a = 0; a < count; a++) {
    const node = nodes[a];
    if (node < from || node >= to) continue;
    const end = later.starts[node + 1];
    for (let b = 0; b < count; b++) {
      let offset = 0;
      if (b !== a) {
        if (nodes[b] < node) continue;
        let p = later.starts[node];
        for (offset = widths[node]; p < end && later.items[p] !== nodes[b]; p++) offset += widths[later.items[p]];
        if (p === end) continue;
      }
      for (let i = 0; i < freedoms; i++) {
        const target = starts[stride * node + i] + offset - i;
        const source = (freedoms * a + i) * size + freedoms * b;
        for (let j = b === a ? i : 0; j < freedoms; j++) values[target + j] += block[source + j];
      }
    }
  }
}
