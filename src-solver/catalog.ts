import * as z from "zod";
import { coreBranches } from "./model/core-schema.ts";
import type { Module } from "./model/module.ts";
import type { Catalog } from "./model/resolve.ts";
import { generalModules } from "./sequence/general-modules.ts";
import { matrixModules } from "./sequence/matrix-modules.ts";
import { structureDiscipline } from "./structure/discipline.ts";
import { structureBranches } from "./structure/schema.ts";
import { tanksDiscipline } from "./tanks/discipline.ts";
import { tankBranches } from "./tanks/schema.ts";

// The one list of disciplines. Each is prepared after those that it builds on.

export const modelSchema = z.strictObject({ ...coreBranches, ...structureBranches, ...tankBranches });
export type ModelTree = z.output<typeof modelSchema>;

export const catalog: Catalog<ModelTree> = { schema: modelSchema, disciplines: [structureDiscipline, tanksDiscipline] };

export const modules: ReadonlyMap<string, Module> = new Map(
  [...catalog.disciplines.flatMap((discipline) => discipline.modules), ...matrixModules, ...generalModules].map(
    (module) => [module.name, module],
  ),
);
