import * as z from "zod";
import { about, branch, choice, count, flag, id, list, quantity, selection } from "../model/fields.ts";
import { DIRECTIONS } from "./freedoms.ts";

const modesSchema = branch(
  {
    count: count({
      label: "Number of modes",
      help: "The lowest in the range. By default all in it, or 10 if it has no top.",
    }).optional(),
    from: quantity("frequency", { label: "Lowest frequency", min: 0 }).optional(),
    to: quantity("frequency", { label: "Highest frequency", positive: true }).optional(),
    normalise: choice(["mass", "max", "point"], {
      label: "Scaling",
      help: "What is 1: the modal mass, the largest motion, or the motion at a point.",
    }).default("mass"),
    grid: about(id, { label: "Grid", showWhen: { normalise: ["point"] } }).optional(),
    direction: choice(DIRECTIONS, { label: "Direction", showWhen: { normalise: ["point"] } }).optional(),
  },
  { label: "Modes" },
);

const request = (label: string): z.ZodPrefault<ReturnType<typeof selection>> =>
  selection({
    label,
    help: "`none`; `store` to keep it in the project; or `all`, groups or ids, to list those as well.",
  }).prefault("store");

const resultsSchema = branch(
  {
    displacement: request("Displacements"),
    reaction: request("Reactions"),
    load: request("Applied loads"),
    force: request("Element forces"),
    stress: request("Stresses"),
    liquid: request("Pressures and wave heights"),
  },
  { label: "Results" },
);

const setNames = (label: string): z.ZodType<string[], string | string[] | undefined> =>
  about(z.union([z.array(z.string()), z.string()], { error: "A set's name, or a list of them, is needed." }), { label })
    .transform((input) => (Array.isArray(input) ? input : [input]))
    .default([]);

const caseSchema = z.strictObject({
  id: about(id, { label: "Id", help: "By default its place in the list." }).optional(),
  label: about(z.string().max(1000), { label: "Label" }).optional(),
  supports: setNames("Support sets"),
  equations: setNames("Equation sets"),
  loads: setNames("Load sets and combinations"),
  modes: modesSchema.optional(),
  dry: flag({ label: "Dry", help: "Finds the modes without the liquid." }).default(false),
  results: resultsSchema.optional(),
  modeResults: list(z.strictObject({ modes: count({ label: "Number of modes" }), results: resultsSchema }), {
    label: "Results by mode",
    help: "Requests for the first modes, run by run. `results` covers those after them.",
  }),
});

export const caseBranches = {
  modes: modesSchema.optional(),
  results: resultsSchema.prefault({}),
  cases: list(caseSchema, {
    label: "Cases",
    help: "A case is modal if it has `modes`, or has no loads in a model with `modes`; otherwise static. By default there is one.",
  }),
  prestress: branch(
    {
      loads: setNames("Load sets"),
      case: about(id, { label: "Static case", help: "Takes the loads and supports of this case instead." }).optional(),
      scale: quantity("number", { label: "Scale" }).default(1),
      followerPressure: flag({
        label: "Follower pressure",
        help: "Includes the stiffness of pressure that turns with the wall.",
      }).default(true),
    },
    {
      label: "Prestress",
      help: "A static load, such as ullage pressure, whose differential stiffness acts in modal analyses.",
    },
  ).optional(),
};

export type ModesEntry = z.output<typeof modesSchema>;
export type ResultsEntry = z.output<typeof resultsSchema>;
export type CaseEntry = z.output<typeof caseSchema>;
