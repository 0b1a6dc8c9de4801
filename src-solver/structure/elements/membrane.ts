import { Jacobian } from "../../mesh/jacobian.ts";
import type { Sample } from "../../mesh/shape-functions.ts";
import { condenseTail, recoverTail } from "../../numerics/dense/small.ts";
import type { ShellSection } from "../structure.ts";
import { type Facet, StrainRows } from "./facet.ts";

/** Weights that carry a bilinear field from the Gauss points to a corner, starting with the point nearest to it. */
const TO_CORNER = [1 + Math.sqrt(3) / 2, -0.5, 1 - Math.sqrt(3) / 2, -0.5];

/**
 * The in-plane part of a shell, on u and v of each node: the constant-strain triangle, and the quadrilateral with
 * two incompatible modes (Taylor, Beresford and Wilson 1976).
 */
export class Membrane {
  /** Its lower triangle, `size` to a row, with the incompatible modes condensed. */
  readonly stiffness = new Float64Array(144);
  size = 0;
  /** For each corner, twelve numbers apart: the in-plane rotation there, as a row over u and v of the nodes. */
  readonly rotations = new Float64Array(48);
  readonly #facet: Facet;
  readonly #centre = new Jacobian();
  readonly #strains = new StrainRows();
  readonly #motion = new Float64Array(12);

  constructor(facet: Facet) {
    this.#facet = facet;
  }

  #evaluate(sample: Sample): number {
    const { gradients, jacobian, count } = this.#facet;
    const area = this.#facet.evaluate(sample);
    const { xx, yy, xy } = this.#strains;
    const { inverse, determinant } = this.#centre;
    for (let a = 0; 2 * a < this.size; a++) {
      const slope = a < count ? 0 : (-2 * sample.at[a - count] * determinant) / jacobian.determinant;
      const alongX = a < count ? gradients[3 * a] : slope * inverse[a - count];
      const alongY = a < count ? gradients[3 * a + 1] : slope * inverse[3 + a - count];
      xx[2 * a] = alongX;
      yy[2 * a + 1] = alongY;
      xy[2 * a] = alongY;
      xy[2 * a + 1] = alongX;
    }
    return area;
  }

  form({ membrane, thickness }: ShellSection): void {
    const { count, reference, points } = this.#facet;
    const { stiffness, rotations } = this;
    const { xy } = this.#strains;
    const size = count === 4 && membrane[0] > 0 && membrane[2] > 0 ? 12 : 2 * count;
    this.size = size;
    this.#centre.evaluate(reference.centre, points);
    stiffness.fill(0);
    rotations.fill(0);
    for (let point = 0; point < count; point++) {
      this.#strains.addEnergy(stiffness, size, thickness * this.#evaluate(reference.rule[point]), membrane);
      for (let corner = 0; corner < count; corner++) {
        const weight = count === 4 ? TO_CORNER[(point - corner) & 3] / 2 : 1 / 6;
        for (let i = 0; i < size; i++) rotations[12 * corner + i] += i & 1 ? weight * xy[i] : -weight * xy[i];
      }
    }
    condenseTail(stiffness, size, 2 * count);
    for (let mode = size - 1; mode >= 2 * count; mode--) {
      for (let row = 0; row < 12 * count; row += 12) {
        const share = rotations[row + mode] / stiffness[mode * size + mode];
        for (let i = 0; i < mode; i++) rotations[row + i] -= share * stiffness[mode * size + i];
      }
    }
  }

  /** The stress at a point, from six local motions a node. Needs `form` first. */
  stressAt(sample: Sample, local: Float64Array, { membrane }: ShellSection, into: Float64Array): Float64Array {
    const { count } = this.#facet;
    for (let i = 0; i < 2 * count; i++) this.#motion[i] = local[6 * (i >> 1) + (i & 1)];
    recoverTail(this.stiffness, this.size, 2 * count, this.#motion);
    this.#evaluate(sample);
    return this.#strains.stress(this.#motion, this.size, membrane, into);
  }
}
