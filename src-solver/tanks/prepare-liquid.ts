import { cellOfFace, extractGeometry, faceCode, type Geometry, pointsOf, shapeOfCell } from "../mesh/mesh.ts";
import { areaVector, boundaryFaces, outwardFace } from "../mesh/topology.ts";
import { InputError } from "../model/diagnostics.ts";
import type { Preparation } from "../model/discipline.ts";
import type { Model } from "../model/model.ts";
import { nameIds, rounded } from "../model/wording.ts";
import { indicesWhere, listAt, placesIn, sharedFloatsFrom, sharedIntsFrom } from "../numerics/arrays.ts";
import { DisjointSets } from "../numerics/disjoint-sets.ts";
import { dot, norm, unit } from "../numerics/vector3.ts";
import { FINDER_PART } from "../structure/discipline.ts";
import { claimCells } from "../structure/sections.ts";
import { STRUCTURE_PART } from "../structure/structure.ts";
import type { Liquid, SurfaceFace } from "./liquid.ts";
import { prepareWalls } from "./prepare-walls.ts";
import { LIQUID_ELEMENTS, type TanksTree } from "./schema.ts";

type LiquidModel = Model<TanksTree>;

const DEGREE = Math.PI / 180;
const [NOTICEABLE_TILT, IMPOSSIBLE_TILT] = [1 * DEGREE, 60 * DEGREE];

function freeSurface(
  model: LiquidModel,
  liquid: Geometry,
  placeOfCell: Int32Array,
  boundary: ReadonlySet<number>,
): Map<number, SurfaceFace> {
  const surface = new Map<number, SurfaceFace>();
  const entries = model.tree.liquid.freeSurfaces;
  const done = model.each(entries, ["liquid", "freeSurfaces"], ({ on, face, gravity }, path) => {
    if (norm(gravity) === 0)
      throw new InputError("A free surface needs gravity. For one without weight, set its pressure to zero instead.");
    const chosen = face === undefined ? model.faces(on) : model.cells(on).map((cell) => faceCode(cell, face - 1));
    let steepest = 0;
    for (const code of model.atLeastOne(
      chosen.filter((found) => placeOfCell[cellOfFace(found)] >= 0),
      on,
      "faces of a liquid",
    )) {
      const cell = placeOfCell[cellOfFace(code)];
      const own = faceCode(cell, code & 7);
      const which = `Face ${(code & 7) + 1} of element ${liquid.cellIds[cell]}`;
      if ((code & 7) >= shapeOfCell(liquid, cell).faces.length)
        throw new InputError(`${which} does not exist. Use a lower face number.`);
      if (!boundary.has(own))
        throw new InputError(`${which} is inside the liquid, so it cannot be a free surface. Check the face number.`);
      if (surface.has(own)) throw new InputError(`${which} is made a free surface twice. Remove one of the entries.`);
      const nodes = outwardFace(liquid, own);
      const tilt = Math.acos(Math.max(-1, Math.min(1, -dot(unit(areaVector(pointsOf(liquid, nodes))), unit(gravity)))));
      if (tilt > IMPOSSIBLE_TILT)
        throw new InputError(
          `${which} does not face up, so it cannot be a free surface. Check the face number and the direction of gravity.`,
        );
      steepest = Math.max(steepest, tilt);
      surface.set(own, { cell, nodes, gravity: norm(gravity) });
    }
    if (steepest > NOTICEABLE_TILT) {
      model.diagnostics.warning(
        `The free surface is tilted by ${rounded(steepest / DEGREE, 2)}° from level, as no liquid at rest can be. Check the direction of gravity.`,
        { path },
      );
    }
  });
  if (done.length < entries.length) model.whole = false;
  return surface;
}

/** Numbers the separate bodies of liquid in the order of their first grids. */
function separateBodies({ nodeIds, cells: { starts, items } }: Geometry): Int32Array {
  const sets = new DisjointSets(nodeIds.length);
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    for (let p = starts[cell] + 1; p < starts[cell + 1]; p++) sets.join(items[starts[cell]], items[p]);
  }
  const bodyOf = new Int32Array(nodeIds.length);
  for (let node = 0, count = 0; node < bodyOf.length; node++)
    bodyOf[node] = sets.find(node) === node ? count++ : bodyOf[sets.find(node)];
  return bodyOf;
}

function reportBodies({ diagnostics }: Model, liquid: Liquid, hasStructure: boolean): void {
  const bodyOfCell = (cell: number): number => liquid.bodyOf[liquid.cells.items[liquid.cells.starts[cell]]];
  const [open, walled] = [liquid.surface, liquid.wetted].map(
    (faces) => new Set(faces.map(({ cell }) => bodyOfCell(cell))),
  );
  for (const [body, cells] of Map.groupBy(liquid.cellIds.keys(), bodyOfCell)) {
    const which = `The liquid of ${nameIds(
      "element",
      cells.map((cell) => liquid.cellIds[cell]),
    )}`;
    const subject = { cell: liquid.cellIds[cells[0]], path: ["liquid"] };
    if (!walled.has(body) && (hasStructure || !open.has(body))) {
      const effect = open.has(body)
        ? "so it sloshes in a rigid tank and adds no mass to the structure"
        : "and has no free surface, so it has no effect";
      diagnostics.warning(
        `${which} wets no wall, ${effect}. Name the walls that it wets (CFLSTR), or its free surface (CFFREE).`,
        subject,
      );
    } else if (!open.has(body) && liquid.confined[body])
      diagnostics.note(`${which} has no free surface, so it fills a sealed tank.`, subject);
    if (cells.some((cell) => liquid.densities[cell] !== liquid.densities[cells[0]])) {
      diagnostics.warning(
        `${which} has more than one density. Their inertia is right, but waves on the interface between them are left out.`,
        subject,
      );
    }
  }
}

export function prepareLiquid(
  model: LiquidModel,
  preparation: Preparation,
): { liquid: Liquid; placeOfNode: Int32Array } {
  const { mesh } = model;
  const { regions, zeroPressure, volumeStiffness = Infinity } = model.tree.liquid;
  const regionOf = new Int32Array(mesh.cellIds.length).fill(-1);
  const used = new Uint8Array(mesh.nodeIds.length);
  const claimed = model.each(regions, ["liquid", "regions"], ({ on }, path) => {
    for (const cell of claimCells(model, preparation, on, 3)) {
      if (preparation.unusable.has(cell)) continue;
      regionOf[cell] = path[2] as number;
      for (const node of listAt(mesh.cells, cell)) used[node] = 1;
    }
  });
  if (claimed.length < regions.length || preparation.unusable.size > 0) model.whole = false;
  const cells = indicesWhere(regionOf.length, (cell) => regionOf[cell] >= 0);
  const nodes = indicesWhere(used.length, (node) => used[node] === 1);
  const [placeOfCell, placeOfNode] = [placesIn(cells, regionOf.length), placesIn(nodes, used.length)];
  const geometry = extractGeometry(mesh, cells, nodes, placeOfNode);

  const boundary = boundaryFaces(geometry);
  const surface = freeSurface(model, geometry, placeOfCell, new Set(boundary));
  const inLiquid = (on: (string | number)[]): number[] =>
    model
      .nodes(on)
      .map((node) => placeOfNode[node])
      .filter((node) => node >= 0);
  const grounded = new Set(
    model
      .each(zeroPressure, ["liquid", "zeroPressure"], ({ on }) =>
        model.atLeastOne(inLiquid(on), on, "grids of a liquid"),
      )
      .flat(),
  );
  const onSurface = new Set(Array.from(surface.values()).flatMap((face) => face.nodes));
  const bodyOf = separateBodies(geometry);
  const confined = Array.from(new Set(bodyOf), () => true);
  for (const node of grounded) confined[bodyOf[node]] = false;

  const structure = preparation.get(STRUCTURE_PART);
  const faces = new Set(boundary.filter((face) => !surface.has(face)));
  const liquid: Liquid = {
    ...geometry,
    densities: sharedFloatsFrom(Array.from(cells, (cell) => regions[regionOf[cell]].density)),
    elements: sharedIntsFrom(cells.map((cell) => LIQUID_ELEMENTS.indexOf(regions[regionOf[cell]].element))),
    pressureNodes: indicesWhere(nodes.length, (node) => !grounded.has(node)),
    surfaceNodes: indicesWhere(nodes.length, (node) => onSurface.has(node) && !grounded.has(node)),
    bodyOf,
    confined,
    boundary: Int32Array.from(boundary),
    surface: Array.from(surface.values()),
    wetted: prepareWalls({
      model,
      structure,
      finder: preparation.get(FINDER_PART),
      liquid: geometry,
      placeOfCell,
      faces,
    }),
    volumeStiffness,
  };
  if (model.whole && model.diagnostics.errorCount === 0) reportBodies(model, liquid, structure.cellIds.length > 0);
  return { liquid, placeOfNode };
}
