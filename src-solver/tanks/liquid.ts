import type { Geometry } from "../mesh/mesh.ts";
import type { Part } from "../model/module.ts";
import type { Vector3 } from "../numerics/vector3.ts";
import type { GravityForm } from "./schema.ts";

/** A face of the liquid's boundary, anticlockwise from outside. */
export interface LiquidFace {
  cell: number;
  nodes: number[];
}

export interface SurfaceFace extends LiquidFace {
  gravity: number;
}

export interface WettedFace extends LiquidFace {
  /** The faces of the structure that cover it, by the structure's grids. */
  walls: { nodes: number[]; gravity: Vector3 | undefined; gravityForm: GravityForm }[];
}

/** The liquid's unknowns are a pressure at each grid that is not held at zero, and a height at each on a free surface. */
export interface Liquid extends Geometry {
  densities: Float64Array;
  /** For each cell, its place in LIQUID_ELEMENTS. */
  elements: Int32Array;
  pressureNodes: Int32Array;
  surfaceNodes: Int32Array;
  /** For each grid, the separate body of liquid that it is in. */
  bodyOf: Int32Array;
  /** For each body, whether it has no grid at zero pressure, and so must keep its volume. */
  confined: boolean[];
  boundary: Int32Array;
  surface: SurfaceFace[];
  wetted: WettedFace[];
  volumeStiffness: number;
}

export const LIQUID_PART: Part<Liquid> = {
  name: "liquid",
  ifUnused:
    "The sequence leaves the liquid out, so these are the results of the empty structure. Use wet-modes to include it.",
};

/** Circles of equally spaced grids round the axes of the tanks of revolution, each starting on +x. */
export interface Rings {
  wall: number[][];
  /** By place among the surface's unknowns. */
  surface: number[][];
}

export const RINGS_PART: Part<Rings> = { name: "rings" };
