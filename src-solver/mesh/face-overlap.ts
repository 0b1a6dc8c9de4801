import { type Axes, axesFrom, centroid, cross, dot, minus, norm, unit, type Vector3 } from "../numerics/vector3.ts";
import { between, clipToConvex, type Point2, signedArea, turn } from "./polygons.ts";
import { areaVector } from "./topology.ts";

// Integrals of products of shape functions over faces. A quadrilateral counts as both of its triangulations, at half
// weight each: that is the trace of the ten-tetrahedron brick, and keeps rigid motion exact on warped faces.

const TRIANGLES: Record<number, number[][]> = {
  3: [[0, 1, 2]],
  4: [
    [0, 1, 2],
    [0, 2, 3],
    [0, 1, 3],
    [1, 2, 3],
  ],
};

/** Receives ∫ Na Nb dS over one triangle, with the triangle's unit normal. Repeated pairs add up. */
export type ProductSink = (a: number, b: number, integral: number, normal: Vector3) => void;

/** The products of a face's shape functions with each other. */
export function integrateOnFace(corners: readonly Vector3[], sink: ProductSink): void {
  const weight = corners.length === 4 ? 0.5 : 1;
  for (const triangle of TRIANGLES[corners.length]) {
    const area = areaVector(triangle.map((corner) => corners[corner]));
    if (norm(area) === 0) continue;
    const [normal, share] = [unit(area), (weight * norm(area)) / 12];
    for (const a of triangle) for (const b of triangle) sink(a, b, a === b ? 2 * share : share, normal);
  }
}

function flatten(axes: Axes, origin: Vector3, corners: readonly Vector3[]): Point2[] {
  return corners.map((corner) => {
    const relative = minus(corner, origin);
    return [dot(axes[0], relative), dot(axes[1], relative)];
  });
}

function planeOf(corners: readonly Vector3[]): Axes | undefined {
  const along = minus(corners[2], corners[0]);
  return axesFrom(along, cross(areaVector(corners), along));
}

function barycentric([a, b, c]: readonly Point2[], point: Point2): Vector3 {
  const whole = turn(a, b, c);
  return [turn(point, b, c) / whole, turn(a, point, c) / whole, turn(a, b, point) / whole];
}

/** Adds ∫ Na Nb over the overlap of two triangles to `products`, by the mid-side rule, which is exact for it. */
function integrateOverlap(own: readonly Point2[], other: readonly Point2[], products: Float64Array): boolean {
  const overlap = clipToConvex(other, own);
  if (Math.abs(signedArea(overlap)) <= 1e-13 * signedArea(own)) return false;
  products.fill(0);
  for (let i = 2; i < overlap.length; i++) {
    const piece = [overlap[0], overlap[i - 1], overlap[i]];
    const weight = Math.abs(signedArea(piece)) / 3;
    for (let side = 0; side < 3; side++) {
      const point = between(piece[side], piece[(side + 1) % 3], 0.5);
      const [first, second] = [barycentric(own, point), barycentric(other, point)];
      for (let p = 0; p < 9; p++) products[p] += weight * first[Math.floor(p / 3)] * second[p % 3];
    }
  }
  return true;
}

/** How much of `face` the `other` covers, seen along the normal of `face`, and how far out from it that part lies. */
export function overlapOf(
  face: readonly Vector3[],
  other: readonly Vector3[],
): { outline: readonly Point2[]; area: number; gap: number } {
  const axes = planeOf(face) as Axes;
  const origin = centroid(face);
  const outline = clipToConvex(flatten(axes, origin, other), flatten(axes, origin, face));
  if (outline.length < 3) return { outline, area: 0, gap: Infinity };
  const [x, y] = [0, 1].map((axis) => outline.reduce((total, point) => total + point[axis], 0) / outline.length);
  const normal = areaVector(other);
  const gap =
    (dot(normal, minus(centroid(other), origin)) - x * dot(normal, axes[0]) - y * dot(normal, axes[1])) /
    dot(normal, axes[2]);
  return { outline, area: Math.abs(signedArea(outline)), gap };
}

/**
 * The products of the shape functions of `face` (a) with those of `other` (b), over the part of `face` that `other`
 * covers when projected along the normal. That direction makes the normal motion of a rigid wall exact across a gap.
 */
export function integrateOnOverlap(face: readonly Vector3[], other: readonly Vector3[], sink: ProductSink): void {
  const weight = (face.length === 4 ? 0.5 : 1) * (other.length === 4 ? 0.5 : 1);
  const products = new Float64Array(9);
  for (const own of TRIANGLES[face.length]) {
    const corners = own.map((corner) => face[corner]);
    const axes = planeOf(corners);
    if (!axes) continue;
    const [flat, shadow] = [flatten(axes, corners[0], corners), flatten(axes, corners[0], other)];
    for (const theirs of TRIANGLES[other.length]) {
      if (
        !integrateOverlap(
          flat,
          theirs.map((corner) => shadow[corner]),
          products,
        )
      )
        continue;
      for (let p = 0; p < 9; p++) sink(own[Math.floor(p / 3)], theirs[p % 3], weight * products[p], axes[2]);
    }
  }
}
