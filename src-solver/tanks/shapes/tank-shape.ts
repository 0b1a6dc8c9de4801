import type { MeshBuilder } from "../../mesh/builder.ts";

export interface WallMesh {
  /** Shells with their normals outward. A patch without a thickness has the wall's. */
  patches: { cells: number[]; thickness?: number }[];
  /** The grids of the places where it can be clamped. A shape need not have them all. */
  places: Record<"floor" | "base" | "girth" | "rim", number[]>;
  floorCells: number[];
}

export interface LiquidMesh {
  cells: number[];
  surfaceFaces: number[];
}

/** A tank's geometry, in its own coordinates. The wall's mesh does not depend on the level, nor need the two match. */
export interface TankShape {
  bottom: number;
  /** The highest level that it can hold. */
  brim: number;
  volumeBelow(level: number): number;
  addWall(builder: MeshBuilder): WallMesh;
  /** The mesh has exactly the volume below the level. */
  addLiquid(builder: MeshBuilder, level: number): LiquidMesh;
}

/** By default no wall gets many more elements than this. */
export const DEFAULT_WALL_ELEMENTS = 4000;
