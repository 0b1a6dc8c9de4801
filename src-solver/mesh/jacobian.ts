import type { Vector3 } from "../numerics/vector3.ts";
import type { Sample } from "./shape-functions.ts";

/** The map from natural to physical coordinates at one point of a solid cell. One instance is reused for many. */
export class Jacobian {
  /** Entry 3i + k is the derivative of natural coordinate k along physical axis i. */
  readonly inverse = new Float64Array(9);
  /** Negative in a cell numbered left-handed. */
  determinant = 0;

  /** `points` holds three coordinates a node. A flat cell in the x-y plane gets unit thickness. */
  evaluate({ slopes, at }: Sample, points: Float64Array): this {
    let xr = 0;
    let xs = 0;
    let xt = 0;
    let yr = 0;
    let ys = 0;
    let yt = 0;
    let zr = 0;
    let zs = 0;
    let zt = at.length === 2 ? 1 : 0;
    for (let p = 0; p < slopes.length; p += 3) {
      xr += slopes[p] * points[p];
      xs += slopes[p + 1] * points[p];
      xt += slopes[p + 2] * points[p];
      yr += slopes[p] * points[p + 1];
      ys += slopes[p + 1] * points[p + 1];
      yt += slopes[p + 2] * points[p + 1];
      zr += slopes[p] * points[p + 2];
      zs += slopes[p + 1] * points[p + 2];
      zt += slopes[p + 2] * points[p + 2];
    }
    this.determinant = xr * (ys * zt - yt * zs) + xs * (yt * zr - yr * zt) + xt * (yr * zs - ys * zr);
    const scale = 1 / this.determinant;
    const { inverse } = this;
    inverse[0] = scale * (ys * zt - yt * zs);
    inverse[1] = scale * (yt * zr - yr * zt);
    inverse[2] = scale * (yr * zs - ys * zr);
    inverse[3] = scale * (zs * xt - zt * xs);
    inverse[4] = scale * (zt * xr - zr * xt);
    inverse[5] = scale * (zr * xs - zs * xr);
    inverse[6] = scale * (xs * yt - xt * ys);
    inverse[7] = scale * (xt * yr - xr * yt);
    inverse[8] = scale * (xr * ys - xs * yr);
    return this;
  }

  /** Turns natural derivatives, three a function, into physical ones. */
  gradients(slopes: Float64Array, into: Float64Array): Float64Array {
    const { inverse } = this;
    for (let p = 0; p < slopes.length; p += 3) {
      const r = slopes[p];
      const s = slopes[p + 1];
      const t = slopes[p + 2];
      into[p] = inverse[0] * r + inverse[1] * s + inverse[2] * t;
      into[p + 1] = inverse[3] * r + inverse[4] * s + inverse[5] * t;
      into[p + 2] = inverse[6] * r + inverse[7] * s + inverse[8] * t;
    }
    return into;
  }
}

/** The derivative of position along one natural coordinate. */
export function tangentAt({ slopes }: Sample, corners: readonly Vector3[], coordinate: number): Vector3 {
  const tangent: Vector3 = [0, 0, 0];
  for (let a = 0; a < corners.length; a++) {
    for (let i = 0; i < 3; i++) tangent[i] += slopes[3 * a + coordinate] * corners[a][i];
  }
  return tangent;
}
