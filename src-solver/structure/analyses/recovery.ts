import { column, components, type Dataset, type Table, textColumn } from "../../model/dataset.ts";
import { InputError } from "../../model/diagnostics.ts";
import { defineModule, MATRIX, MODEL, optional, RESULTS } from "../../model/module.ts";
import { capitalised } from "../../model/wording.ts";
import { indicesWhere, sequence } from "../../numerics/arrays.ts";
import { type Dense, scaleColumns } from "../../numerics/dense/dense.ts";
import { innerProducts } from "../../numerics/dense/products.ts";
import { add, asDense, pick } from "../../numerics/matrix.ts";
import { submatrix } from "../../numerics/sparse/algebra.ts";
import { forEachEntry, type Sparse, SparseBuilder } from "../../numerics/sparse/sparse.ts";
import { sparseTimes, sparseTransposedTimes } from "../../numerics/sparse/vector-products.ts";
import { CASE_OUTPUTS, type CaseOutput } from "../cases.ts";
import { FREEDOM_SETS, type FreedomSets } from "../constraints/freedom-sets.ts";
import { onAllFreedoms, withRows } from "../constraints/modules.ts";
import { ElementCursor, FORMULATIONS } from "../elements/cursor.ts";
import { DIRECTIONS, nodeOfFreedom } from "../freedoms.ts";
import { rigidMotions } from "../rigid-motion.ts";
import { type Section, STRUCTURE_PART, type Structure } from "../structure.ts";
import { FieldMaker } from "./field-maker.ts";
import { ROOTS } from "./modes.ts";

const MOTION = [...components("length", "x", "y", "z"), ...components("angle", "rx", "ry", "rz")];
const FORCE = [...components("force", "x", "y", "z"), ...components("moment", "rx", "ry", "rz")];

/** How all freedoms move when one support does: its work in that motion is the support's force. */
function supportMotions({ roles, fixed, expansion }: FreedomSets): Sparse {
  if (expansion) return submatrix(expansion, sequence(roles.length), fixed);
  const builder = new SparseBuilder(roles.length, fixed.length);
  for (const [i, freedom] of fixed.entries()) builder.add(freedom, i, 1);
  return builder.build();
}

/** Sᵀ A X, from the few rows of A that S reaches. */
function forcesAtSupports(supports: Sparse, matrix: Sparse, motion: Dense): Dense {
  const { starts, indices, values } = supports;
  const builder = new SparseBuilder(supports.columns, matrix.columns);
  const addRow = (row: number, column: number, value: number): void => {
    for (let p = starts[row]; p < starts[row + 1]; p++) builder.add(indices[p], column, values[p] * value);
  };
  forEachEntry(matrix, (row, column, value) => {
    addRow(row, column, value);
    if (row !== column) addRow(column, row, value);
  });
  return sparseTimes(builder.build(), motion);
}

function addReactions(maker: FieldMaker, { nodeIds, fixed }: FreedomSets, reactions: Dense): void {
  const nodes = Array.from(new Set(fixed.map(nodeOfFreedom)));
  const placeOf = new Map(nodes.map((node, place) => [node, place]));
  const places = fixed.map((freedom) => 6 * (placeOf.get(nodeOfFreedom(freedom)) as number) + (freedom % 6));
  const ids = Int32Array.from(nodes, (node) => nodeIds[node]);
  maker.copy(
    "reaction",
    { name: "reaction", title: "Reactions", location: "nodes", ids, components: FORCE },
    reactions,
    places,
  );
}

/** The resultants of the loads and the reactions. They cancel unless springs or equations also hold the model. */
function balanceTables(
  structure: Structure,
  outputs: readonly CaseOutput[],
  fixed: Int32Array,
  loads: Dense,
  reactions: Dense,
): Table[] {
  const motions = rigidMotions(structure, outputs[0].reference);
  const [applied, reacted] = [
    innerProducts([motions], loads),
    innerProducts([asDense(pick(motions, fixed))], reactions),
  ];
  return outputs.map(({ id }, index) => ({
    kind: "table",
    name: "balance",
    title: "Resultants",
    caseId: id,
    columns: [
      textColumn("of", "Of", ["loads", "reactions"]),
      ...FORCE.map(({ name, quantity }, i) =>
        column(
          name,
          `${i < 3 ? "Force" : "Moment"} ${DIRECTIONS[i % 3]}`,
          quantity,
          [applied, reacted].map(({ values }) => values[i * outputs.length + index]),
        ),
      ),
    ],
  }));
}

function addElementResults(maker: FieldMaker, structure: Structure, kind: Section["kind"], motion: Dense): void {
  const { forces, stresses } = FORMULATIONS[kind];
  const cells = indicesWhere(
    structure.cellIds.length,
    (cell) => structure.sections[structure.sectionOf[cell]].kind === kind,
  );
  const ids = cells.map((cell) => structure.cellIds[cell]);
  const title = capitalised(kind);
  const forceFrames =
    forces.length > 0
      ? maker.open("force", {
          name: `${kind}Force`,
          title: `${title} forces`,
          location: "cells",
          ids,
          components: forces,
        })
      : [];
  const stressFrames = maker.open("stress", {
    name: `${kind}Stress`,
    title: `${title} stresses`,
    location: "cells",
    ids,
    components: stresses,
  });
  const columns = Array.from(stressFrames.keys()).filter((column) => forceFrames[column] || stressFrames[column]);
  if (columns.length === 0) return;

  const element = new ElementCursor(structure);
  const [force, stress] = [new Float64Array(forces.length), new Float64Array(stresses.length)];
  for (const [place, cell] of cells.entries()) {
    const recover = element.moveTo(cell).formulation.recovery(element);
    for (const column of columns) {
      recover(element.motion(motion, column), force, stress);
      forceFrames[column]?.set(force, place * force.length);
      stressFrames[column]?.set(stress, place * stress.length);
    }
  }
}

function addSpringResults(maker: FieldMaker, { springs }: Structure, { columns, values }: Dense): void {
  const shape = { location: "cells", ids: Int32Array.from(springs, ({ id }) => id) } as const;
  const forces = maker.open("force", {
    ...shape,
    name: "springForce",
    title: "Spring forces",
    components: components("force", "force"),
  });
  const stressed = springs.some(({ stressFactor }) => stressFactor !== 0);
  const stresses = stressed
    ? maker.open("stress", {
        ...shape,
        name: "springStress",
        title: "Spring stresses",
        components: components("pressure", "stress"),
      })
    : [];
  for (const [place, { freedoms, value, stressFactor }] of springs.entries()) {
    for (let column = 0; column < columns; column++) {
      const [first, second] = freedoms.map((freedom) => (freedom < 0 ? 0 : values[freedom * columns + column]));
      forces[column]?.set([value * (first - second)], place);
      stresses[column]?.set([stressFactor * value * (first - second)], place);
    }
  }
}

export const recoveryModule = defineModule({
  name: "SDR2",
  version: 1,
  help: "Recovers the displacements, reactions, forces and stresses asked for. PG holds the loads, if any. For modes, give LAMA and MGG.",
  inputs: {
    MODEL,
    REQ: CASE_OUTPUTS,
    USET: FREEDOM_SETS,
    KGG: MATRIX,
    UG: MATRIX,
    PG: optional(MATRIX),
    LAMA: optional(ROOTS),
    MGG: optional(MATRIX),
  },
  outputs: { OUT: RESULTS },
  reads: [STRUCTURE_PART],
  cache: "ifCostly",
  run({ MODEL: model, REQ, USET, KGG, UG, PG, LAMA, MGG }, { inputNames }) {
    const structure = model.read(STRUCTURE_PART);
    const { nodeIds } = structure;
    const motion = asDense(withRows(UG, 6 * nodeIds.length, inputNames.UG));
    const loads = PG && asDense(withRows(PG, motion.rows, inputNames.PG));
    if (LAMA ? !MGG : !loads)
      throw new InputError("SDR2 needs the loads PG for statics, or LAMA and MGG for modes. Give them as inputs.");
    const maker = new FieldMaker(REQ, LAMA, motion.columns);
    const tables: Dataset[] = [];
    maker.copy(
      "displacement",
      { name: "displacement", title: "Displacements", location: "nodes", ids: nodeIds, components: MOTION },
      motion,
    );
    if (loads && !LAMA)
      maker.copy(
        "load",
        { name: "load", title: "Applied loads", location: "nodes", ids: nodeIds, components: FORCE },
        loads,
      );

    if (maker.wants("reaction") || !LAMA) {
      const supports = supportMotions(USET);
      let reactions = forcesAtSupports(supports, onAllFreedoms(KGG, nodeIds, inputNames.KGG), motion);
      const subtract = (forces: Dense): Dense => asDense(add(1, reactions, -1, forces));
      if (loads) reactions = subtract(sparseTransposedTimes(supports, loads));
      if (LAMA && MGG)
        reactions = subtract(
          scaleColumns(
            forcesAtSupports(supports, onAllFreedoms(MGG, nodeIds, inputNames.MGG), motion),
            LAMA.eigenvalues,
          ),
        );
      addReactions(maker, USET, reactions);
      if (loads && !LAMA) tables.push(...balanceTables(structure, REQ, USET.fixed, loads, reactions));
    }
    for (const kind of Object.keys(FORMULATIONS) as Section["kind"][])
      addElementResults(maker, structure, kind, motion);
    addSpringResults(maker, structure, motion);
    return { OUT: [...tables, ...maker.fields] };
  },
});
