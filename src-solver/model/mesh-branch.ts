import type { MeshBuilder } from "../mesh/builder.ts";
import { addLattice, pointCount, stepsOf } from "../mesh/generators/lattice.ts";
import { addMerged } from "../mesh/generators/node-merger.ts";
import { extentOf, MAX_MESH_ITEMS } from "../mesh/mesh.ts";
import { shapeNamed } from "../mesh/shapes.ts";
import type { Vector3 } from "../numerics/vector3.ts";
import type { CoreTree } from "./core-schema.ts";
import { type Diagnostics, InputError } from "./diagnostics.ts";
import { evaluateText, type Scope, scopeWith } from "./formula/evaluate.ts";
import { listOf, plain } from "./formula/functions.ts";
import { describeDimension, dimensionOf, NO_DIMENSION, sameDimension } from "./units.ts";
import { quoted } from "./wording.ts";

type MeshBranch = CoreTree["mesh"];

const MERGE_TOLERANCE = 1e-9;
const MAX_GENERATED = MAX_MESH_ITEMS / 4;

export function requireMeshSize(items: number): void {
  if (!(items <= MAX_GENERATED)) {
    throw new InputError(
      `The mesh would have about ${items.toPrecision(3)} grids or elements; the limit is ${MAX_GENERATED}. Use larger elements.`,
    );
  }
}

function addListed({ grids, elements }: MeshBranch, builder: MeshBuilder, diagnostics: Diagnostics): void {
  const existing = builder.build();
  const nodeOf = new Map(Array.from(existing.nodeIds, (id, node) => [id, node]));
  for (const [index, [id, ...point]] of grids.entries()) {
    if (nodeOf.has(id))
      diagnostics.error(`Grid ${id} is defined twice. Give one of them another id.`, {
        path: ["mesh", "grids", index],
      });
    else nodeOf.set(id, builder.addNode(point, id));
  }
  const cellIds = new Set(existing.cellIds);
  for (const [block, { name, shape: shapeName, list }] of elements.entries()) {
    const shape = shapeNamed(shapeName);
    const add = ([id, ...corners]: number[]): number => {
      if (corners.length !== shape.nodeCount)
        throw new InputError(
          `A ${shapeName} is an id and ${shape.nodeCount} grids. Element ${id} has ${corners.length}.`,
        );
      if (cellIds.has(id)) throw new InputError(`Element ${id} is defined twice. Give one of them another id.`);
      cellIds.add(id);
      const missing = corners.find((corner) => !nodeOf.has(corner));
      if (missing)
        throw new InputError(
          `Element ${id} refers to grid ${missing}, which is not defined. Add the grid, or correct the id.`,
        );
      return builder.addCell(
        shape,
        corners.map((corner) => nodeOf.get(corner) as number),
        id,
      );
    };
    const cells = list.flatMap(
      (row, index) => diagnostics.attempt(() => add(row), { path: ["mesh", "elements", block, "list", index] }) ?? [],
    );
    builder.addGroup(name, { cells });
  }
}

function patchPoints(patch: MeshBranch["patches"][number], scope: Scope): Vector3[] {
  const { divisions } = patch;
  const blank = new Float64Array(pointCount(divisions));
  const along = divisions.map(
    (cells, axis) => ["uvw"[axis], plain(blank.map((_, point) => stepsOf(divisions, point)[axis] / cells))] as const,
  );
  const inner = scopeWith(scope, new Map(along));
  const [x, y, z] = [patch.x, patch.y, patch.z].map((formula) => {
    const value = evaluateText(formula, inner);
    if (![NO_DIMENSION, dimensionOf("length")].some((allowed) => sameDimension(allowed, value.dimension))) {
      throw new InputError(`${quoted(formula)} is in ${describeDimension(value.dimension)}. Make it a length.`);
    }
    return listOf(value);
  });
  return Array.from(blank.keys(), (point) => [x[point % x.length], y[point % y.length], z[point % z.length]]);
}

function addPatch(patch: MeshBranch["patches"][number], builder: MeshBuilder, scope: Scope): void {
  const { name, divisions, triangles, join } = patch;
  requireMeshSize(builder.nodeCount + pointCount(divisions));
  if (triangles && divisions.length !== 2)
    throw new InputError("Only a surface can be cut into triangles. Give two divisions, or drop `triangles`.");
  const points = patchPoints(patch, scope);
  const onBoundary = (point: number): boolean =>
    divisions.length < 3 || divisions.some((cells, axis) => stepsOf(divisions, point)[axis] % cells === 0);
  const nodes = addMerged(
    builder,
    points,
    MERGE_TOLERANCE * extentOf(points.flat()),
    (point) => join && onBoundary(point),
  );
  const { cells, sides } = addLattice(builder, divisions, nodes, triangles);
  builder.addGroup(name, { cells });
  for (const [side, members] of sides.entries()) builder.addGroup(`${name}.${"uvw"[side >> 1]}${side & 1}`, members);
}

/** Adds what the tree's `mesh` branch describes. */
export function addMeshBranch(branch: MeshBranch, builder: MeshBuilder, scope: Scope, diagnostics: Diagnostics): void {
  if (branch.grids.length + branch.elements.length > 0) addListed(branch, builder, diagnostics);
  for (const [index, patch] of branch.patches.entries()) {
    diagnostics.attempt(() => addPatch(patch, builder, scope), { path: ["mesh", "patches", index] });
  }
}
