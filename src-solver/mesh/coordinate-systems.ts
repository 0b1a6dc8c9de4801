import { type Axes, axesFrom, GLOBAL_AXES, minus, plus, toGlobal, toLocal, type Vector3 } from "../numerics/vector3.ts";

export const SYSTEM_KINDS = ["rectangular", "cylindrical", "spherical"] as const;

/** Coordinates are (x, y, z), (r, θ, z), or (r, θ, φ) with θ measured from the z axis. Angles are in radians. */
export interface CoordinateSystem {
  kind: (typeof SYSTEM_KINDS)[number];
  origin: Vector3;
  axes: Axes;
}

export const GLOBAL_SYSTEM: CoordinateSystem = { kind: "rectangular", origin: [0, 0, 0], axes: GLOBAL_AXES };

/** Undefined if the two directions are parallel. */
export function systemAxes(zAxis: Vector3, xTowards: Vector3): Axes | undefined {
  const axes = axesFrom(zAxis, xTowards);
  return axes && [axes[1], axes[2], axes[0]];
}

export function positionIn({ kind, origin, axes }: CoordinateSystem, [a, b, c]: Vector3): Vector3 {
  let local: Vector3 = [a, b, c];
  if (kind === "cylindrical") local = [a * Math.cos(b), a * Math.sin(b), c];
  if (kind === "spherical") local = [a * Math.sin(b) * Math.cos(c), a * Math.sin(b) * Math.sin(c), a * Math.cos(b)];
  return plus(origin, toGlobal(axes, local));
}

/** The directions in which the three coordinates grow at a point. On the axis, the angle about it counts as zero. */
export function axesAt({ kind, origin, axes }: CoordinateSystem, point: Vector3): Axes {
  if (kind === "rectangular") return axes;
  const [x, y, z] = toLocal(axes, minus(point, origin));
  const radius = Math.hypot(x, y);
  const onAxis = radius <= 1e-12 * (Math.abs(z) + Math.hypot(...origin));
  const [cos, sin] = onAxis ? [1, 0] : [x / radius, y / radius];
  const around = toGlobal(axes, [-sin, cos, 0]);
  if (kind === "cylindrical") return [toGlobal(axes, [cos, sin, 0]), around, axes[2]];
  const polar = Math.atan2(radius, z);
  const [out, up] = [Math.sin(polar), Math.cos(polar)];
  return [toGlobal(axes, [out * cos, out * sin, up]), toGlobal(axes, [up * cos, up * sin, -out]), around];
}
