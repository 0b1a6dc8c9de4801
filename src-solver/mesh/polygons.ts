export type Point2 = [number, number];

/** Twice the signed area of the triangle; positive if it runs anticlockwise. */
export const turn = (a: Point2, b: Point2, c: Point2): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
export const distance = (a: Point2, b: Point2): number => Math.hypot(b[0] - a[0], b[1] - a[1]);
export const between = (a: Point2, b: Point2, share: number): Point2 => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
];

export function signedArea(polygon: readonly Point2[]): number {
  let twice = 0;
  for (let i = 2; i < polygon.length; i++) twice += turn(polygon[0], polygon[i - 1], polygon[i]);
  return twice / 2;
}

/** The part of a polygon where the linear function `side` is not negative (Sutherland and Hodgman 1974). */
export function clipBy(polygon: readonly Point2[], side: (point: Point2) => number): Point2[] {
  const kept: Point2[] = [];
  for (let i = 0; i < polygon.length; i++) {
    const next = polygon[(i + 1) % polygon.length];
    const here = side(polygon[i]);
    const there = side(next);
    if (here >= 0) kept.push(polygon[i]);
    if (here * there < 0) kept.push(between(polygon[i], next, here / (here - there)));
  }
  return kept;
}

/** The part of a polygon inside a convex one that runs anticlockwise. */
export function clipToConvex(polygon: readonly Point2[], convex: readonly Point2[]): readonly Point2[] {
  let rest = polygon;
  for (let i = 0; i < convex.length && rest.length > 2; i++) {
    const [from, to] = [convex[i], convex[(i + 1) % convex.length]];
    rest = clipBy(rest, (point) => turn(from, to, point));
  }
  return rest;
}

export function encloses(polygon: readonly Point2[], [x, y]: Point2): boolean {
  let inside = false;
  for (let i = 0; i < polygon.length; i++) {
    const [a, b] = [polygon[i], polygon[(i + 1) % polygon.length]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

export function segmentsCross(a: Point2, b: Point2, c: Point2, d: Point2): boolean {
  return turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
}

export function distanceToSegment(point: Point2, a: Point2, b: Point2): number {
  const along = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / distance(a, b) ** 2;
  return distance(point, between(a, b, Math.max(0, Math.min(1, along))));
}
