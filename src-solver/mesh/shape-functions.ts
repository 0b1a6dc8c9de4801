import { SHAPES, type Shape, type ShapeName } from "./shapes.ts";

/** The shape functions at one point of the reference cell. */
export interface Sample {
  at: number[];
  weight: number;
  values: Float64Array;
  /** Three numbers a node: the derivatives along the natural coordinates. */
  slopes: Float64Array;
}

export interface Reference {
  /** Exact for the product of two shape functions on an undistorted cell. */
  rule: Sample[];
  /** Its weight is the size of the reference cell. */
  centre: Sample;
  corners: Sample[];
}

/** A value and its three derivatives. */
type Jet = [number, number, number, number];
type Point = number[];
type Rule = [Point, number][];

const SQUARE = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const TRIANGLE = [
  [0, 0],
  [1, 0],
  [0, 1],
];
const GAUSS = 1 / Math.sqrt(3);

const triangle = ([r, s]: Point): Jet[] => [
  [1 - r - s, -1, -1, 0],
  [r, 1, 0, 0],
  [s, 0, 1, 0],
];
const square = ([r, s]: Point): Jet[] =>
  SQUARE.map(([a, b]) => [((1 + a * r) * (1 + b * s)) / 4, (a * (1 + b * s)) / 4, (b * (1 + a * r)) / 4, 0]);
const layer = (base: Jet[], t: number, side: number): Jet[] =>
  base.map(([value, dr, ds]) => [
    (value * (1 + side * t)) / 2,
    (dr * (1 + side * t)) / 2,
    (ds * (1 + side * t)) / 2,
    (value * side) / 2,
  ]);
const atHeights = (points: Point[], heights: number[]): Point[] =>
  heights.flatMap((t) => points.map((point) => [...point, t]));
const evenly = (points: Point[], total: number): Rule => points.map((point) => [point, total / points.length]);

const SQUARE_POINTS = SQUARE.map((corner) => corner.map((sign) => sign * GAUSS));
const TRIANGLE_POINTS = TRIANGLE.map((corner) => corner.map((value) => 1 / 6 + value / 2));
const TETRA = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const TETRA_POINTS = TETRA.map((corner) => corner.map((value) => (5 - Math.sqrt(5)) / 20 + value / Math.sqrt(5)));

const DEFINITIONS: Record<ShapeName, { functions: (at: Point) => Jet[]; rule: Rule; corners: Point[] }> = {
  line2: {
    functions: ([r]) => [
      [(1 - r) / 2, -0.5, 0, 0],
      [(1 + r) / 2, 0.5, 0, 0],
    ],
    rule: evenly([[-GAUSS], [GAUSS]], 2),
    corners: [[-1], [1]],
  },
  triangle3: { functions: triangle, rule: evenly(TRIANGLE_POINTS, 0.5), corners: TRIANGLE },
  quad4: { functions: square, rule: evenly(SQUARE_POINTS, 4), corners: SQUARE },
  tetra4: {
    functions: ([r, s, t]) => [
      [1 - r - s - t, -1, -1, -1],
      [r, 1, 0, 0],
      [s, 0, 1, 0],
      [t, 0, 0, 1],
    ],
    rule: evenly(TETRA_POINTS, 1 / 6),
    corners: TETRA,
  },
  // A brick with its top drawn to a point. Gradients are undefined there, so that "corner" is taken below it.
  pyramid5: {
    functions: (at) => [...layer(square(at), at[2], -1), [(1 + at[2]) / 2, 0, 0, 0.5]],
    rule: evenly(atHeights(SQUARE_POINTS, [-GAUSS, GAUSS]), 8),
    corners: [...atHeights(SQUARE, [-1]), [0, 0, 0.5]],
  },
  wedge6: {
    functions: (at) => [...layer(triangle(at), at[2], -1), ...layer(triangle(at), at[2], 1)],
    rule: evenly(atHeights(TRIANGLE_POINTS, [-GAUSS, GAUSS]), 1),
    corners: atHeights(TRIANGLE, [-1, 1]),
  },
  hexa8: {
    functions: (at) => [...layer(square(at), at[2], -1), ...layer(square(at), at[2], 1)],
    rule: evenly(atHeights(SQUARE_POINTS, [-GAUSS, GAUSS]), 8),
    corners: atHeights(SQUARE, [-1, 1]),
  },
};

export function sampleAt(shape: Shape, at: Point, weight = 0): Sample {
  const jets = DEFINITIONS[shape.name].functions(at);
  return {
    at,
    weight,
    values: Float64Array.from(jets, (jet) => jet[0]),
    slopes: Float64Array.from(jets.flatMap((jet) => jet.slice(1))),
  };
}

const REFERENCES = SHAPES.map((shape): Reference => {
  const { rule, corners } = DEFINITIONS[shape.name];
  const middle = corners[0].map((_, axis) => rule.reduce((total, [at]) => total + at[axis], 0) / rule.length);
  return {
    rule: rule.map(([at, weight]) => sampleAt(shape, at, weight)),
    centre: sampleAt(shape, middle, rule[0][1] * rule.length),
    corners: corners.map((at) => sampleAt(shape, at)),
  };
});

export function referenceOf(shape: Shape): Reference {
  return REFERENCES[shape.code];
}
