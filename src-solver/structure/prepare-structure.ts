import { axesAt } from "../mesh/coordinate-systems.ts";
import { extractGeometry, type Geometry, gatherPoints, shapeOfCell } from "../mesh/mesh.ts";
import { InputError } from "../model/diagnostics.ts";
import type { Preparation } from "../model/discipline.ts";
import type { Model } from "../model/model.ts";
import {
  indicesWhere,
  listAt,
  placesIn,
  sharedFloats,
  sharedFloatsFrom,
  sharedInts,
  sharedIntsFrom,
} from "../numerics/arrays.ts";
import { turnFreedoms } from "../numerics/dense/small.ts";
import { symmetricEigen } from "../numerics/dense/symmetric-eigen.ts";
import { dot, pointAt, toGlobal, type Vector3 } from "../numerics/vector3.ts";
import { beamAxes } from "./elements/beam.ts";
import { shellAxes } from "./elements/facet.ts";
import { DIRECTIONS, freedomOf } from "./freedoms.ts";
import { GridFinder } from "./grid-finder.ts";
import { resolveMaterials } from "./materials.ts";
import type { StructureTree } from "./schema.ts";
import { type Assignment, assignSections } from "./sections.ts";
import type { Grids, PointMass, ScalarElement, Structure } from "./structure.ts";

type StructureModel = Model<StructureTree>;
type Branch = StructureTree["structure"];

/** The structure has every grid but those that only other disciplines' elements use. */
function structuralNodes({ mesh }: Model, sectionOf: Int32Array): Int32Array {
  const [UNUSED, FOREIGN, OWN] = [0, 1, 2];
  const { starts, items } = mesh.cells;
  const uses = new Uint8Array(mesh.nodeIds.length).fill(UNUSED);
  for (let cell = 0; cell < sectionOf.length; cell++) {
    for (let p = starts[cell]; p < starts[cell + 1]; p++)
      uses[items[p]] = Math.max(uses[items[p]], sectionOf[cell] >= 0 ? OWN : FOREIGN);
  }
  return indicesWhere(uses.length, (node) => uses[node] !== FOREIGN);
}

function gridFrames(
  model: StructureModel,
  finder: GridFinder,
  { nodeIds, coordinates }: Geometry,
): Pick<Grids, "frameOf" | "frames"> {
  const frameOf = sharedInts(nodeIds.length).fill(-1);
  const frames: number[] = [];
  model.each(model.tree.structure.gridAxes, ["structure", "gridAxes"], ({ on, system: name }) => {
    const system = model.system(name);
    for (const node of finder.grids(on)) {
      if (frameOf[node] >= 0)
        throw new InputError(`Grid ${nodeIds[node]} is given axes twice. Take it out of one of the groups.`);
      frameOf[node] = frames.length / 9;
      frames.push(...axesAt(system, pointAt(coordinates, node)).flat());
    }
  });
  return { frameOf, frames: sharedFloatsFrom(frames) };
}

/** At each grid, how far the shells there turn from the first of them. */
function measureKinks(geometry: Geometry): Float64Array {
  const kinks = sharedFloats(geometry.nodeIds.length);
  const firstNormals = new Array<Vector3 | undefined>(kinks.length);
  const points = new Float64Array(12);
  for (let cell = 0; cell < geometry.cellIds.length; cell++) {
    const shape = shapeOfCell(geometry, cell);
    if (shape.dimension !== 2) continue;
    const normal = shellAxes(gatherPoints(geometry, cell, points), shape.nodeCount)[2];
    for (const node of listAt(geometry.cells, cell)) {
      const first = firstNormals[node] ?? normal;
      firstNormals[node] = first;
      kinks[node] = Math.max(kinks[node], 1 - dot(first, normal) ** 2);
    }
  }
  return kinks;
}

/** Faults in the supports are reported with the constraints. */
function heldRotations(model: StructureModel, finder: GridFinder, count: number): Int32Array {
  const held = sharedInts(count);
  model.each(model.tree.supports, ["supports"], ({ on, fix }) => {
    const bits = fix.reduce((mask, direction) => mask | ((1 << DIRECTIONS.indexOf(direction)) >> 3), 0);
    if (bits !== 0) for (const node of finder.grids(on)) held[node] |= bits;
  });
  return held;
}

function pointMasses(model: StructureModel, finder: GridFinder, { coordinates }: Geometry): PointMass[] {
  const masses = model.each(
    model.tree.structure.masses,
    ["structure", "masses"],
    ({ on, mass, inertia, products, offset, system }) => {
      const [xy, xz, yz] = products;
      const tensor = Float64Array.of(inertia[0], -xy, -xz, -xy, inertia[1], -yz, -xz, -yz, inertia[2]);
      const principal = symmetricEigen(3, (i, j) => tensor[3 * i + j]).values;
      if (mass < 0 || principal[0] < -1e-6 * principal[2])
        throw new InputError(
          "The mass, or a principal moment of its inertia, is negative. Correct the values and their signs.",
        );
      return finder.grids(on).map((node): PointMass => {
        const axes = axesAt(model.system(system), pointAt(coordinates, node));
        const turned = tensor.slice();
        turnFreedoms(
          turned,
          3,
          0,
          [0, 1, 2].flatMap((i) => axes.map((axis) => axis[i])),
        );
        return { node, mass, inertia: Array.from(turned), offset: toGlobal(axes, offset) };
      });
    },
  );
  return masses.flat();
}

function scalarElements(model: StructureModel, finder: GridFinder, kind: "springs" | "scalarMasses"): ScalarElement[] {
  const entries: Branch[typeof kind][number][] = model.tree.structure[kind];
  let nextId = entries.reduce((highest, { id = 0 }) => Math.max(highest, id), 0) + 1;
  const elements = model.each(entries, ["structure", kind], (entry) => {
    const other = entry.to ? freedomOf(finder.oneGrid(entry.to), entry.toDirection ?? entry.direction) : -1;
    if (!entry.to && entry.toDirection)
      throw new InputError("`toDirection` needs a grid to go to. Add `to`, or remove it.");
    if ("mass" in entry && entry.mass < 0) throw new InputError("The mass is negative. Correct its sign.");
    return (entry.id === undefined ? finder.grids(entry.on) : [finder.oneGrid(entry.on)]).map((node): ScalarElement => {
      const own = freedomOf(node, entry.direction);
      if (own === other)
        throw new InputError("Both ends are the same freedom, so this would do nothing. Change one end.");
      const [value, stressFactor] = "mass" in entry ? [entry.mass, 0] : [entry.stiffness, entry.stressFactor];
      return { id: entry.id ?? nextId++, freedoms: [own, other], value, stressFactor };
    });
  });
  return elements.flat();
}

function checkElements(
  { mesh, diagnostics }: Model,
  { sections, sectionOf, paths }: Assignment,
  cells: Int32Array,
): void {
  const points = new Float64Array(6);
  for (const cell of cells) {
    const section = sections[sectionOf[cell]];
    if (section.kind !== "beam" || beamAxes(gatherPoints(mesh, cell, points), section)) continue;
    const message = `Beam ${mesh.cellIds[cell]} has no length between its offsets, or its orientation lies along it. Give a direction across the beam.`;
    diagnostics.error(message, { cell: mesh.cellIds[cell], path: paths[sectionOf[cell]] });
  }
  const stiff = cells.find((cell) => /tetra4|wedge6|pyramid5/.test(shapeOfCell(mesh, cell).name));
  if (stiff !== undefined) {
    const message =
      "Linear tetrahedra and wedges are too stiff in bending unless the mesh is very fine. Check the result on a finer mesh.";
    diagnostics.note(message, { cell: mesh.cellIds[stiff], path: paths[sectionOf[stiff]] });
  }
}

export function prepareStructure(
  model: StructureModel,
  preparation: Preparation,
): { structure: Structure; finder: GridFinder } {
  const { mesh, tree } = model;
  const { massFactor, massMatrix, drillingFactor, scalarPoints } = tree.structure;
  const assignment = assignSections(model, preparation, resolveMaterials(model, massFactor));
  const nodes = structuralNodes(model, assignment.sectionOf);
  const cells = indicesWhere(
    mesh.cellIds.length,
    (cell) => assignment.sectionOf[cell] >= 0 && !preparation.unusable.has(cell),
  );
  const finder = new GridFinder(model, placesIn(nodes, mesh.nodeIds.length), placesIn(cells, mesh.cellIds.length));
  const geometry = extractGeometry(mesh, cells, nodes, finder.placeOfNode);
  checkElements(model, assignment, cells);

  const abstract = model.each(scalarPoints, ["structure", "scalarPoints"], (member) => finder.grids([member]));
  const structure: Structure = {
    ...geometry,
    ...gridFrames(model, finder, geometry),
    scalarPoints: sharedIntsFrom(abstract.flat()),
    sections: assignment.sections,
    sectionOf: sharedIntsFrom(cells.map((cell) => assignment.sectionOf[cell])),
    kinks: measureKinks(geometry),
    heldRotations: heldRotations(model, finder, nodes.length),
    pointMasses: pointMasses(model, finder, geometry),
    springs: scalarElements(model, finder, "springs"),
    scalarMasses: scalarElements(model, finder, "scalarMasses"),
    consistentMass: massMatrix === "consistent",
    massFactor,
    drillingFactor,
  };
  return { structure, finder };
}
