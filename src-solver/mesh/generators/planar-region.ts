import Delaunator from "delaunator";
import { between, distanceToSegment, type Point2, turn } from "../polygons.ts";

export interface Triangulation {
  /** The outline's points come first, in their order. */
  points: Point2[];
  /** Anticlockwise. */
  triangles: [number, number, number][];
}

/** Inner points keep this many cell sizes from the outline. */
const CLEARANCE = 0.6;
const MAX_ROUNDS = 30;

function innerPoints(
  outline: readonly Point2[],
  edges: readonly [number, number][],
  size: number,
  inside: (point: Point2) => boolean,
): Point2[] {
  const [xs, ys] = [0, 1].map((axis) => outline.map((point) => point[axis]).sort((a, b) => a - b));
  const rowGap = (size * Math.sqrt(3)) / 2;
  const points: Point2[] = [];
  for (let row = 1, y = ys[ys.length - 1] - rowGap; y > ys[0]; row++, y -= rowGap) {
    const near = edges.filter(
      ([a, b]) =>
        Math.min(outline[a][1], outline[b][1]) < y + size && Math.max(outline[a][1], outline[b][1]) > y - size,
    );
    for (let x = xs[0] + ((row % 2) * size) / 2; x < xs[xs.length - 1]; x += size) {
      const point: Point2 = [x, y];
      if (inside(point) && near.every(([a, b]) => distanceToSegment(point, outline[a], outline[b]) > CLEARANCE * size))
        points.push(point);
    }
  }
  return points;
}

/**
 * Fills a region with triangles of about the given size. Its outline comes as points and the edges between them;
 * an edge that the Delaunay triangulation misses is halved until it appears. Undefined if that never happens.
 */
export function triangulateRegion(
  outline: readonly Point2[],
  outlineEdges: readonly [number, number][],
  size: number,
  inside: (point: Point2) => boolean,
): Triangulation | undefined {
  const points = [...outline, ...innerPoints(outline, outlineEdges, size, inside)];
  const key = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);
  let edges = outlineEdges;
  for (let round = 0; round < MAX_ROUNDS && edges.length < 20 * outlineEdges.length; round++) {
    const corners = Delaunator.from(points).triangles;
    const triangles: Triangulation["triangles"] = [];
    for (let p = 0; p < corners.length; p += 3) {
      const [a, b, c] = corners.subarray(p, p + 3);
      const twiceArea = turn(points[a], points[b], points[c]);
      const middle = between(between(points[a], points[b], 0.5), points[c], 1 / 3);
      if (Math.abs(twiceArea) > 1e-11 * size * size && inside(middle))
        triangles.push(twiceArea > 0 ? [a, b, c] : [a, c, b]);
    }
    const present = new Set(triangles.flatMap(([a, b, c]) => [key(a, b), key(b, c), key(c, a)]));
    if (edges.every(([a, b]) => present.has(key(a, b)))) return { points, triangles };
    edges = edges.flatMap(([a, b]): [number, number][] => {
      if (present.has(key(a, b))) return [[a, b]];
      const middle = points.push(between(points[a], points[b], 0.5)) - 1;
      return [
        [a, middle],
        [middle, b],
      ];
    });
  }
  return undefined;
}
