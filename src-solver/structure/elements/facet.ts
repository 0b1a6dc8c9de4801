import { Jacobian } from "../../mesh/jacobian.ts";
import { type Reference, referenceOf, type Sample } from "../../mesh/shape-functions.ts";
import { faceShape } from "../../mesh/shapes.ts";
import { type Axes, cross, dot, minus, plus, pointAt, times, unit } from "../../numerics/vector3.ts";
import type { PlaneModuli, ShellSection } from "../structure.ts";
import type { Element } from "./formulation.ts";
import { Placement } from "./placement.ts";

/** Nastran's element axes: x runs along the first side of a triangle, and bisects the diagonals of a quadrilateral. */
export function shellAxes(points: Float64Array, count: number): Axes {
  const first = pointAt(points, 0);
  const second = pointAt(points, 1);
  const diagonal = unit(minus(pointAt(points, 2), first));
  const other = unit(minus(second, count === 4 ? pointAt(points, 3) : first));
  const z = unit(cross(other, diagonal));
  const x = count === 4 ? unit(plus(diagonal, other)) : other;
  return [x, cross(z, x), z];
}

/** A shell element laid flat in its mean plane. Rigid arms join it to its grids, which keeps rigid motion exact. */
export class Facet {
  readonly placement = new Placement();
  /** x, y and zero for each corner. */
  readonly points = new Float64Array(12);
  readonly jacobian = new Jacobian();
  /** Three to a node, at the point last evaluated. */
  readonly gradients = new Float64Array(12);
  axes: Axes = shellAxes(Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0), 3);
  count = 3;
  reference: Reference = referenceOf(faceShape(3));

  layFlat({ shape, points, section }: Element<ShellSection>): this {
    this.count = shape.nodeCount;
    this.reference = referenceOf(shape);
    this.axes = shellAxes(points, this.count);
    this.placement.setAxes(this.axes);
    const origin = times(plus(pointAt(points, 0), pointAt(points, 1)), 0.5);
    for (let a = 0; a < this.count; a++) {
      const relative = minus(pointAt(points, a), origin);
      this.points[3 * a] = dot(this.axes[0], relative);
      this.points[3 * a + 1] = dot(this.axes[1], relative);
      this.placement.arms[a][2] = section.offset - dot(this.axes[2], relative);
    }
    return this;
  }

  /** Sets the Jacobian and the gradients, and returns the area that the point stands for. */
  evaluate(sample: Sample): number {
    this.jacobian.evaluate(sample, this.points).gradients(sample.slopes, this.gradients);
    return sample.weight * this.jacobian.determinant;
  }
}

/** Two direct strains and the shear, each as a row over some freedoms. */
export class StrainRows {
  readonly xx = new Float64Array(12);
  readonly yy = new Float64Array(12);
  readonly xy = new Float64Array(12);

  /** matrix += weight × Bᵀ C B, in the lower triangle. */
  addEnergy(matrix: Float64Array, size: number, weight: number, moduli: PlaneModuli): void {
    const { xx, yy, xy } = this;
    for (let i = 0; i < size; i++) {
      const first = weight * (moduli[0] * xx[i] + moduli[1] * yy[i]);
      const second = weight * (moduli[1] * xx[i] + moduli[0] * yy[i]);
      const third = weight * moduli[2] * xy[i];
      for (let j = 0; j <= i; j++) matrix[i * size + j] += first * xx[j] + second * yy[j] + third * xy[j];
    }
  }

  /** C B u. */
  stress(motion: Float64Array, size: number, moduli: PlaneModuli, into: Float64Array): Float64Array {
    into.fill(0);
    for (let i = 0; i < size; i++) {
      into[0] += (moduli[0] * this.xx[i] + moduli[1] * this.yy[i]) * motion[i];
      into[1] += (moduli[1] * this.xx[i] + moduli[0] * this.yy[i]) * motion[i];
      into[2] += moduli[2] * this.xy[i] * motion[i];
    }
    return into;
  }
}
