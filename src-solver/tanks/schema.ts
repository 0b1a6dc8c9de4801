import * as z from "zod";
import {
  about,
  amount,
  branch,
  choice,
  count,
  flag,
  list,
  type NumberField,
  name,
  onElements,
  onGrids,
  pair,
  quantity,
  selection,
  vector,
} from "../model/fields.ts";

const size = (label: string, help?: string): NumberField => quantity("length", { label, help, positive: true });
const density = quantity("density", {
  label: "Density",
  help: "By default that of fresh water.",
  positive: true,
}).prefault("1000 kg/m^3");

const meridianPoint = pair("length", { label: "Point", help: "Its radius and height." });
const segmentSchema = z.strictObject({
  to: meridianPoint,
  centre: pair("length", {
    label: "Centre",
    help: "Makes the segment an arc of a circle, or of an ellipse with level axes, the shorter way round.",
  }).optional(),
  thickness: size("Thickness", "If it differs from the wall's.").optional(),
});

const roof = flag({ label: "Roof", help: "Closes the top with a flat plate." }).default(false);
const shapeSchema = about(
  z.discriminatedUnion("type", [
    z.strictObject({
      type: z.literal("box"),
      length: size("Length, along x"),
      width: size("Width, along y"),
      height: size("Height"),
      roof,
    }),
    z.strictObject({ type: z.literal("cylinder"), radius: size("Radius"), height: size("Height"), roof }),
    z.strictObject({ type: z.literal("sphere"), radius: size("Radius") }),
    z.strictObject({
      type: z.literal("revolution"),
      start: meridianPoint,
      profile: about(
        z
          .array(z.union([meridianPoint, segmentSchema], { error: "Give a point [r, z], or a segment with `to`." }))
          .min(1)
          .max(1000),
        {
          label: "Profile",
          help: "The wall from `start` on, as points [r, z] or as segments. An end off the axis is an open rim.",
        },
      ),
    }),
  ]),
  { label: "Shape", help: "It stands on the origin, round the z axis." },
);

const tankSchema = z.strictObject({
  name: name({
    label: "Name",
    help: "Its groups are NAME.shell, .floor, .base, .girth, .rim, .liquid and .surface.",
  }).default("tank"),
  shape: shapeSchema,
  wall: about(
    z.union(
      [z.literal("rigid"), z.strictObject({ material: name({ label: "Material" }), thickness: size("Thickness") })],
      {
        error: "Give `rigid`, or a material and a thickness.",
      },
    ),
    { label: "Wall", help: "`rigid`, or a material and a thickness." },
  ),
  level: quantity("length", { label: "Level", help: "The depth of liquid over the lowest point.", min: 0 }).optional(),
  fill: quantity("number", {
    label: "Fill",
    help: "The share of the tank's volume that is liquid. Give this or the level.",
    min: 0,
    max: 1,
  }).optional(),
  density,
  surface: choice(["sloshing", "zeroPressure"], {
    label: "Surface",
    help: "With zero pressure there are no slosh modes, only those of the wall.",
  }).default("sloshing"),
  gravity: quantity("acceleration", { label: "Gravity", help: "Along -z.", positive: true }).prefault("1 gn"),
  support: choice(["floor", "base", "girth", "rim", "none"], {
    label: "Clamped at",
    help: "By default nowhere if the model has supports; else the floor, or the girth if there is no flat floor.",
  }).optional(),
  ullagePressure: quantity("pressure", {
    label: "Ullage pressure",
    help: "Above the pressure outside. It prestresses the wall.",
  }).default(0),
  weightPrestress: flag({ label: "Prestress by the liquid's weight" }).default(false),
  elementSize: size("Element size", "By default about a twelfth of the radius, or of half the length.").optional(),
  sectors: count({ label: "Sectors", help: "Elements round a tank of revolution.", min: 12, max: 2000 }).optional(),
  origin: vector("length", { label: "Origin" }).default([0, 0, 0]),
});

const GRAVITY_FORMS = ["vertical", "prestressed", "nastran"] as const;
export type GravityForm = (typeof GRAVITY_FORMS)[number];

export const LIQUID_ELEMENTS = ["isoparametric", "tetrahedra", "fiveTetrahedra"] as const;

const liquidSchema = branch(
  {
    regions: list(
      z.strictObject({
        on: onElements(),
        density,
        element: choice(LIQUID_ELEMENTS, {
          label: "Element",
          help: "`tetrahedra` averages all ways of cutting a brick or wedge, as CFHEX2 does; `fiveTetrahedra` cuts a brick one way, as CFHEX1 does.",
        }).default("isoparametric"),
      }),
      {
        label: "Regions",
        help: "Solid elements filled with liquid. Their boundary is rigid wherever nothing else is said.",
      },
    ),
    freeSurfaces: list(
      z.strictObject({
        on: selection({ label: "On", help: "Groups that hold faces; or elements, with `face`." }),
        face: count({ label: "Face", help: "Its number in each element, as on CFFREE.", max: 6 }).optional(),
        gravity: vector("acceleration", { label: "Gravity" }).prefault([0, 0, "-1 gn"]),
      }),
      { label: "Free surfaces" },
    ),
    zeroPressure: list(z.strictObject({ on: onGrids() }), {
      label: "Zero pressure",
      help: "A surface without weight, or a plane of antisymmetry.",
    }),
    walls: list(
      z.strictObject({
        on: selection({
          label: "On",
          help: "Shells, or groups that hold faces of solids. Their mesh need not match the liquid's.",
        }),
        liquid: selection({ label: "Wetted by", help: "Elements of the liquid. By default all." }).optional(),
        gravity: vector("acceleration", {
          label: "Gravity",
          help: "Adds the stiffness of a wall that moves through the hydrostatic pressure.",
        }).optional(),
        gravityForm: choice(GRAVITY_FORMS, {
          label: "Form of that stiffness",
          help: "`prestressed` is exact if the model's prestress holds the hydrostatic pressure; `vertical` is for when it does not.",
        }).default("vertical"),
      }),
      { label: "Wetted walls" },
    ),
    volumeStiffness: about(amount("pressurePerVolume", { positive: true }), {
      label: "Volume stiffness",
      help: "The bulk modulus over the volume, for each separate liquid. By default the volume is exactly constant.",
      quantity: "pressurePerVolume",
    }).optional(),
    dryModes: count({
      label: "Dry modes",
      help: "How many of the lowest the modal formulation uses. By default all that the dry case finds.",
    }).optional(),
  },
  { label: "Liquid" },
);

export const tankBranches = {
  tanks: list(tankSchema, { label: "Tanks", help: "Each is meshed, filled and supported for you." }),
  liquid: liquidSchema.prefault({}),
};

export type TanksTree = z.output<z.ZodObject<typeof tankBranches>>;
export type TanksDocument = z.input<z.ZodObject<typeof tankBranches>>;
export type Tank = TanksTree["tanks"][number];
