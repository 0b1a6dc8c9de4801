import { shapeOfCell } from "../mesh/mesh.ts";
import { InputError, type TreePath } from "../model/diagnostics.ts";
import type { Preparation } from "../model/discipline.ts";
import type { Selection } from "../model/fields.ts";
import type { Model } from "../model/model.ts";
import { DIRECTIONS } from "./freedoms.ts";
import type { Material } from "./materials.ts";
import type { StructureTree } from "./schema.ts";
import { sectionProperties } from "./section-shapes.ts";
import type { BeamSection, PlaneModuli, Section, ShellSection, SolidSection } from "./structure.ts";

type Entry<Kind extends "shells" | "beams" | "rods" | "solids"> = StructureTree["structure"][Kind][number];
type FindMaterial = (name: string) => Material;

function planeModuli({ youngsModulus, poissonsRatio, shearModulus }: Material): PlaneModuli {
  const direct = youngsModulus / (1 - poissonsRatio ** 2);
  return [direct, poissonsRatio * direct, shearModulus];
}

function shellSection(entry: Entry<"shells">, find: FindMaterial): ShellSection {
  const { thickness, bendingFactor, shearFactor, offset } = entry;
  if (!entry.membrane && bendingFactor === 0)
    throw new InputError("The shell has neither membrane nor bending stiffness. Give it one of them.");
  if (bendingFactor === 0 && offset !== 0)
    throw new InputError("A membrane cannot be offset from its grids. Give it bending stiffness, or move the grids.");
  const material = find(entry.material);
  const bending = find(entry.bendingMaterial ?? entry.material);
  const shearStiffness =
    shearFactor * thickness * find(entry.shearMaterial ?? entry.bendingMaterial ?? entry.material).shearModulus;
  return {
    kind: "shell",
    thickness,
    inertia: (bendingFactor * thickness ** 3) / 12,
    membrane: entry.membrane ? planeModuli(material) : [0, 0, 0],
    bending: bendingFactor > 0 ? planeModuli(bending) : [0, 0, 0],
    shearCompliance: shearStiffness > 0 ? 1 / shearStiffness : 0,
    massPerArea: notNegative(material.density * thickness + entry.addedMass),
    offset,
    fibres: entry.fibres ?? [-thickness / 2, thickness / 2],
  };
}

function notNegative(mass: number): number {
  if (mass < 0)
    throw new InputError("The non-structural mass makes the whole mass negative. Correct its sign or size.");
  return mass;
}

function beamSection(entry: Entry<"beams">, find: FindMaterial): BeamSection {
  const { youngsModulus, shearModulus, density } = find(entry.material);
  const properties = sectionProperties(entry.section);
  if (entry.axis === "centroid" && entry.section.shape === "general" && entry.section.centroid.some(Boolean)) {
    throw new InputError(
      "The section's centroid is off its shear centre, which has no effect here. Set `axis: shearCentre`.",
    );
  }
  return {
    kind: "beam",
    ...properties,
    centroid: entry.axis === "centroid" ? [0, 0] : properties.centroid,
    youngsModulus,
    shearModulus,
    massPerLength: notNegative(density * properties.area + entry.addedMass),
    twistInertia: (entry.twistInertia ? density * (properties.izz + properties.iyy) : 0) + entry.addedTwistInertia,
    stressRadius: properties.radius,
    orientation: entry.orientation,
    offsets: [entry.offsetA, entry.offsetB],
    releases: [entry.releaseA, entry.releaseB].flatMap((released, end) =>
      [...new Set(released)].map((name) => 6 * end + DIRECTIONS.indexOf(name)),
    ),
  };
}

function rodSection(
  { on, material, area, torsionConstant, stressRadius, addedMass }: Entry<"rods">,
  find: FindMaterial,
): BeamSection {
  const beam: Entry<"beams"> = {
    on,
    material,
    addedMass,
    section: {
      shape: "general",
      area,
      torsionConstant,
      izz: 0,
      iyy: 0,
      iyz: 0,
      shearFactors: [0, 0],
      centroid: [0, 0],
      stressPoints: [],
    },
    axis: "centroid",
    offsetA: [0, 0, 0],
    offsetB: [0, 0, 0],
    releaseA: [],
    releaseB: [],
    twistInertia: false,
    addedTwistInertia: 0,
  };
  return { ...beamSection(beam, find), stressRadius };
}

function solidSection({ material, incompatibleModes }: Entry<"solids">, find: FindMaterial): SolidSection {
  const { youngsModulus, poissonsRatio, density } = find(material);
  if (poissonsRatio > 0.49999 || youngsModulus === 0)
    throw new InputError("A solid needs a Young's modulus, and a Poisson's ratio below 0.5. Correct its material.");
  const shearModulus = youngsModulus / (2 + 2 * poissonsRatio);
  return {
    kind: "solid",
    lame: (2 * shearModulus * poissonsRatio) / (1 - 2 * poissonsRatio),
    shearModulus,
    density,
    incompatibleModes,
  };
}

export interface Assignment {
  sections: Section[];
  paths: TreePath[];
  /** For each cell of the whole mesh, its section, or -1. */
  sectionOf: Int32Array;
}

const DIMENSION_NAMES = ["", "line", "surface", "solid"];

/** Marks the cells of a selection as taken. They must all have the given dimension, and no other owner. */
export function claimCells(model: Model, { claimed }: Preparation, on: Selection, dimension: number): number[] {
  const { mesh } = model;
  const cells = model.atLeastOne(model.cells(on), on, "elements");
  const taken = cells.find((cell) => claimed[cell]);
  for (const cell of cells) claimed[cell] = 1;
  if (taken !== undefined)
    throw new InputError(`Element ${mesh.cellIds[taken]} is given two properties. Take it out of one of the groups.`);
  const misfit = cells.find((cell) => shapeOfCell(mesh, cell).dimension !== dimension);
  if (misfit === undefined) return cells;
  throw new InputError(
    `Element ${mesh.cellIds[misfit]} is a ${shapeOfCell(mesh, misfit).name}, and this property is for ${DIMENSION_NAMES[dimension]} elements. Choose another group.`,
  );
}

export function assignSections(
  model: Model<StructureTree>,
  preparation: Preparation,
  materials: ReadonlyMap<string, Material>,
): Assignment {
  const assignment: Assignment = {
    sections: [],
    paths: [],
    sectionOf: new Int32Array(model.mesh.cellIds.length).fill(-1),
  };
  const find: FindMaterial = (name) => model.find(materials, name, "material");
  function assign<Kind extends "shells" | "beams" | "rods" | "solids">(
    kind: Kind,
    dimension: number,
    make: (entry: Entry<Kind>, find: FindMaterial) => Section,
  ): void {
    const entries: Entry<Kind>[] = model.tree.structure[kind];
    const made = model.each(entries, ["structure", kind], (entry, path) => {
      const cells = claimCells(model, preparation, entry.on, dimension);
      const index = assignment.sections.push(make(entry, find)) - 1;
      assignment.paths.push(path);
      for (const cell of cells) assignment.sectionOf[cell] = index;
    });
    if (made.length < entries.length) model.whole = false;
  }
  assign("shells", 2, shellSection);
  assign("beams", 1, beamSection);
  assign("rods", 1, rodSection);
  assign("solids", 3, solidSection);
  return assignment;
}
