import type { Diagnostics } from "../../model/diagnostics.ts";
import { blockType } from "../../model/module.ts";
import { capitalised, counted, nameIds } from "../../model/wording.ts";
import { indicesWhere, placesIn } from "../../numerics/arrays.ts";
import { multiplySparse, projectSparse } from "../../numerics/sparse/algebra.ts";
import { type Sparse, SparseBuilder } from "../../numerics/sparse/sparse.ts";
import { describeFreedom, nodeOfFreedom } from "../freedoms.ts";
import type { Constraints } from "./constraints.ts";
import { expansionMatrix } from "./elimination.ts";
import { actsAlong, type EmptyDirection, findEmptyDirections } from "./empty-directions.ts";

/** What becomes of a freedom. The first two together are the free ones. */
export const ROLES = ["retained", "omitted", "fixed", "dependent", "empty"] as const;
export const [RETAINED, OMITTED, FIXED, DEPENDENT, EMPTY] = ROLES.keys();

export interface FreedomSets extends Pick<Constraints, "nodeIds" | "fixed" | "values"> {
  roles: Uint8Array;
  /** The freedom that each free unknown stands for. */
  free: Int32Array;
  /** Gives all freedoms from the free ones. */
  basis: Sparse;
  /** Gives all freedoms from the independent ones, which keep their numbers. Left out if none is dependent. */
  expansion: Sparse | undefined;
  /** The empty directions that do not lie along an axis. */
  skewed: EmptyDirection[];
}

export const FREEDOM_SETS = blockType<FreedomSets>("sets");

/** The free unknowns move at right angles to the empty directions, so a pivot follows the grid's other freedoms. */
function freeBasis(size: number, free: Int32Array, skewed: readonly EmptyDirection[]): Sparse {
  const builder = new SparseBuilder(size, free.length);
  const places = placesIn(free, size);
  for (let unknown = 0; unknown < free.length; unknown++) builder.add(free[unknown], unknown, 1);
  for (const { pivot, shares } of skewed) {
    for (const [i, share] of shares.entries()) {
      const place = places[pivot - (pivot % 3) + i];
      if (place >= 0) builder.add(pivot, place, -share);
    }
  }
  return builder.build();
}

function reportEmpty(
  { nodeIds }: Constraints,
  empty: readonly EmptyDirection[],
  mass: Sparse | undefined,
  diagnostics: Diagnostics,
): void {
  if (empty.length === 0) return;
  const idOf = ({ pivot }: EmptyDirection): number => nodeIds[nodeOfFreedom(pivot)];
  const translations = empty.filter(({ pivot }) => pivot % 6 < 3);
  const among =
    translations.length > 0
      ? `translations of ${nameIds("grid", translations.map(idOf))} among them`
      : "all of them rotations";
  diagnostics.note(`Removed ${counted(empty.length, "freedom")} that nothing resists, ${among}.`);
  const massive = mass ? empty.filter((direction) => actsAlong(mass, direction)) : [];
  if (massive.length === 0) return;
  diagnostics.warning(
    `${capitalised(nameIds("grid", massive.map(idOf)))}: a direction with mass but no stiffness is held, as for ${describeFreedom(nodeIds, massive[0].pivot)}. ` +
      "If it should move, connect it, or set PARAM AUTOSPC NO (`emptyFreedoms: massless`).",
    { node: idOf(massive[0]) },
  );
}

/** Sorts the freedoms into their roles. Give `mass` for a dynamic analysis. */
export function sortFreedoms(
  constraints: Constraints,
  stiffness: Sparse,
  mass: Sparse | undefined,
  diagnostics: Diagnostics,
): FreedomSets {
  const { nodeIds, fixed, values, equations, omitted, retained, keepMassive } = constraints;
  const size = 6 * nodeIds.length;
  const roles = new Uint8Array(size).fill(retained.length > 0 ? OMITTED : RETAINED);
  for (const freedom of retained) roles[freedom] = RETAINED;
  for (const freedom of omitted) roles[freedom] = OMITTED;
  for (const freedom of fixed) roles[freedom] = FIXED;
  for (const { dependent } of equations) roles[dependent] = DEPENDENT;

  const expansion = equations.length > 0 ? expansionMatrix(constraints) : undefined;
  const independent = (matrix: Sparse): Sparse => (expansion ? projectSparse(expansion, matrix) : matrix);
  const inertia = mass && independent(mass);
  const resisting = inertia && keepMassive ? [independent(stiffness), inertia] : [independent(stiffness)];
  const empty = findEmptyDirections(
    resisting,
    roles.map((role) => Number(role <= OMITTED)),
  );
  for (const { pivot } of empty) roles[pivot] = EMPTY;
  reportEmpty(constraints, empty, inertia, diagnostics);

  const free = indicesWhere(size, (freedom) => roles[freedom] <= OMITTED);
  const skewed = empty.filter(
    ({ shares }) => Number(shares[0] !== 0) + Number(shares[1] !== 0) + Number(shares[2] !== 0) > 1,
  );
  const basis = freeBasis(size, free, skewed);
  return {
    nodeIds,
    fixed,
    values,
    roles,
    free,
    expansion,
    skewed,
    basis: expansion ? multiplySparse(expansion, basis) : basis,
  };
}
