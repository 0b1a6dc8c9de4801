import { accumulate, type Lists, listAt, sharedFloatsFrom, sharedInts, sharedIntsFrom } from "../numerics/arrays.ts";
import { pointAt, type Vector3 } from "../numerics/vector3.ts";
import { SHAPES, type Shape } from "./shapes.ts";

/** Nodes and cells are referred to by index; their ids are the user's, and appear in results and messages. */
export interface Geometry {
  nodeIds: Int32Array;
  coordinates: Float64Array;
  cellIds: Int32Array;
  /** Shape codes. */
  shapes: Int32Array;
  cells: Lists;
}

/** A named set. Where nodes are wanted, those of its cells and faces count too. */
export interface Group {
  name: string;
  nodes: Int32Array;
  cells: Int32Array;
  /** Faces of solid cells, each as `faceCode(cell, face)`. */
  faces: Int32Array;
}

export interface Mesh extends Geometry {
  groups: Group[];
}

export const MAX_ID = 2 ** 31 - 1;
export const MAX_MESH_ITEMS = 20_000_000;

export const faceCode = (cell: number, face: number): number => 8 * cell + face;
export const cellOfFace = (code: number): number => code >> 3;
export const shapeOfCell = (geometry: Geometry, cell: number): Shape => SHAPES[geometry.shapes[cell]];

export function pointsOf({ coordinates }: Pick<Geometry, "coordinates">, nodes: Iterable<number>): Vector3[] {
  return Array.from(nodes, (node) => pointAt(coordinates, node));
}

/** Copies a cell's coordinates into a reused buffer. */
export function gatherPoints({ cells, coordinates }: Geometry, cell: number, into: Float64Array): Float64Array {
  for (let p = cells.starts[cell], next = 0; p < cells.starts[cell + 1]; p++) {
    const at = 3 * cells.items[p];
    into[next++] = coordinates[at];
    into[next++] = coordinates[at + 1];
    into[next++] = coordinates[at + 2];
  }
  return into;
}

export function faceNodes(geometry: Geometry, code: number): number[] {
  const cell = cellOfFace(code);
  const first = geometry.cells.starts[cell];
  return shapeOfCell(geometry, cell).faces[code & 7].map((corner) => geometry.cells.items[first + corner]);
}

export function makeGroup(
  name: string,
  { nodes = [], cells = [], faces = [] }: { [Kind in "nodes" | "cells" | "faces"]?: Iterable<number> },
): Group {
  const sorted = (items: Iterable<number>): Int32Array =>
    Int32Array.from(items)
      .sort()
      .filter((item, i, all) => i === 0 || item !== all[i - 1]);
  return { name, nodes: sorted(nodes), cells: sorted(cells), faces: sorted(faces) };
}

export function nodesOfGroup(geometry: Geometry, { nodes, cells, faces }: Omit<Group, "name">): number[] {
  const found = new Set(nodes);
  for (const cell of cells) for (const node of listAt(geometry.cells, cell)) found.add(node);
  for (const face of faces) for (const node of faceNodes(geometry, face)) found.add(node);
  return Array.from(found);
}

/** The length of the diagonal of the box around some points. */
export function extentOf(coordinates: ArrayLike<number>): number {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let p = 0; p < coordinates.length; p++) {
    low[p % 3] = Math.min(low[p % 3], coordinates[p]);
    high[p % 3] = Math.max(high[p % 3], coordinates[p]);
  }
  return coordinates.length === 0 ? 0 : Math.hypot(...high.map((value, axis) => value - low[axis]));
}

/** The given cells on the given nodes, in shared memory. `placeOfNode` is each node's place in `nodes`. */
export function extractGeometry(
  whole: Geometry,
  cells: ArrayLike<number>,
  nodes: Int32Array,
  placeOfNode: Int32Array,
): Geometry {
  const starts = sharedInts(cells.length + 1);
  const [cellIds, shapes] = [sharedInts(cells.length), sharedInts(cells.length)];
  for (let i = 0; i < cells.length; i++) {
    starts[i + 1] = shapeOfCell(whole, cells[i]).nodeCount;
    cellIds[i] = whole.cellIds[cells[i]];
    shapes[i] = whole.shapes[cells[i]];
  }
  const items = sharedInts(accumulate(starts));
  for (let i = 0; i < cells.length; i++) {
    for (let p = starts[i], q = whole.cells.starts[cells[i]]; p < starts[i + 1]; p++)
      items[p] = placeOfNode[whole.cells.items[q++]];
  }
  const coordinates = new Float64Array(3 * nodes.length).map(
    (_, p) => whole.coordinates[3 * nodes[Math.floor(p / 3)] + (p % 3)],
  );
  const nodeIds = sharedIntsFrom(nodes.map((node) => whole.nodeIds[node]));
  return { nodeIds, coordinates: sharedFloatsFrom(coordinates), cellIds, shapes, cells: { starts, items } };
}
