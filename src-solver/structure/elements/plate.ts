import type { Sample } from "../../mesh/shape-functions.ts";
import type { ShellSection } from "../structure.ts";
import { type Facet, StrainRows } from "./facet.ts";

/**
 * The bending part of a shell, on w, θx and θy of each node: the discrete Kirchhoff-Mindlin triangle and
 * quadrilateral (Katili 1993). Each side acts as a Timoshenko beam, so there is no shear locking, and with no shear
 * compliance they are the discrete Kirchhoff elements. The slopes of the normal are βx = θy and βy = -θx.
 */
export class Plate {
  /** Its lower triangle, three times the node count to a row. */
  readonly stiffness = new Float64Array(144);
  readonly #facet: Facet;
  readonly #curvatures = new StrainRows();
  /** For each side, twelve numbers apart: its quadratic slope at mid-length, as a row over the freedoms. */
  readonly #bulges = new Float64Array(48);
  /** For each side: its direction's cosine and sine, and its shear force times its length, per unit bulge. */
  readonly #sides = new Float64Array(12);
  /** Natural and physical components, three to a side, of the gradient of its bubble and of its shear field. */
  readonly #natural = new Float64Array(24);
  readonly #physical = new Float64Array(24);
  readonly #shearX = new Float64Array(12);
  readonly #shearY = new Float64Array(12);
  readonly #motion = new Float64Array(12);

  constructor(facet: Facet) {
    this.#facet = facet;
  }

  prepare({ bending, inertia, shearCompliance }: ShellSection): void {
    const { count, points } = this.#facet;
    const rigidity = bending[0] * inertia;
    this.#bulges.fill(0);
    for (let side = 0; side < count; side++) {
      const next = (side + 1) % count;
      const dx = points[3 * next] - points[3 * side];
      const dy = points[3 * next + 1] - points[3 * side + 1];
      const length = Math.sqrt(dx * dx + dy * dy);
      const factor = -1.5 / (length + (12 * rigidity * shearCompliance) / length);
      for (let end = 0; end < 2; end++) {
        const at = 12 * side + 3 * (end ? next : side);
        this.#bulges[at] = end ? factor : -factor;
        this.#bulges[at + 1] = (-factor * dy) / 2;
        this.#bulges[at + 2] = (factor * dx) / 2;
      }
      this.#sides[3 * side] = dx / length;
      this.#sides[3 * side + 1] = dy / length;
      this.#sides[3 * side + 2] = (-8 * rigidity) / length;
    }
  }

  /** A side's bubble is 1 at its middle. Its shear field has unit circulation along it, and none along the others. */
  #evaluateSides({ at, values, slopes }: Sample): void {
    const natural = this.#natural;
    for (let side = 0; side < this.#facet.count; side++) {
      const p = 3 * side;
      if (this.#facet.count === 3) {
        const next = (side + 1) % 3;
        for (let k = 0; k < 2; k++) {
          natural[p + k] = 4 * (values[side] * slopes[3 * next + k] + values[next] * slopes[p + k]);
          natural[12 + p + k] = values[side] * slopes[3 * next + k] - values[next] * slopes[p + k];
        }
      } else {
        const along = side & 1;
        const outward = side === 1 || side === 2 ? 1 : -1;
        const nearness = 1 + outward * at[1 - along];
        natural[p + along] = -at[along] * nearness;
        natural[p + 1 - along] = (outward * (1 - at[along] ** 2)) / 2;
        natural[12 + p + along] = ((side < 2 ? 1 : -1) * nearness) / 4;
        natural[12 + p + 1 - along] = 0;
      }
    }
    this.#facet.jacobian.gradients(natural, this.#physical);
  }

  #evaluate(sample: Sample): number {
    const { count, gradients } = this.#facet;
    const area = this.#facet.evaluate(sample);
    this.#evaluateSides(sample);
    const { xx, yy, xy } = this.#curvatures;
    const physical = this.#physical;
    for (let i = 0; i < 3 * count; i++) {
      const node = i - (i % 3);
      xx[i] = i % 3 === 2 ? gradients[node] : 0;
      yy[i] = i % 3 === 1 ? -gradients[node + 1] : 0;
      xy[i] = i % 3 === 0 ? 0 : i % 3 === 2 ? gradients[node + 1] : -gradients[node];
      this.#shearX[i] = 0;
      this.#shearY[i] = 0;
      for (let side = 0, p = 0; side < count; side++, p += 3) {
        const bulge = this.#bulges[12 * side + i];
        if (bulge === 0) continue;
        const slopeX = bulge * this.#sides[p];
        const slopeY = bulge * this.#sides[p + 1];
        xx[i] += physical[p] * slopeX;
        yy[i] += physical[p + 1] * slopeY;
        xy[i] += physical[p + 1] * slopeX + physical[p] * slopeY;
        this.#shearX[i] += physical[12 + p] * this.#sides[p + 2] * bulge;
        this.#shearY[i] += physical[12 + p + 1] * this.#sides[p + 2] * bulge;
      }
    }
    return area;
  }

  form(section: ShellSection): void {
    const size = 3 * this.#facet.count;
    const { stiffness } = this;
    const shearX = this.#shearX;
    const shearY = this.#shearY;
    this.prepare(section);
    stiffness.fill(0);
    for (const sample of this.#facet.reference.rule) {
      const area = this.#evaluate(sample);
      this.#curvatures.addEnergy(stiffness, size, area * section.inertia, section.bending);
      const weight = area * section.shearCompliance;
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++)
          stiffness[i * size + j] += weight * (shearX[i] * shearX[j] + shearY[i] * shearY[j]);
      }
    }
  }

  /** The bending stress per unit distance from the mid-surface, from six local motions a node. Needs `prepare`. */
  stressGradientAt(sample: Sample, local: Float64Array, { bending }: ShellSection, into: Float64Array): Float64Array {
    const size = 3 * this.#facet.count;
    for (let i = 0; i < size; i++) this.#motion[i] = local[6 * Math.floor(i / 3) + 2 + (i % 3)];
    this.#evaluate(sample);
    return this.#curvatures.stress(this.#motion, size, bending, into);
  }
}
