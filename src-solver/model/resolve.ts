import type * as z from "zod";
import { MeshBuilder } from "../mesh/builder.ts";
import { checkCells } from "./cell-reports.ts";
import type { CoreTree } from "./core-schema.ts";
import { Diagnostics } from "./diagnostics.ts";
import { type Discipline, Preparation } from "./discipline.ts";
import { AlreadyReported } from "./fields.ts";
import { addGroups } from "./groups.ts";
import { addMeshBranch } from "./mesh-branch.ts";
import { Model, type ModelSource } from "./model.ts";
import { TREE_PART } from "./module.ts";
import { type Overrides, parameterScope } from "./parameters.ts";
import { validate } from "./schema-errors.ts";
import { UNIT_SYSTEMS } from "./units.ts";
import { capitalised, nameIds } from "./wording.ts";

export interface Catalog<Tree> {
  schema: z.ZodType<Tree & CoreTree>;
  disciplines: readonly Discipline<Tree>[];
}

export interface ResolvedModel<Tree> {
  model: Model<Tree>;
  preparation: Preparation;
}

function completeMesh<Tree>(
  source: ModelSource,
  catalog: Catalog<Tree>,
  tree: Tree & CoreTree,
  scope: Model["scope"],
  diagnostics: Diagnostics,
): ModelSource["mesh"] {
  const expanders = catalog.disciplines.flatMap((discipline) => discipline.expander?.(tree) ?? []);
  if (expanders.length === 0 && Object.values(tree.mesh).every((entries) => entries.length === 0)) return source.mesh;
  const builder = MeshBuilder.from(source.mesh);
  try {
    addMeshBranch(tree.mesh, builder, scope, diagnostics);
  } catch (error) {
    if (!(error instanceof AlreadyReported)) throw error;
    diagnostics.error("The mesh uses a parameter that has no value. Mend the parameter first.", { path: ["mesh"] });
  }
  for (const expand of expanders) expand(builder, diagnostics);
  return builder.build();
}

function prepare<Tree>(model: Model<Tree>, catalog: Catalog<Tree>): Preparation {
  const { mesh, diagnostics } = model;
  addGroups(model);
  const preparation = new Preparation(mesh.cellIds.length, checkCells(model));
  preparation.set(TREE_PART, model.tree);
  for (const discipline of catalog.disciplines) discipline.prepare(model, preparation);

  const idle = mesh.cellIds.filter((_, cell) => !preparation.claimed[cell]);
  if (idle.length > 0 && model.whole) {
    const message = `${capitalised(nameIds("element", idle))}: no property is assigned. Put a shell, beam, rod, solid or liquid on the group.`;
    diagnostics.error(message, { cell: idle[0], path: ["mesh"] });
  }
  return preparation;
}

/**
 * Evaluates a model's formulas, meshes it and prepares it for the solver. Every problem goes to `diagnostics`;
 * the result may be used only if none of them is an error.
 */
export function resolveModel<Tree>(
  source: ModelSource,
  catalog: Catalog<Tree>,
  overrides: Overrides,
  diagnostics: Diagnostics,
): ResolvedModel<Tree> | undefined {
  const readCleanly = diagnostics.errorCount === 0;
  const { units, parameters } = (source.document ?? {}) as { units?: unknown; parameters?: unknown };
  const scope = parameterScope(parameters, overrides, UNIT_SYSTEMS.find((name) => name === units) ?? "SI", diagnostics);
  const validated = validate(catalog.schema, source.document, scope, diagnostics);
  if (!validated) return undefined;

  const found = new Diagnostics();
  const mesh = completeMesh(source, catalog, validated.tree, scope, found);
  const model = new Model(validated.tree, mesh, scope, found, readCleanly && validated.whole && found.errorCount === 0);
  const preparation = prepare(model, catalog);
  for (const diagnostic of found.list())
    diagnostics.add({ ...diagnostic, path: diagnostic.path && validated.originalPath(diagnostic.path) });
  return { model, preparation };
}
