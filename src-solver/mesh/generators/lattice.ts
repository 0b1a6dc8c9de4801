import type { MeshBuilder } from "../builder.ts";
import { faceCode } from "../mesh.ts";
import { faceShape, shapeNamed } from "../shapes.ts";

/** Cell counts along one, two or three directions. Points are numbered with the first direction running fastest. */
export type Divisions = readonly number[];

export const pointCount = (divisions: Divisions): number => divisions.reduce((count, cells) => count * (cells + 1), 1);

/** A point's steps along the three directions. */
export function stepsOf([nu, nv = 0]: Divisions, point: number): [number, number, number] {
  return [point % (nu + 1), Math.floor(point / (nu + 1)) % (nv + 1), Math.floor(point / ((nu + 1) * (nv + 1)))];
}

export interface Lattice {
  cells: number[];
  /** The start and the end of the first direction, then of the second and third. */
  sides: { nodes: number[]; faces: number[] }[];
}

/** A brick's face on each of those sides. */
const BRICK_FACES = [4, 2, 1, 3, 0, 5];

/** A polygon without the corners that have merged with their neighbours. */
export function addPolygon(builder: MeshBuilder, corners: readonly number[]): number[] {
  const distinct = corners.filter((node, i) => node !== corners[(i + 1) % corners.length]);
  return distinct.length < 3 ? [] : [builder.addCell(faceShape(distinct.length), distinct)];
}

/** Joins a regular array of nodes into lines, quadrilaterals (or pairs of triangles) or bricks. */
export function addLattice(
  builder: MeshBuilder,
  divisions: Divisions,
  nodes: readonly number[],
  triangles = false,
): Lattice {
  const row = divisions[0] + 1;
  const layer = row * ((divisions[1] ?? 0) + 1);
  const lattice: Lattice = {
    cells: [],
    sides: Array.from({ length: 2 * divisions.length }, () => ({ nodes: [], faces: [] })),
  };
  for (let point = 0; point < nodes.length; point++) {
    const steps = stepsOf(divisions, point);
    for (const [axis, count] of divisions.entries()) {
      if (steps[axis] % count === 0) lattice.sides[2 * axis + steps[axis] / count].nodes.push(nodes[point]);
    }
    if (divisions.some((count, axis) => steps[axis] === count)) continue;

    const square = (first: number): number[] => [first, first + 1, first + row + 1, first + row].map((p) => nodes[p]);
    if (divisions.length === 1) {
      lattice.cells.push(builder.addCell(shapeNamed("line2"), [nodes[point], nodes[point + 1]]));
    } else if (divisions.length === 2) {
      const [a, b, c, d] = square(point);
      const halves =
        (steps[0] + steps[1]) % 2 === 0
          ? [
              [a, b, c],
              [a, c, d],
            ]
          : [
              [a, b, d],
              [b, c, d],
            ];
      for (const polygon of triangles ? halves : [[a, b, c, d]]) lattice.cells.push(...addPolygon(builder, polygon));
    } else {
      const cell = builder.addCell(shapeNamed("hexa8"), [...square(point), ...square(point + layer)]);
      lattice.cells.push(cell);
      for (const [side, face] of BRICK_FACES.entries()) {
        if (steps[side >> 1] === (side & 1 ? divisions[side >> 1] - 1 : 0))
          lattice.sides[side].faces.push(faceCode(cell, face));
      }
    }
  }
  return lattice;
}
