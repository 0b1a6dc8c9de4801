import { cellOfFace, faceCode, type Geometry, pointsOf, shapeOfCell } from "../mesh/mesh.ts";
import { areaVector, outwardFace } from "../mesh/topology.ts";
import { InputError, type TreePath } from "../model/diagnostics.ts";
import type { Model } from "../model/model.ts";
import { capitalised, nameIds, quoted } from "../model/wording.ts";
import { sum } from "../numerics/arrays.ts";
import { norm, type Vector3 } from "../numerics/vector3.ts";
import type { GridFinder } from "../structure/grid-finder.ts";
import { loadedFaces } from "../structure/prepare-loads.ts";
import type { Structure } from "../structure/structure.ts";
import type { WettedFace } from "./liquid.ts";
import type { TanksTree } from "./schema.ts";
import { type Contact, nearestLayer, WallMatcher } from "./wetting.ts";

export interface WallSetting {
  model: Model<TanksTree>;
  structure: Structure;
  finder: GridFinder;
  liquid: Geometry;
  /** For each cell of the whole mesh, its place in the liquid, or -1. */
  placeOfCell: Int32Array;
  /** The faces of the liquid that a wall may touch. */
  faces: ReadonlySet<number>;
}

type WallContact = Contact & WettedFace["walls"][number];

/** A face that walls cover to within this share counts as wholly covered. */
export const COVERAGE_TOLERANCE = 0.1;

/** Half the thickness, and the offset, of the thickest shell among these. */
function standoffOf({ model, structure, finder }: WallSetting, member: string | number): number {
  let standoff = 0;
  for (const cell of model.cells([member])) {
    const section = structure.sections[structure.sectionOf[finder.placeOfCell[cell]]];
    if (section?.kind !== "shell") continue;
    standoff = Math.max(standoff, section.thickness / 2 + Math.abs(section.offset));
    if (section.inertia === 0 && !("prestress" in model.tree && model.tree.prestress)) {
      const message =
        "A wetted wall is a membrane without prestress, so nothing resists the liquid where it is flat. Give it bending stiffness, or a prestress.";
      model.diagnostics.warning(message, { path: ["liquid", "walls"] });
    }
  }
  return standoff;
}

function facesOfCells({ model, liquid, placeOfCell, faces }: WallSetting, selection: (string | number)[]): number[] {
  const cells = model.atLeastOne(
    model
      .cells(selection)
      .map((cell) => placeOfCell[cell])
      .filter((cell) => cell >= 0),
    selection,
    "liquid",
  );
  return cells
    .flatMap((cell) => Array.from(shapeOfCell(liquid, cell).faces.keys(), (face) => faceCode(cell, face)))
    .filter((face) => faces.has(face));
}

function findContacts(setting: WallSetting, cornersOf: (face: number) => Vector3[]): WallContact[] {
  const { model, structure, finder, faces } = setting;
  const contacts: WallContact[] = [];
  const wet = new Set<string | number>();
  const firstListed = new Map<string | number, TreePath>();
  let ofWholeLiquid: WallMatcher | undefined;
  model.each(model.tree.liquid.walls, ["liquid", "walls"], ({ on, liquid, gravity, gravityForm }, path) => {
    if (gravity && norm(gravity) === 0)
      throw new InputError("The gravity of the wall is zero. Give it a direction and size, or remove it.");
    if (!liquid) ofWholeLiquid ??= new WallMatcher(Array.from(faces), cornersOf);
    const matcher = liquid ? new WallMatcher(facesOfCells(setting, liquid), cornersOf) : (ofWholeLiquid as WallMatcher);
    for (const member of on) {
      const standoff = standoffOf(setting, member);
      for (const nodes of loadedFaces(finder, [member])) {
        for (const contact of matcher.contactsOf(pointsOf(structure, nodes), standoff)) {
          contacts.push({ ...contact, nodes, gravity, gravityForm });
          wet.add(member);
        }
      }
      if (!firstListed.has(member)) firstListed.set(member, path);
    }
  });
  for (const [member, path] of model.whole ? firstListed : []) {
    if (wet.has(member)) continue;
    model.diagnostics.error(
      `The wall ${typeof member === "number" ? `element ${member}` : quoted(member)} wets nothing: no face of its liquid lies within 30° of it ` +
        "and a fifth of its element size. Move the liquid against it, or take it off the list of wetted walls.",
      { path },
    );
  }
  return contacts;
}

export function prepareWalls(setting: WallSetting): WettedFace[] {
  const { model, liquid } = setting;
  const known = new Map<number, Vector3[]>();
  const cornersOf = (face: number): Vector3[] => {
    const corners = known.get(face) ?? pointsOf(liquid, outwardFace(liquid, face));
    known.set(face, corners);
    return corners;
  };
  const partlyCovered: number[] = [];
  const wetted = Array.from(
    Map.groupBy(findContacts(setting, cornersOf), ({ face }) => face),
    ([face, contacts]) => {
      const layer = nearestLayer(contacts);
      const covered = sum(layer.map(({ area }) => area)) / norm(areaVector(cornersOf(face)));
      if (Math.abs(covered - 1) > COVERAGE_TOLERANCE) partlyCovered.push(liquid.cellIds[cellOfFace(face)]);
      return {
        cell: cellOfFace(face),
        nodes: outwardFace(liquid, face),
        walls: layer.map(({ nodes, gravity, gravityForm }) => ({ nodes, gravity, gravityForm })),
      };
    },
  );
  if (partlyCovered.length > 0) {
    model.diagnostics.warning(
      `${capitalised(nameIds("element", partlyCovered))} of the liquid: the listed walls cover a face only in part, or twice over. ` +
        "What is not covered is rigid. List every wall element that the liquid touches, and check for overlapping ones.",
      { cell: partlyCovered[0], path: ["liquid", "walls"] },
    );
  }
  return wetted;
}
