import { column, type Dataset, textColumn } from "../../model/dataset.ts";
import { defineModule, MATRIX, MODEL, optional, type Part, RESULTS } from "../../model/module.ts";
import { indicesWhere } from "../../numerics/arrays.ts";
import { denseFrom } from "../../numerics/dense/dense.ts";
import { asSymmetric, type Matrix, MatrixMismatch } from "../../numerics/matrix.ts";
import type { Sparse } from "../../numerics/sparse/sparse.ts";
import { DIRECTIONS, nodeOfFreedom } from "../freedoms.ts";
import { CONSTRAINTS } from "./constraints.ts";
import { FREEDOM_SETS, OMITTED, ROLES, sortFreedoms } from "./freedom-sets.ts";
import { guyanBasis } from "./guyan.ts";

/** A symmetric matrix that must span all freedoms of the given grids. */
export function onAllFreedoms(matrix: Matrix, nodeIds: Int32Array, name: string): Sparse {
  return asSymmetric(withRows(matrix, 6 * nodeIds.length, name));
}

export function withRows<Kind extends Matrix>(matrix: Kind, rows: number, name: string): Kind {
  if (matrix.rows === rows) return matrix;
  throw new MatrixMismatch(`${name} has ${matrix.rows} rows, where ${rows} are needed`);
}

const setsModule = defineModule({
  name: "GP4",
  version: 1,
  help: "Applies supports, links and equations, and removes freedoms that nothing resists. TGF gives all freedoms from the free ones.",
  inputs: { BC: CONSTRAINTS, KGG: MATRIX, MGG: optional(MATRIX) },
  outputs: { USET: FREEDOM_SETS, TGF: MATRIX },
  cache: "ifCostly",
  run({ BC, KGG, MGG }, { diagnostics, inputNames }) {
    const mass = MGG && onAllFreedoms(MGG, BC.nodeIds, inputNames.MGG);
    const sets = sortFreedoms(BC, onAllFreedoms(KGG, BC.nodeIds, inputNames.KGG), mass, diagnostics);
    return { USET: sets, TGF: sets.basis };
  },
});

const guyanModule = defineModule({
  name: "SMP1",
  version: 1,
  help: "Guyan reduction. TGA gives all freedoms from the retained ones; if none is omitted, it equals TGF.",
  inputs: { USET: FREEDOM_SETS, KGG: MATRIX },
  outputs: { TGA: MATRIX },
  cache: "ifCostly",
  run: ({ USET, KGG }, { inputNames }) => ({ TGA: guyanBasis(USET, onAllFreedoms(KGG, USET.nodeIds, inputNames.KGG)) }),
});

const vectorModule = defineModule({
  name: "VEC",
  version: 1,
  help: "A partitioning vector over all freedoms, for PARTN and MERGE: 1 in the given set, 0 elsewhere.",
  inputs: { USET: FREEDOM_SETS },
  outputs: { V: MATRIX },
  parameters: { SET: { default: "fixed", choices: ["free", ...ROLES], help: "The set." } },
  cache: "ifCostly",
  run({ USET: { roles } }, _context, { SET }) {
    const belongs = (role: number): boolean => (SET === "free" ? role <= OMITTED : ROLES[role] === SET);
    return { V: denseFrom(roles.length, 1, (freedom) => Number(belongs(roles[freedom]))) };
  },
});

/** Which listings of the sets the model asks for, and the freedoms that other disciplines add to them. */
export interface SetListing {
  orders: ("byFreedom" | "bySet")[];
  others: { set: string; direction: string; ids: Int32Array }[];
}

export const SET_LISTING_PART: Part<SetListing> = { name: "set listing" };

const listModule = defineModule({
  name: "USETPRT",
  version: 1,
  help: "Lists the set of each freedom, or the freedoms of each set, if the model asks for that.",
  inputs: { MODEL, USET: FREEDOM_SETS },
  outputs: { OUT: RESULTS },
  reads: [SET_LISTING_PART],
  cache: "ifCostly",
  run({ MODEL: model, USET: { nodeIds, roles } }) {
    const { orders, others } = model.read(SET_LISTING_PART);
    const tables = orders.map((order): Dataset => {
      const own = ROLES.flatMap((set, role) =>
        Array.from(
          indicesWhere(roles.length, (freedom) => roles[freedom] === role),
          (freedom) => ({ set, id: nodeIds[nodeOfFreedom(freedom)], direction: DIRECTIONS[freedom % 6] }),
        ),
      );
      const rows = [
        ...own,
        ...others.flatMap(({ set, direction, ids }) => Array.from(ids, (id) => ({ set, id, direction }))),
      ];
      const rank = (direction: string): number => (DIRECTIONS as readonly string[]).indexOf(direction);
      if (order === "byFreedom") rows.sort((a, b) => a.id - b.id || rank(a.direction) - rank(b.direction));
      return {
        kind: "table",
        name: order === "byFreedom" ? "setsByFreedom" : "freedomsBySet",
        title: order === "byFreedom" ? "The set of each freedom" : "The freedoms of each set",
        columns: [
          column(
            "grid",
            "Grid",
            "number",
            rows.map(({ id }) => id),
          ),
          textColumn(
            "direction",
            "Direction",
            rows.map(({ direction }) => direction),
          ),
          textColumn(
            "set",
            "Set",
            rows.map(({ set }) => set),
          ),
        ],
      };
    });
    return { OUT: tables };
  },
});

export const constraintModules = [setsModule, guyanModule, vectorModule, listModule];
