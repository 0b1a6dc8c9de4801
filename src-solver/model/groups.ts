import { faceNodes, type Group, makeGroup } from "../mesh/mesh.ts";
import { boundaryFaces } from "../mesh/topology.ts";
import { listAt } from "../numerics/arrays.ts";
import { minus, norm, pointAt } from "../numerics/vector3.ts";
import type { CoreTree } from "./core-schema.ts";
import { InputError } from "./diagnostics.ts";
import { evaluateText, scopeWith } from "./formula/evaluate.ts";
import { listOf } from "./formula/functions.ts";
import type { Model } from "./model.ts";
import { dimensionOf } from "./units.ts";
import { quoted } from "./wording.ts";

function nodesWhere({ mesh, scope }: Model, candidates: number[], condition: string): number[] {
  const axes = ["x", "y", "z"].map((name, axis) => {
    const numbers = Float64Array.from(candidates, (node) => mesh.coordinates[3 * node + axis]);
    return [name, { numbers, dimension: dimensionOf("length") }] as const;
  });
  const value = evaluateText(condition, scopeWith(scope, new Map(axes)));
  if (!value.isCondition)
    throw new InputError(`${quoted(condition)} is not a condition. Write one such as near(x, 0, 1 mm) or z > 2.`);
  const holds = listOf(value);
  return candidates.filter((_, i) => holds[i % holds.length] !== 0);
}

function buildGroup(
  model: Model,
  { name, grids = [], elements = [], where, nearest, within }: CoreTree["groups"][number],
): Group {
  const { mesh } = model;
  const members = { nodes: model.nodes(grids), cells: model.cells(elements), faces: model.faces(elements) };
  const candidates = within ? model.nodes(within) : Array.from(mesh.nodeIds.keys());
  if (within && !where && !nearest)
    throw new InputError("`within` only limits `where` and `nearest`. Add one of them, or use `grids`.");
  if (nearest && candidates.length > 0) {
    const away = (node: number): number => norm(minus(pointAt(mesh.coordinates, node), nearest));
    members.nodes.push(candidates.reduce((best, node) => (away(node) < away(best) ? node : best)));
  }
  if (where) {
    const chosen = new Set(nodesWhere(model, candidates, where));
    members.nodes = members.nodes.concat(Array.from(chosen));
    members.cells = members.cells.concat(
      Array.from(mesh.cellIds.keys()).filter((cell) => listAt(mesh.cells, cell).every((node) => chosen.has(node))),
    );
    members.faces = members.faces.concat(
      boundaryFaces(mesh).filter((face) => faceNodes(mesh, face).every((node) => chosen.has(node))),
    );
  }
  return makeGroup(name, members);
}

/** Adds the tree's groups to the mesh. Each may use the ones before it. */
export function addGroups(model: Model): void {
  const added = model.each(model.tree.groups, ["groups"], (entry) => model.addGroup(buildGroup(model, entry)));
  if (added.length < model.tree.groups.length) model.whole = false;
}
