import type { Geometry } from "../mesh/mesh.ts";
import type { Point2 } from "../mesh/polygons.ts";
import type { Part } from "../model/module.ts";
import { type Axes, GLOBAL_AXES, pointAt, type Vector3 } from "../numerics/vector3.ts";
import type { SectionProperties } from "./section-shapes.ts";

/** An isotropic law in plane stress: the direct, the coupling and the shear modulus. */
export type PlaneModuli = [number, number, number];

export interface ShellSection {
  kind: "shell";
  thickness: number;
  /** The second moment of area per width. */
  inertia: number;
  membrane: PlaneModuli;
  bending: PlaneModuli;
  /** One over the transverse shear stiffness. */
  shearCompliance: number;
  massPerArea: number;
  offset: number;
  fibres: Point2;
}

/** A rod is a beam that has no bending stiffness. */
export interface BeamSection extends SectionProperties {
  kind: "beam";
  youngsModulus: number;
  shearModulus: number;
  massPerLength: number;
  twistInertia: number;
  /** Gives the stress in torsion from the torque. */
  stressRadius: number;
  orientation: Vector3 | undefined;
  offsets: [Vector3, Vector3];
  /** Among the twelve freedoms of the element, in its own axes. */
  releases: number[];
}

export interface SolidSection {
  kind: "solid";
  lame: number;
  shearModulus: number;
  density: number;
  incompatibleModes: boolean;
}

export type Section = ShellSection | BeamSection | SolidSection;

export interface PointMass {
  node: number;
  mass: number;
  /** The tensor about its centre, row by row, and the way there, both in global axes. */
  inertia: number[];
  offset: Vector3;
}

/** A spring or mass between two freedoms; the second is -1 for the ground. */
export interface ScalarElement {
  id: number;
  freedoms: [number, number];
  value: number;
  stressFactor: number;
}

/** The grids of the structure, and the axes of their freedoms. */
export interface Grids extends Pick<Geometry, "nodeIds" | "coordinates"> {
  /** For each grid, its place in `frames`, or -1 if it has the global axes. */
  frameOf: Int32Array;
  /** Nine numbers a frame: its axes, one after the other. */
  frames: Float64Array;
  scalarPoints: Int32Array;
}

export interface Structure extends Geometry, Grids {
  sectionOf: Int32Array;
  sections: Section[];
  /** For each grid, the squared sine of the largest angle between the shells that meet there. */
  kinks: Float64Array;
  /** For each grid, a bit for each rotation that some support fixes. */
  heldRotations: Int32Array;
  pointMasses: PointMass[];
  springs: ScalarElement[];
  scalarMasses: ScalarElement[];
  consistentMass: boolean;
  massFactor: number;
  drillingFactor: number;
}

export const STRUCTURE_PART: Part<Structure> = { name: "structure" };

export function frameAt({ frameOf, frames }: Grids, node: number): Float64Array | undefined {
  return frameOf[node] < 0 ? undefined : frames.subarray(9 * frameOf[node], 9 * frameOf[node] + 9);
}

export function axesOfGrid(grids: Grids, node: number): Axes {
  const frame = frameAt(grids, node);
  return frame ? [pointAt(frame, 0), pointAt(frame, 1), pointAt(frame, 2)] : GLOBAL_AXES;
}
