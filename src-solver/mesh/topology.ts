import { invertLists, type Lists, listAt } from "../numerics/arrays.ts";
import { centroid, cross, dot, minus, times, type Vector3 } from "../numerics/vector3.ts";
import { cellOfFace, faceCode, faceNodes, type Geometry, pointsOf, shapeOfCell } from "./mesh.ts";

export function cellsAroundNodes(geometry: Geometry): Lists {
  return invertLists(geometry.cells, geometry.nodeIds.length);
}

/** Normal to a triangle or quadrilateral by the right-hand rule, and as long as its area. */
export function areaVector(corners: readonly Vector3[]): Vector3 {
  return times(cross(minus(corners[2], corners[0]), minus(corners[corners.length === 4 ? 3 : 0], corners[1])), 0.5);
}

/** A solid's face, anticlockwise from outside whichever way the cell is numbered. */
export function outwardFace(geometry: Geometry, code: number): number[] {
  const nodes = faceNodes(geometry, code);
  const corners = pointsOf(geometry, nodes);
  const outward = minus(centroid(corners), centroid(pointsOf(geometry, listAt(geometry.cells, cellOfFace(code)))));
  return dot(areaVector(corners), outward) >= 0 ? nodes : nodes.reverse();
}

function holds({ starts, items }: Lists, list: number, item: number): boolean {
  for (let p = starts[list], end = starts[list + 1]; p < end; p++) if (items[p] === item) return true;
  return false;
}

/** The solid cell on the other side of a face, or -1. */
export function cellBehind(geometry: Geometry, around: Lists, cell: number, face: number): number {
  const { cells } = geometry;
  const corners = shapeOfCell(geometry, cell).faces[face];
  const first = cells.starts[cell];
  const pivot = cells.items[first + corners[0]];
  for (let p = around.starts[pivot]; p < around.starts[pivot + 1]; p++) {
    const other = around.items[p];
    if (other === cell) continue;
    let shared = corners.length - 1;
    while (shared > 0 && holds(cells, other, cells.items[first + corners[shared]])) shared--;
    if (shared === 0 && shapeOfCell(geometry, other).dimension === 3) return other;
  }
  return -1;
}

/** The faces of solid cells that no other solid shares. */
export function boundaryFaces(geometry: Geometry, around = cellsAroundNodes(geometry)): number[] {
  const faces: number[] = [];
  for (let cell = 0; cell < geometry.cellIds.length; cell++) {
    const shape = shapeOfCell(geometry, cell);
    if (shape.dimension !== 3) continue;
    for (let face = 0; face < shape.faces.length; face++) {
      if (cellBehind(geometry, around, cell, face) < 0) faces.push(faceCode(cell, face));
    }
  }
  return faces;
}
