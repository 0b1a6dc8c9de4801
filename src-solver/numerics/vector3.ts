export type Vector3 = [number, number, number];
/** Three orthonormal axes, each in global components. */
export type Axes = [Vector3, Vector3, Vector3];

export const GLOBAL_AXES: Axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const pointAt = (coordinates: ArrayLike<number>, index: number): Vector3 => [
  coordinates[3 * index],
  coordinates[3 * index + 1],
  coordinates[3 * index + 2],
];
export const plus = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector3): number => Math.sqrt(dot(a, a));
export const unit = (a: Vector3): Vector3 => times(a, 1 / norm(a));
export const cross = (a: Vector3, b: Vector3): Vector3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const toLocal = (axes: Axes, v: Vector3): Vector3 => [dot(axes[0], v), dot(axes[1], v), dot(axes[2], v)];
export const toGlobal = (axes: Axes, v: Vector3): Vector3 =>
  plus(plus(times(axes[0], v[0]), times(axes[1], v[1])), times(axes[2], v[2]));

export function centroid(points: readonly Vector3[]): Vector3 {
  return times(points.reduce(plus, [0, 0, 0]), 1 / points.length);
}

/** A unit vector at right angles to `direction`. */
export function perpendicular(direction: Vector3): Vector3 {
  const sizes = direction.map(Math.abs);
  return unit(cross(direction, GLOBAL_AXES[sizes.indexOf(Math.min(...sizes))]));
}

/** Axes with x along `along` and y towards `towards`; undefined when the two are parallel or either is zero. */
export function axesFrom(along: Vector3, towards: Vector3): Axes | undefined {
  const normal = cross(along, towards);
  if (!(norm(normal) > 1e-8 * norm(along) * norm(towards))) return undefined;
  const x = unit(along);
  const z = unit(normal);
  return [x, cross(z, x), z];
}
