import { components } from "../../model/dataset.ts";
import { addOuter, dotProduct, shear } from "../../numerics/dense/small.ts";
import { type Axes, axesFrom, minus, norm, plus, pointAt, toLocal, type Vector3 } from "../../numerics/vector3.ts";
import type { BeamSection } from "../structure.ts";
import { addIsotropic, type Element, type Formulation } from "./formulation.ts";
import { linkToGrid, Placement } from "./placement.ts";

// The exact prismatic Timoshenko beam, in natural modes (Argyris 1965): stretch, twist, and in each plane a
// symmetric and an antisymmetric bend. Its freedoms are u, v, w, θx, θy, θz at each end, on the shear centre.

type Beam = Element<BeamSection>;
type Plane = 0 | 1;

const SIZE = 12;
const PLANES: Plane[] = [0, 1];
/** In the x-y and the x-z plane: the deflection's freedom, the rotation's, and the sign that makes that a slope. */
const PLANE_FREEDOMS = [
  [1, 5, 1],
  [2, 4, -1],
];
/** Integrals of products of the Hermite cubics, and of their slopes, on a unit length. */
const CUBIC_MASS = [
  [156, 22, 54, -13],
  [22, 4, 13, -3],
  [54, 13, 156, -22],
  [-13, -3, -22, 4],
].map((row) => row.map((value) => value / 420));
const CUBIC_SLOPES = [
  [36, 3, -36, 3],
  [3, 4, -3, -1],
  [-36, -3, 36, -3],
  [3, -1, -3, 4],
].map((row) => row.map((value) => value / 30));

const placement = new Placement();
const stiffness = new Float64Array(SIZE * SIZE);
const [stretch, twist, local, endForces] = [0, 1, 2, 3].map(() => new Float64Array(SIZE));
const [symmetric, antisymmetric] = [0, 1].map(() => PLANES.map(() => new Float64Array(SIZE)));
/** For each released freedom, the row that gives it from the others. */
const releasedRows = Array.from({ length: SIZE }, () => new Float64Array(SIZE));

const bends = ({ izz, iyy }: BeamSection): boolean => izz + iyy > 0;

/** The beam's axes and length between its offset ends; undefined if its orientation lies along it. */
export function beamAxes(
  points: Float64Array,
  { offsets, orientation }: BeamSection,
): { axes: Axes; length: number } | undefined {
  const along = minus(plus(pointAt(points, 1), offsets[1]), plus(pointAt(points, 0), offsets[0]));
  const vertical = Math.hypot(along[0], along[1]) < 1e-6 * norm(along);
  const axes = axesFrom(along, orientation ?? (vertical ? [1, 0, 0] : [0, 0, 1]));
  return axes && { axes, length: norm(along) };
}

/** Sets the placement, and returns the length. */
function locate({ points, section }: Beam): number {
  const { axes, length } = beamAxes(points, section) as { axes: Axes; length: number };
  placement.setAxes(axes);
  for (const end of [0, 1]) placement.arms[end] = toLocal(axes, section.offsets[end]);
  return length;
}

function setNaturalModes({ centroid }: BeamSection, length: number): void {
  for (const end of [0, 1]) {
    const sign = 2 * end - 1;
    stretch[6 * end] = sign;
    twist[6 * end + 3] = sign;
    for (const plane of PLANES) {
      const [deflection, rotation, slope] = PLANE_FREEDOMS[plane];
      stretch[6 * end + rotation] = -centroid[plane] * sign * slope;
      symmetric[plane][6 * end + rotation] = sign * slope;
      antisymmetric[plane][6 * end + rotation] = slope;
      antisymmetric[plane][6 * end + deflection] = (-2 * sign) / length;
    }
  }
}

/** Eliminates the released freedoms from a matrix, by the rows that the stiffness gave. */
function release(matrix: Float64Array, freedom: number): void {
  for (let j = 0; j < SIZE; j++) shear(matrix, SIZE, freedom, j, releasedRows[freedom][j]);
  for (let j = 0; j < SIZE; j++) {
    matrix[freedom * SIZE + j] = 0;
    matrix[j * SIZE + freedom] = 0;
  }
}

/** Forms the local stiffness, and returns the length. */
function formStiffness(element: Beam): number {
  const { youngsModulus, shearModulus, area, izz, iyy, iyz, torsionConstant, shearFactors, releases } = element.section;
  const length = locate(element);
  setNaturalModes(element.section, length);
  stiffness.fill(0);
  addOuter(stiffness, SIZE, (youngsModulus * area) / length, stretch, stretch);
  addOuter(stiffness, SIZE, (shearModulus * torsionConstant) / length, twist, twist);

  // With rigidities D and shear compliances S, the antisymmetric stiffness is (3 / L) D (I + 12 S D / L²)⁻¹.
  const rigidity = [
    [izz, iyz],
    [iyz, iyy],
  ].map((row) => row.map((value) => (youngsModulus * value) / length));
  const [sy, sz] = shearFactors.map((factor) =>
    factor * area * shearModulus > 0 ? 12 / (factor * area * shearModulus * length) : 0,
  );
  const determinant = rigidity[0][0] * rigidity[1][1] - rigidity[0][1] ** 2;
  const softening = 1 + sy * rigidity[0][0] + sz * rigidity[1][1] + sy * sz * determinant;
  for (const i of PLANES) {
    for (const j of PLANES) {
      const withShear = rigidity[i][j] + (i === j ? (i === 0 ? sz : sy) * determinant : 0);
      addOuter(stiffness, SIZE, rigidity[i][j], symmetric[i], symmetric[j]);
      addOuter(stiffness, SIZE, (3 * withShear) / softening, antisymmetric[i], antisymmetric[j]);
    }
  }

  const unreleased = releases.length > 0 ? stiffness.slice() : stiffness;
  for (const freedom of releases) {
    const pivot = stiffness[freedom * (SIZE + 1)];
    for (let j = 0; j < SIZE; j++)
      releasedRows[freedom][j] = j === freedom || pivot === 0 ? 0 : -stiffness[freedom * SIZE + j] / pivot;
    release(stiffness, freedom);
    // What a release cancels must vanish exactly, or the remainder would pass for a stiffness.
    for (let p = 0; p < SIZE * SIZE; p++)
      if (Math.abs(stiffness[p]) < 1e-13 * Math.abs(unreleased[p])) stiffness[p] = 0;
  }
  return length;
}

/** Adds factor × `table` to the deflections and slopes of both planes. */
function addCubic(out: Float64Array, table: number[][], factor: number, length: number): void {
  for (const [deflection, rotation, slope] of PLANE_FREEDOMS) {
    const freedoms = [deflection, rotation, 6 + deflection, 6 + rotation];
    for (let i = 0; i < 4; i++) {
      for (let j = 0; j < 4; j++)
        out[freedoms[i] * SIZE + freedoms[j]] += factor * table[i][j] * (slope * length) ** ((i & 1) + (j & 1));
    }
  }
}

function addLinear(out: Float64Array, freedom: number, same: number, opposite: number): void {
  for (const i of [0, 6]) for (const j of [0, 6]) out[(freedom + i) * SIZE + freedom + j] += i === j ? same : opposite;
}

/** The forces that the nodes put on the beam, in its own axes. Needs `formStiffness` first. */
function formEndForces(motion: Float64Array): void {
  placement.motionToLocal(motion, 2, local);
  for (let i = 0; i < SIZE; i++) endForces[i] = dotProduct(stiffness.subarray(i * SIZE), local, SIZE);
}

/** The greatest and least bending stress under the given moments about the centroid. */
function bendingRange(
  { izz, iyy, iyz, stressPoints, radius }: BeamSection,
  aboutY: number,
  aboutZ: number,
): [number, number] {
  const determinant = izz * iyy - iyz * iyz;
  const alongY = determinant > 0 ? -(aboutZ * iyy + aboutY * iyz) / determinant : izz > 0 ? -aboutZ / izz : 0;
  const alongZ = determinant > 0 ? (aboutY * izz + aboutZ * iyz) / determinant : iyy > 0 ? aboutY / iyy : 0;
  const round = radius * Math.hypot(alongY, alongZ);
  const stresses = stressPoints.length > 0 ? stressPoints.map(([y, z]) => alongY * y + alongZ * z) : [round, -round];
  return [Math.max(...stresses), Math.min(...stresses)];
}

export const beam: Formulation<BeamSection> = {
  freedoms: 6,

  stiffness(element, out) {
    formStiffness(element);
    out.set(stiffness);
    placement.matrixToGlobal(out, 2);
  },

  mass(element, out) {
    const { section, structure } = element;
    const consistent = structure.consistentMass;
    const length = consistent ? formStiffness(element) : locate(element);
    const [mass, inertia] = [section.massPerLength * length, section.twistInertia * length];
    out.fill(0);
    addLinear(out, 3, inertia / (consistent ? 3 : 2), consistent ? inertia / 6 : 0);
    if (!consistent) for (const end of [0, 1]) addIsotropic(out, SIZE, 6, end, end, mass / 2);
    else for (const freedom of bends(section) ? [0] : [0, 1, 2]) addLinear(out, freedom, mass / 3, mass / 6);
    if (consistent && bends(section)) addCubic(out, CUBIC_MASS, mass, length);
    const toCentroid: Vector3 = [0, ...section.centroid];
    for (const end of [0, 1]) linkToGrid(out, SIZE, 6 * end, toCentroid);
    if (consistent) for (const freedom of section.releases) release(out, freedom);
    placement.matrixToGlobal(out, 2);
  },

  differential(element, motion, out) {
    const { section } = element;
    const length = formStiffness(element);
    formEndForces(motion);
    const tension = endForces[6] / length;
    out.fill(0);
    if (bends(section)) addCubic(out, CUBIC_SLOPES, tension, length);
    else for (const freedom of [1, 2]) addLinear(out, freedom, tension, -tension);
    if (section.area > 0) addOuter(out, SIZE, (tension * (section.izz + section.iyy)) / section.area, twist, twist);
    for (const end of [0, 1]) linkToGrid(out, SIZE, 6 * end, [0, ...section.centroid]);
    for (const freedom of section.releases) release(out, freedom);
    placement.matrixToGlobal(out, 2);
  },

  forces: [
    ...components("force", "axial", "shearY", "shearZ"),
    ...components("moment", "torque", "momentYA", "momentZA", "momentYB", "momentZB"),
  ],
  stresses: components("pressure", "axial", "max", "min", "torsion"),

  recovery(element) {
    const { section } = element;
    formStiffness(element);
    return (motion, forces, stresses) => {
      formEndForces(motion);
      const axial = endForces[6];
      const [y, z] = section.centroid;
      forces.set([
        ...endForces.subarray(6, 10),
        -endForces[4] - axial * z,
        -endForces[5] + axial * y,
        endForces[10] - axial * z,
        endForces[11] + axial * y,
      ]);
      const ranges = [4, 6].flatMap((first) => bendingRange(section, forces[first], forces[first + 1]));
      const mean = section.area > 0 ? axial / section.area : 0;
      const torsion = section.torsionConstant > 0 ? (endForces[9] * section.stressRadius) / section.torsionConstant : 0;
      stresses.set([mean, mean + Math.max(...ranges), mean + Math.min(...ranges), torsion]);
    };
  },
};
