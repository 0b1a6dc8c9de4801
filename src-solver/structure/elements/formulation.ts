import type { Shape } from "../../mesh/shapes.ts";
import type { Component } from "../../model/dataset.ts";
import type { Section, Structure } from "../structure.ts";

/** One element, as a formulation sees it. The object and its buffers are reused for the next. */
export interface Element<Kind extends Section = Section> {
  structure: Structure;
  shape: Shape;
  section: Kind;
  nodes: Int32Array;
  /** Three coordinates a node. */
  points: Float64Array;
}

/** Turns one set of nodal motions into forces and stresses. It is valid until the formulation is next called. */
export type Recovery = (motion: Float64Array, forces: Float64Array, stresses: Float64Array) => void;

/** Matrices and motions are in global axes, `freedoms` to a node. A matrix is written whole, by rows, over `out`. */
export interface Formulation<Kind extends Section> {
  freedoms: 3 | 6;
  stiffness(element: Element<Kind>, out: Float64Array): void;
  /** Before the mass factor. A lumped mass couples no two nodes. */
  mass(element: Element<Kind>, out: Float64Array): void;
  /** The stiffness that comes from the stress which `motion` causes. */
  differential(element: Element<Kind>, motion: Float64Array, out: Float64Array): void;
  forces: Component[];
  stresses: Component[];
  recovery(element: Element<Kind>): Recovery;
}

export const MAX_ELEMENT_SIZE = 24;

/** Adds the same value to the three translations of a pair of nodes. */
export function addIsotropic(
  matrix: Float64Array,
  size: number,
  freedoms: number,
  a: number,
  b: number,
  value: number,
): void {
  for (let i = 0; i < 3; i++) matrix[(freedoms * a + i) * size + freedoms * b + i] += value;
}

/** Adds the mass at one integration point: consistently, or lumped by row sums. */
export function addMassAtPoint(
  matrix: Float64Array,
  freedoms: number,
  shapeValues: Float64Array,
  mass: number,
  consistent: boolean,
): void {
  const count = shapeValues.length;
  for (let a = 0; a < count; a++) {
    if (!consistent) addIsotropic(matrix, freedoms * count, freedoms, a, a, mass * shapeValues[a]);
    else
      for (let b = 0; b < count; b++)
        addIsotropic(matrix, freedoms * count, freedoms, a, b, mass * shapeValues[a] * shapeValues[b]);
  }
}

export function vonMises(xx: number, yy: number, zz: number, xy: number, yz: number, zx: number): number {
  return Math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy * xy + yz * yz + zx * zx));
}
