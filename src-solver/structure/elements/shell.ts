import { components } from "../../model/dataset.ts";
import { addOuter } from "../../numerics/dense/small.ts";
import { dot } from "../../numerics/vector3.ts";
import { axesOfGrid, type ShellSection } from "../structure.ts";
import { Facet } from "./facet.ts";
import { addIsotropic, addMassAtPoint, type Element, type Formulation, vonMises } from "./formulation.ts";
import { Membrane } from "./membrane.ts";
import { Plate } from "./plate.ts";

type Shell = Element<ShellSection>;

/** The share of a kink's bending flexibility that the drilling spring may add is one over this. */
const KINK_STIFFNESS = 300;

const facet = new Facet();
const membrane = new Membrane(facet);
const plate = new Plate(facet);
const tie = new Float64Array(24);
const local = new Float64Array(24);
const direct = new Float64Array(3);
const gradient = new Float64Array(3);

/** Copies the lower triangle of a part, with `width` freedoms a node, to freedoms `first` and on of each node. */
function place(part: Float64Array, stride: number, width: number, first: number, out: Float64Array): void {
  const size = 6 * facet.count;
  for (let i = 0; i < width * facet.count; i++) {
    const row = 6 * Math.floor(i / width) + first + (i % width);
    for (let j = 0; j <= i; j++) {
      const column = 6 * Math.floor(j / width) + first + (j % width);
      out[row * size + column] = part[i * stride + j];
      out[column * size + row] = part[i * stride + j];
    }
  }
}

function isHeldAboutNormal({ structure }: Shell, node: number): boolean {
  const held = structure.heldRotations[node];
  if (held === 0) return false;
  const share = axesOfGrid(structure, node).reduce(
    (total, axis, k) => total + ((held >> k) & 1) * dot(axis, facet.axes[2]) ** 2,
    0,
  );
  return share > 0.5;
}

/**
 * Springs tie each node's rotation about the normal to the membrane's own rotation there (after Hughes and Brezzi
 * 1989), so a rigid turn strains nothing. They are weak in a flat sheet, and stiff where a kink turns bending moment
 * into drilling moment. Where a support fixes that rotation there is none, or the support would stiffen the membrane.
 */
function addDrilling(element: Shell, out: Float64Array): void {
  const { structure, section, nodes } = element;
  const { count } = facet;
  const inPlane = section.membrane[2] * section.thickness * facet.evaluate(facet.reference.centre);
  for (let corner = 0; corner < count; corner++) {
    if (isHeldAboutNormal(element, nodes[corner])) continue;
    const forKink = Math.min(
      KINK_STIFFNESS * structure.kinks[nodes[corner]] * section.bending[0] * section.inertia,
      inPlane / count,
    );
    tie.fill(0);
    tie[6 * corner + 5] = 1;
    for (let i = 0; i < 2 * count; i++) tie[6 * (i >> 1) + (i & 1)] = -membrane.rotations[12 * corner + i];
    addOuter(out, 6 * count, Math.max(forKink, 1e-6 * structure.drillingFactor * inPlane), tie, tie);
  }
}

/** A flat facet with six freedoms a node. Results are at its centre, in its own axes. */
export const shell: Formulation<ShellSection> = {
  freedoms: 6,

  stiffness(element, out) {
    const { section } = element;
    const { count, placement } = facet.layFlat(element);
    out.fill(0);
    membrane.form(section);
    place(membrane.stiffness, membrane.size, 2, 0, out);
    if (section.inertia > 0) {
      plate.form(section);
      place(plate.stiffness, 3 * count, 3, 2, out);
      addDrilling(element, out);
    }
    placement.matrixToGlobal(out, count);
  },

  mass(element, out) {
    const { section, structure } = element;
    const { count, placement, reference } = facet.layFlat(element);
    out.fill(0);
    for (const sample of reference.rule)
      addMassAtPoint(out, 6, sample.values, section.massPerArea * facet.evaluate(sample), structure.consistentMass);
    if (section.offset === 0) return;
    for (const arm of placement.arms) arm[2] = section.offset;
    placement.matrixToGlobal(out, count);
  },

  differential(element, motion, out) {
    const { section } = element;
    const { count, placement, reference, gradients: g } = facet.layFlat(element);
    membrane.form(section);
    placement.motionToLocal(motion, count, local);
    out.fill(0);
    for (const sample of reference.rule) {
      const [xx, yy, xy] = membrane.stressAt(sample, local, section, direct);
      const volume = section.thickness * facet.evaluate(sample);
      for (let a = 0; a < count; a++) {
        const alongX = volume * (xx * g[3 * a] + xy * g[3 * a + 1]);
        const alongY = volume * (xy * g[3 * a] + yy * g[3 * a + 1]);
        for (let b = 0; b < count; b++)
          addIsotropic(out, 6 * count, 6, a, b, alongX * g[3 * b] + alongY * g[3 * b + 1]);
      }
    }
  },

  forces: [...components("forcePerLength", "nx", "ny", "nxy"), ...components("force", "mx", "my", "mxy")],
  stresses: components(
    "pressure",
    "bottomXx",
    "bottomYy",
    "bottomXy",
    "bottomVonMises",
    "topXx",
    "topYy",
    "topXy",
    "topVonMises",
  ),

  recovery(element) {
    const { section } = element;
    const { count, placement, reference } = facet.layFlat(element);
    membrane.form(section);
    plate.prepare(section);
    return (motion, forces, stresses) => {
      placement.motionToLocal(motion, count, local);
      membrane.stressAt(reference.centre, local, section, direct);
      plate.stressGradientAt(reference.centre, local, section, gradient);
      for (let i = 0; i < 3; i++) {
        forces[i] = section.thickness * direct[i];
        forces[3 + i] = section.inertia * gradient[i];
        stresses[i] = direct[i] + section.fibres[0] * gradient[i];
        stresses[4 + i] = direct[i] + section.fibres[1] * gradient[i];
      }
      for (let p = 0; p < 8; p += 4) stresses[p + 3] = vonMises(stresses[p], stresses[p + 1], 0, stresses[p + 2], 0, 0);
    };
  },
};
