import { type CoordinateSystem, GLOBAL_SYSTEM, systemAxes } from "../mesh/coordinate-systems.ts";
import { type Group, type Mesh, nodesOfGroup } from "../mesh/mesh.ts";
import type { CoreTree } from "./core-schema.ts";
import { type Diagnostics, InputError, type TreePath } from "./diagnostics.ts";
import { AlreadyReported, type Selection } from "./fields.ts";
import type { Scope } from "./formula/evaluate.ts";
import type { Origins } from "./origins.ts";
import { quoted, suggest } from "./wording.ts";

/** A model as it was written or imported, and as a project stores it. Its formulas are still text. */
export interface ModelSource {
  document: unknown;
  /** The imported mesh. The document may add to it. */
  mesh: Mesh;
  origins: Origins;
}

/** A model with its formulas evaluated and its mesh complete, and the means to follow references within it. */
export class Model<Tree = unknown> {
  readonly tree: Tree & CoreTree;
  readonly mesh: Mesh;
  readonly scope: Scope;
  readonly diagnostics: Diagnostics;
  /** False once faulty entries have been left out: what is missing then may be missing for that reason alone. */
  whole: boolean;
  readonly #groups = new Map<string, Group>();
  readonly #systems: Map<string, CoordinateSystem>;
  #nodeOf: Map<number, number> | undefined;
  #cellOf: Map<number, number> | undefined;

  constructor(tree: Tree & CoreTree, mesh: Mesh, scope: Scope, diagnostics: Diagnostics, whole: boolean) {
    this.tree = tree;
    this.mesh = { ...mesh, groups: [] };
    this.scope = scope;
    this.diagnostics = diagnostics;
    this.whole = whole;
    for (const group of mesh.groups) diagnostics.attempt(() => this.addGroup(group), { path: ["mesh"] });
    this.#systems = this.named(tree.systems, ["systems"], ({ kind, origin, zAxis, xAxis }) => {
      const axes = systemAxes(zAxis, xAxis);
      if (!axes)
        throw new InputError(
          "The z axis and the x axis of the system are parallel or zero. Give two different directions.",
        );
      return { kind, origin, axes };
    });
  }

  /** Does `work`, and reports a fault in it at `path` instead of stopping. */
  attempt<Result>(path: TreePath, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof InputError) this.diagnostics.error(error.message, { path, ...error.subject });
      else if (!(error instanceof AlreadyReported)) throw error;
      return undefined;
    }
  }

  /** Attempts `work` for each entry of a list, and returns the results of those that succeed. */
  each<Entry, Result>(
    entries: readonly Entry[],
    path: TreePath,
    work: (entry: Entry, path: TreePath) => Result,
  ): Result[] {
    const results: Result[] = [];
    for (const [index, entry] of entries.entries()) {
      const place = [...path, index];
      this.attempt(place, () => results.push(work(entry, place)));
    }
    return results;
  }

  /** Like `each`, for entries that others refer to by name. */
  named<Entry extends { name: string }, Result>(
    entries: readonly Entry[],
    path: TreePath,
    work: (entry: Entry, path: TreePath) => Result,
  ): Map<string, Result> {
    const results = new Map<string, Result>();
    this.each(entries, path, (entry, place) => {
      if (results.has(entry.name))
        throw new InputError(`The name ${quoted(entry.name)} is used twice. Rename one of them.`);
      results.set(entry.name, work(entry, place));
    });
    if (results.size < entries.length) this.whole = false;
    return results;
  }

  find<Result>(known: ReadonlyMap<string, Result>, name: string, noun: string): Result {
    const found = known.get(name);
    if (found !== undefined) return found;
    throw this.missing(`The ${noun} ${quoted(name)} is not defined. ${suggest(name, known.keys())}`);
  }

  /** The error for something that should be there. */
  missing(message: string): Error {
    return this.whole ? new InputError(message) : new AlreadyReported();
  }

  addGroup(group: Group): void {
    if (this.#groups.has(group.name))
      throw new InputError(`There are two groups named ${quoted(group.name)}. Rename one of them.`);
    this.#groups.set(group.name, group);
    this.mesh.groups.push(group);
  }

  system(name: string | undefined): CoordinateSystem {
    return name === undefined ? GLOBAL_SYSTEM : this.find(this.#systems, name, "coordinate system");
  }

  node(id: number): number {
    this.#nodeOf ??= new Map(Array.from(this.mesh.nodeIds, (known, node) => [known, node]));
    const node = this.#nodeOf.get(id);
    if (node === undefined) throw this.missing(`Grid ${id} is not defined. Add it, or correct the id.`);
    return node;
  }

  cell(id: number): number {
    this.#cellOf ??= new Map(Array.from(this.mesh.cellIds, (known, cell) => [known, cell]));
    const cell = this.#cellOf.get(id);
    if (cell === undefined) throw this.missing(`Element ${id} is not defined. Add it, or correct the id.`);
    return cell;
  }

  #collect(selection: Selection, ofId: (id: number) => number, ofGroup: (group: Group) => Iterable<number>): number[] {
    const members = (member: string | number): Iterable<number> =>
      typeof member === "number" ? [ofId(member)] : ofGroup(this.find(this.#groups, member, "group"));
    if (selection.length === 1) return Array.from(members(selection[0]));
    const found = new Set<number>();
    for (const member of selection) for (const index of members(member)) found.add(index);
    return Array.from(found);
  }

  nodes(selection: Selection): number[] {
    return this.#collect(
      selection,
      (id) => this.node(id),
      (group) => nodesOfGroup(this.mesh, group),
    );
  }

  cells(selection: Selection): number[] {
    return this.#collect(
      selection,
      (id) => this.cell(id),
      (group) => group.cells,
    );
  }

  /** The faces of solids in the named groups. Ids name no faces. */
  faces(selection: Selection): number[] {
    return this.#collect(
      selection.filter((member) => typeof member === "string"),
      Number,
      (group) => group.faces,
    );
  }

  /** Refuses an entry that applies to nothing. */
  atLeastOne<Item>(items: Item[], selection: Selection, wanted: string): Item[] {
    if (items.length > 0) return items;
    throw this.missing(
      `${quoted(selection.join(", "))} holds no ${wanted}, so this entry would do nothing. Choose another group.`,
    );
  }
}
