import { InputError, type TreePath } from "../../model/diagnostics.ts";
import type { Model } from "../../model/model.ts";
import { blockType } from "../../model/module.ts";
import { capitalised } from "../../model/wording.ts";
import { cross, minus, pointAt, toLocal } from "../../numerics/vector3.ts";
import { DIRECTIONS, type Direction, describeFreedom, freedomOf } from "../freedoms.ts";
import type { GridFinder } from "../grid-finder.ts";
import type { StructureTree } from "../schema.ts";
import { axesOfGrid, type Grids } from "../structure.ts";

/** u[dependent] = Σ factors × u[freedoms]. */
export interface Equation {
  dependent: number;
  freedoms: number[];
  factors: number[];
}

/** How one case holds the structure. */
export interface Constraints {
  nodeIds: Int32Array;
  /** Ascending, with the motion enforced at each. */
  fixed: Int32Array;
  values: Float64Array;
  equations: Equation[];
  omitted: Int32Array;
  retained: Int32Array;
  /** Whether a freedom that has mass but no stiffness stays in a modal analysis. */
  keepMassive: boolean;
}

export const CONSTRAINTS = blockType<Constraints>("constraints");

interface InSet {
  set?: string;
  path: TreePath;
}

function rigidLinkEquations(grids: Grids, master: number, node: number, directions: readonly Direction[]): Equation[] {
  const arm = minus(pointAt(grids.coordinates, node), pointAt(grids.coordinates, master));
  const masterAxes = axesOfGrid(grids, master);
  const freedoms = DIRECTIONS.map((direction) => freedomOf(master, direction));
  return Array.from(new Set(directions), (direction) => {
    const dependent = freedomOf(node, direction);
    const axis = axesOfGrid(grids, node)[dependent % 3];
    const along = toLocal(masterAxes, axis);
    return {
      dependent,
      freedoms,
      factors: dependent % 6 < 3 ? [...along, ...toLocal(masterAxes, cross(arm, axis))] : [0, 0, 0, ...along],
    };
  });
}

/** All the supports and equations of a model, from which each case takes its sets. */
export class ConstraintSets {
  readonly #model: Model<StructureTree>;
  readonly #grids: Grids;
  readonly #supports: (InSet & { freedoms: number[]; value: number })[];
  readonly #equations: (InSet & { equation: Equation })[];
  readonly #omitted: Int32Array;
  readonly #retained: Int32Array;
  readonly #combined = new Map<string, Constraints>();

  constructor(model: Model<StructureTree>, finder: GridFinder, grids: Grids) {
    const { supports, equations, structure } = model.tree;
    const freedomsOf = (on: (string | number)[], directions: readonly Direction[]): number[] =>
      finder.grids(on).flatMap((node) => directions.map((direction) => freedomOf(node, direction)));
    this.#model = model;
    this.#grids = grids;
    this.#supports = model.each(supports, ["supports"], ({ set, on, fix, value }, path) => ({
      set,
      path,
      value,
      freedoms: freedomsOf(on, fix),
    }));

    const links = model.each(structure.rigidLinks, ["structure", "rigidLinks"], ({ from, on, directions }, path) => {
      const master = finder.oneGrid(from);
      const followers = model.atLeastOne(
        finder.grids(on).filter((node) => node !== master),
        on,
        "grid but the independent one",
      );
      return followers
        .flatMap((node) => rigidLinkEquations(grids, master, node, directions))
        .map((equation) => ({ path, equation }));
    });
    const written = model.each(equations, ["equations"], ({ set, terms }, path) => {
      const [dependent, ...freedoms] = terms.map(({ on, direction }) => freedomOf(finder.oneGrid(on), direction));
      if (terms[0].factor === 0)
        throw new InputError("The first term of the equation has a factor of zero. Put another term first.");
      return {
        set,
        path,
        equation: { dependent, freedoms, factors: terms.slice(1).map(({ factor }) => -factor / terms[0].factor) },
      };
    });
    this.#equations = [...links.flat(), ...written];

    const listed = (key: "omit" | "retain"): Int32Array =>
      Int32Array.from(
        model.each(structure[key], ["structure", key], ({ on, directions }) => freedomsOf(on, directions)).flat(),
      );
    this.#omitted = listed("omit");
    this.#retained = listed("retain");
  }

  #report(freedom: number, problem: string, path: TreePath): void {
    this.#model.diagnostics.error(`${capitalised(describeFreedom(this.#grids.nodeIds, freedom))} ${problem}`, { path });
  }

  #combine(supportSets: readonly string[], equationSets: readonly string[]): Constraints {
    const values = new Map<number, number>();
    for (const { set, path, freedoms, value } of this.#supports) {
      if (set !== undefined && !supportSets.includes(set)) continue;
      for (const freedom of freedoms) {
        if ((values.get(freedom) ?? value) !== value)
          this.#report(freedom, "is given two different enforced motions. Remove one of the supports.", path);
        values.set(freedom, value);
      }
    }
    const chosen = this.#equations.filter(({ set }) => set === undefined || equationSets.includes(set));
    const retained = new Set(this.#retained);
    const dependents = new Set<number>();
    for (const { path, equation } of chosen) {
      const { dependent } = equation;
      if (values.has(dependent))
        this.#report(dependent, "is both supported and dependent. Support the independent grid instead.", path);
      if (retained.has(dependent))
        this.#report(dependent, "is both retained and dependent. Retain the independent grid instead.", path);
      if (dependents.has(dependent))
        this.#report(dependent, "is dependent in two links or equations. Make another freedom dependent in one.", path);
      dependents.add(dependent);
    }
    const fixed = Int32Array.from(values.keys()).sort();
    return {
      nodeIds: this.#grids.nodeIds,
      fixed,
      values: Float64Array.from(fixed, (freedom) => values.get(freedom) as number),
      equations: chosen.map(({ equation }) => equation),
      omitted: this.#omitted,
      retained: this.#retained,
      keepMassive: this.#model.tree.structure.emptyFreedoms === "massless",
    };
  }

  /** The same sets give the same object, so cases can be grouped by it. */
  constraintsOf(supportSets: readonly string[], equationSets: readonly string[]): Constraints {
    const key = JSON.stringify([supportSets.toSorted(), equationSets.toSorted()]);
    const constraints = this.#combined.get(key) ?? this.#combine(supportSets, equationSets);
    this.#combined.set(key, constraints);
    return constraints;
  }
}
