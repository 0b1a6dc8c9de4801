import * as z from "zod";
import {
  about,
  amount,
  branch,
  choice,
  flag,
  id,
  list,
  name,
  onElements,
  onGrids,
  pair,
  quantity,
  selection,
  vector,
} from "../model/fields.ts";
import { caseBranches } from "./case-schema.ts";
import { DIRECTIONS } from "./freedoms.ts";
import { materialSchema } from "./materials.ts";
import { sectionSchema } from "./section-shapes.ts";

const material = name({ label: "Material" });
const direction = choice(DIRECTIONS, { label: "Direction", help: "In the grid's own axes." });
const SHORTHANDS = { all: DIRECTIONS, translations: DIRECTIONS.slice(0, 3), rotations: DIRECTIONS.slice(3) };
const directionList = z.union(
  [z.array(z.enum(DIRECTIONS)), z.enum([...DIRECTIONS, "all", "translations", "rotations"])],
  {
    error: "Give all, translations, rotations, or a list from x, y, z, rx, ry and rz.",
  },
);
const directions = directionList.transform((input) =>
  Array.isArray(input) ? input : [...(SHORTHANDS[input as "all"] ?? [input])],
);
const set = name({
  label: "Set",
  help: "An entry in a set applies only in the cases that name the set. One without applies in all.",
}).optional();
const system = name({ label: "Coordinate system", help: "By default the global one." }).optional();

export const shellSchema = z.strictObject({
  on: onElements(),
  material,
  thickness: quantity("length", { label: "Thickness", positive: true }),
  membrane: flag({ label: "Membrane stiffness" }).default(true),
  bendingFactor: quantity("number", {
    label: "Bending factor",
    help: "12 I / t³. Zero makes a membrane.",
    min: 0,
  }).default(1),
  shearFactor: quantity("number", {
    label: "Shear factor",
    help: "Shear thickness over thickness. Zero means no shear deformation.",
    min: 0,
  }).default(5 / 6),
  bendingMaterial: name({ label: "Material in bending" }).optional(),
  shearMaterial: name({ label: "Material in transverse shear" }).optional(),
  addedMass: quantity("massPerArea", { label: "Non-structural mass" }).default(0),
  offset: quantity("length", { label: "Offset", help: "From the grids to the mid-surface, along the normal." }).default(
    0,
  ),
  fibres: pair("length", {
    label: "Stress fibres",
    help: "Their distances from the mid-surface. By default the two faces.",
  }).optional(),
});

const beamSchema = z.strictObject({
  on: onElements(),
  material,
  section: sectionSchema,
  orientation: vector("number", {
    label: "Orientation",
    help: "A direction in the beam's x-y plane. By default global z, or x for a vertical beam.",
  }).optional(),
  axis: choice(["centroid", "shearCentre"], {
    label: "Axis",
    help: "The line between the grids. With `centroid`, the shear centre is taken to lie there too.",
  }).default("centroid"),
  offsetA: vector("length", { label: "Offset at the first end", help: "In global axes." }).default([0, 0, 0]),
  offsetB: vector("length", { label: "Offset at the second end" }).default([0, 0, 0]),
  releaseA: about(directions, { label: "Released at the first end", help: "In the beam's axes." }).default([]),
  releaseB: about(directions, { label: "Released at the second end" }).default([]),
  addedMass: quantity("massPerLength", { label: "Non-structural mass" }).default(0),
  twistInertia: flag({ label: "Inertia in twist" }).default(true),
  addedTwistInertia: quantity("inertiaPerLength", { label: "Non-structural inertia in twist", min: 0 }).default(0),
});

const rodSchema = z.strictObject({
  on: onElements(),
  material,
  area: quantity("area", { label: "Area", min: 0 }),
  torsionConstant: quantity("secondMoment", { label: "Torsion constant", min: 0 }).default(0),
  stressRadius: quantity("length", { label: "Radius for the stress in torsion" }).default(0),
  addedMass: quantity("massPerLength", { label: "Non-structural mass" }).default(0),
});

const solidSchema = z.strictObject({
  on: onElements(),
  material,
  incompatibleModes: flag({ label: "Incompatible modes", help: "Lets a hexahedron bend without locking." }).default(
    true,
  ),
});

const massSchema = z.strictObject({
  on: onGrids(),
  mass: quantity("mass", { label: "Mass", help: "At each grid." }),
  inertia: vector("inertia", { label: "Moments of inertia", help: "About its own centre." }).default([0, 0, 0]),
  products: vector("inertia", { label: "Products of inertia", help: "∫ x y dm, ∫ x z dm and ∫ y z dm." }).default([
    0, 0, 0,
  ]),
  offset: vector("length", { label: "Offset", help: "From the grid to its centre." }).default([0, 0, 0]),
  system,
});

const scalarEnds = {
  id: about(id, { label: "Id", help: "For its results. By default its place in the list." }).optional(),
  on: onGrids(),
  direction,
  to: selection({ label: "To", help: "One grid. By default the ground." }).optional(),
  toDirection: choice(DIRECTIONS, { label: "Direction there", help: "By default the same." }).optional(),
};

const springSchema = z.strictObject({
  ...scalarEnds,
  stiffness: quantity("any", { label: "Stiffness", help: "Force per length, or moment per radian." }),
  stressFactor: quantity("any", { label: "Stress over force" }).default(0),
});

const structureSchema = branch(
  {
    shells: list(shellSchema, { label: "Shells" }),
    beams: list(beamSchema, { label: "Beams" }),
    rods: list(rodSchema, { label: "Rods" }),
    solids: list(solidSchema, { label: "Solids" }),
    masses: list(massSchema, { label: "Point masses" }),
    springs: list(springSchema, { label: "Springs" }),
    scalarMasses: list(z.strictObject({ ...scalarEnds, mass: quantity("any", { label: "Mass" }) }), {
      label: "Masses on single freedoms",
    }),
    rigidLinks: list(
      z.strictObject({
        from: selection({ label: "From", help: "The one independent grid." }),
        on: onGrids(),
        directions: about(directions, {
          label: "Directions",
          help: "Those of the dependent grids that follow.",
        }).prefault("all"),
      }),
      { label: "Rigid links" },
    ),
    gridAxes: list(z.strictObject({ on: onGrids(), system: name({ label: "Coordinate system" }) }), {
      label: "Grid axes",
      help: "The axes in which a grid's supports, springs and results are given.",
    }),
    scalarPoints: selection({
      label: "Scalar points",
      help: "Grids that stand for one abstract freedom, x, and have no place.",
    }).default([]),
    omit: list(z.strictObject({ on: onGrids(), directions: about(directions, { label: "Directions" }) }), {
      label: "Omitted freedoms",
      help: "Removed from modal analyses by Guyan reduction.",
    }),
    retain: list(z.strictObject({ on: onGrids(), directions: about(directions, { label: "Directions" }) }), {
      label: "Retained freedoms",
      help: "If any are given, all others are omitted.",
    }),
    massMatrix: choice(["lumped", "consistent"], { label: "Mass matrix" }).default("lumped"),
    massFactor: quantity("number", {
      label: "Mass factor",
      help: "Multiplies every mass of the structure, but not a liquid's.",
      positive: true,
    }).default(1),
    massReference: vector("length", { label: "Reference point", help: "For effective masses in rotation." }).default([
      0, 0, 0,
    ]),
    drillingFactor: quantity("number", {
      label: "Drilling factor",
      help: "The least stiffness of a shell about its normal, in millionths of G t A.",
      min: 0,
    }).default(100),
    emptyFreedoms: choice(["massless", "all"], {
      label: "Freedoms without stiffness",
      help: "Which of them a modal analysis removes. Those that stay give modes at zero frequency.",
    }).default("massless"),
    listSets: about(z.array(z.enum(["byFreedom", "bySet"])), { label: "List the sets of freedoms" }).default([]),
  },
  { label: "Structure" },
);

const loadSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("force"),
    set,
    on: onGrids(),
    value: vector("force", { label: "Force", help: "At each grid." }),
    shared: flag({ label: "Shared", help: "Divides the value equally among the grids." }).default(false),
    system,
  }),
  z.strictObject({
    type: z.literal("moment"),
    set,
    on: onGrids(),
    value: vector("moment", { label: "Moment", help: "At each grid." }),
    system,
  }),
  z.strictObject({
    type: z.literal("pressure"),
    set,
    on: selection({ label: "On", help: "Shells, or groups that hold faces of solids." }),
    value: about(
      z.union([amount("pressure"), z.array(amount("pressure")).min(3).max(4)], {
        error: "Give one pressure, or one for each corner.",
      }),
      {
        label: "Pressure",
        help: "Along a shell's normal, or into a solid. One value, or one for each corner.",
        quantity: "pressure",
      },
    ),
    direction: vector("number", { label: "Direction", help: "Makes it a traction in this direction." }).optional(),
    system,
  }),
  z.strictObject({
    type: z.literal("hydrostatic"),
    set,
    on: selection({
      label: "On",
      help: "Shells, which it pushes along their normals, or groups that hold faces of solids.",
    }),
    level: quantity("length", { label: "Level", help: "The z of the liquid's surface." }),
    density: quantity("density", { label: "Density", help: "Negative for a liquid on the other side of a shell." }),
    gravity: quantity("acceleration", { label: "Gravity", positive: true }).prefault("1 gn"),
  }),
  z.strictObject({ type: z.literal("gravity"), set, value: vector("acceleration", { label: "Acceleration" }) }),
]);

export const structureBranches = {
  materials: list(materialSchema, { label: "Materials", help: "Steel, stainless steel and aluminium are built in." }),
  structure: structureSchema.prefault({}),
  supports: list(
    z.strictObject({
      set,
      on: onGrids(),
      fix: about(directions, {
        label: "Fixed directions",
        help: "all, translations, rotations, or a list from x, y, z, rx, ry and rz, in the grid's own axes.",
      }),
      value: quantity("any", { label: "Enforced motion", help: "In statics." }).default(0),
    }),
    { label: "Supports" },
  ),
  equations: list(
    z.strictObject({
      set,
      terms: about(
        z
          .array(
            z.strictObject({
              on: selection({ label: "Grid" }),
              direction,
              factor: quantity("any", { label: "Factor" }),
            }),
          )
          .min(1),
        {
          label: "Terms",
          help: "They add up to zero. The first is the dependent one.",
        },
      ),
    }),
    { label: "Equations" },
  ),
  loads: list(loadSchema, { label: "Loads" }),
  combinations: list(
    z.strictObject({
      name: name({ label: "Name", help: "Used like that of a load set." }),
      parts: list(
        z.strictObject({
          set: name({ label: "Load set or earlier combination" }),
          factor: quantity("number", { label: "Factor" }).default(1),
        }),
        { label: "Parts" },
      ),
    }),
    { label: "Load combinations" },
  ),
  ...caseBranches,
};

export type StructureTree = z.output<z.ZodObject<typeof structureBranches>>;
export type StructureDocument = z.input<z.ZodObject<typeof structureBranches>>;
