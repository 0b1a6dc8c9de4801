export const SHAPE_NAMES = ["line2", "triangle3", "quad4", "tetra4", "pyramid5", "wedge6", "hexa8"] as const;
export type ShapeName = (typeof SHAPE_NAMES)[number];

export interface Shape {
  name: ShapeName;
  /** What a mesh stores for it. Codes are saved in projects: add new shapes at the end. */
  code: number;
  dimension: 1 | 2 | 3;
  nodeCount: number;
  /** Corner lists, anticlockwise from outside a right-handed cell, numbered as Nastran's fluid faces are. */
  faces: number[][];
}

const corners = (digits: string): number[][] =>
  digits.split(" ").map((face) => Array.from(face, (digit) => Number(digit) - 1));

const DEFINITIONS: Record<ShapeName, Pick<Shape, "dimension" | "nodeCount" | "faces">> = {
  line2: { dimension: 1, nodeCount: 2, faces: [] },
  triangle3: { dimension: 2, nodeCount: 3, faces: corners("123") },
  quad4: { dimension: 2, nodeCount: 4, faces: corners("1234") },
  tetra4: { dimension: 3, nodeCount: 4, faces: corners("132 124 234 314") },
  pyramid5: { dimension: 3, nodeCount: 5, faces: corners("1432 125 235 345 415") },
  wedge6: { dimension: 3, nodeCount: 6, faces: corners("132 1254 2365 3146 456") },
  hexa8: { dimension: 3, nodeCount: 8, faces: corners("1432 1265 2376 3487 4158 5678") },
};

export const SHAPES: readonly Shape[] = SHAPE_NAMES.map((name, code) => ({ name, code, ...DEFINITIONS[name] }));
export const MAX_CELL_NODES = 8;

export function shapeNamed(name: ShapeName): Shape {
  return SHAPES[SHAPE_NAMES.indexOf(name)];
}

export function faceShape(nodeCount: number): Shape {
  return shapeNamed(nodeCount === 3 ? "triangle3" : "quad4");
}
