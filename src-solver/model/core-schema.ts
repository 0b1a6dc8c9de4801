import * as z from "zod";
import { SYSTEM_KINDS } from "../mesh/coordinate-systems.ts";
import { SHAPE_NAMES } from "../mesh/shapes.ts";
import {
  about,
  amount,
  branch,
  choice,
  count,
  deferredFormula,
  flag,
  id,
  list,
  name,
  numberOrFormula,
  selection,
  vector,
} from "./fields.ts";
import { UNIT_SYSTEMS } from "./units.ts";

const identifier = z.string().regex(/^[A-Za-z_]\w*$/);
const identifierRule = {
  error: (issue: { code?: string }) =>
    issue.code === "invalid_key" ? "Use letters, digits and _ in the name, with a letter first" : undefined,
};
const coordinate = (axis: string): ReturnType<typeof deferredFormula> =>
  deferredFormula({ label: axis, help: "A formula in u, v and w, which run from 0 to 1 along the divisions." });

const patchSchema = z.strictObject({
  name: name({
    label: "Name",
    help: "Names the group of its elements. Its sides are the groups NAME.u0, NAME.u1, NAME.v0 and so on.",
  }),
  divisions: about(
    z
      .array(count({ label: "Elements" }))
      .min(1)
      .max(3),
    {
      label: "Divisions",
      help: "One count makes a line, two a surface, three a block.",
    },
  ),
  x: coordinate("x").default("0"),
  y: coordinate("y").default("0"),
  z: coordinate("z").default("0"),
  triangles: flag({ label: "Triangles", help: "Cuts each quadrilateral of a surface in two." }).default(false),
  join: flag({
    label: "Join",
    help: "Merges its boundary grids with any at the same place. Turn it off for a liquid.",
  }).default(true),
});

const meshSchema = branch(
  {
    grids: list(
      z.tuple([id, amount("length"), amount("length"), amount("length")], { error: "A grid is [id, x, y, z]." }),
      {
        label: "Grids",
        help: "Each is [id, x, y, z].",
      },
    ),
    elements: list(
      z.strictObject({
        name: name({ label: "Name", help: "Names the group of these elements." }),
        shape: choice(SHAPE_NAMES, { label: "Shape" }),
        list: about(z.array(z.array(id)), { label: "Elements", help: "Each is [id, grid, grid, ...]." }),
      }),
      { label: "Elements" },
    ),
    patches: list(patchSchema, { label: "Patches", help: "Regular meshes whose shape is given by formulas." }),
  },
  { label: "Mesh" },
);

const groupSchema = z.strictObject({
  name: name({ label: "Name" }),
  grids: selection({ label: "Grids", help: "Groups or grid ids." }).optional(),
  elements: selection({ label: "Elements", help: "Groups or element ids." }).optional(),
  where: deferredFormula({
    label: "Where",
    help: "A condition on x, y and z. Takes the grids that meet it, and the elements and outer faces that have all their grids among them.",
  }).optional(),
  nearest: vector("length", { label: "Nearest to", help: "Takes the one grid nearest to this point." }).optional(),
  within: selection({ label: "Within", help: "Limits `where` and `nearest` to these groups." }).optional(),
});

const systemSchema = z.strictObject({
  name: name({ label: "Name" }),
  kind: choice(SYSTEM_KINDS, { label: "Kind" }).default("rectangular"),
  origin: vector("length", { label: "Origin" }).default([0, 0, 0]),
  zAxis: vector("number", { label: "z axis" }).default([0, 0, 1]),
  xAxis: vector("number", { label: "x axis", help: "Any direction in the half-plane of x and z." }).default([1, 0, 0]),
});

export const coreBranches = {
  title: about(z.string().max(1000), { label: "Title" }).optional(),
  units: choice(UNIT_SYSTEMS, {
    label: "Units",
    help: "The units of plain numbers in the model, and of its results.",
  }).default("SI"),
  parameters: about(z.record(identifier, numberOrFormula, identifierRule), {
    label: "Parameters",
    help: "Named values for any field to use. `--set` overrides them.",
  }).default({}),
  sequence: name({
    label: "Sequence",
    help: "A shipped sequence, or one stored in the project. By default it follows from the model.",
  }).optional(),
  mesh: meshSchema.prefault({}),
  groups: list(groupSchema, { label: "Groups", help: "Named sets, in addition to those that come with the mesh." }),
  systems: list(systemSchema, { label: "Coordinate systems" }),
  outputs: about(z.record(identifier, deferredFormula({ label: "Formula" }), identifierRule), {
    label: "Outputs",
    help: "Named formulas over the results of a run, in SI.",
  }).default({}),
};

export type CoreTree = z.output<z.ZodObject<typeof coreBranches>>;
