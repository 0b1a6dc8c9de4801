import { type Column, column, type Table } from "../../model/dataset.ts";
import { defineModule, MATRIX, MODEL, NUMBER, optional, RESULTS } from "../../model/module.ts";
import { innerProducts } from "../../numerics/dense/products.ts";
import { MatrixMismatch } from "../../numerics/matrix.ts";
import { sparseTimes } from "../../numerics/sparse/vector-products.ts";
import { CASE_OUTPUTS } from "../cases.ts";
import { onAllFreedoms, withRows } from "../constraints/modules.ts";
import { rigidMotions } from "../rigid-motion.ts";
import { STRUCTURE_PART } from "../structure.ts";
import { byMode, hertz, ROOTS } from "./modes.ts";

const AXES = ["X", "Y", "Z"];

export const modeTableModule = defineModule({
  name: "MODETAB",
  version: 1,
  help: "The table of modes, with their effective masses. GAMMA and MLIQ add a liquid's participation and mass; the columns of MORE1 and MORE2 are appended.",
  inputs: {
    MODEL,
    REQ: CASE_OUTPUTS,
    LAMA: ROOTS,
    PHIG: MATRIX,
    MGG: MATRIX,
    MORE1: optional(RESULTS),
    MORE2: optional(RESULTS),
    GAMMA: optional(MATRIX),
    MLIQ: optional(NUMBER),
  },
  outputs: { OUT: RESULTS },
  reads: [STRUCTURE_PART],
  cache: "always",
  run({ MODEL: model, REQ, LAMA, PHIG, MGG, MORE1 = [], MORE2 = [], GAMMA, MLIQ = 0 }, { inputNames }) {
    const structure = model.read(STRUCTURE_PART);
    const [{ id, label, reference }] = REQ;
    const { eigenvalues, modalMasses, backwardErrors } = LAMA;
    const motions = rigidMotions(structure, reference);
    const momenta = sparseTimes(onAllFreedoms(MGG, structure.nodeIds, inputNames.MGG), motions);
    const totals = innerProducts([motions], momenta).values;
    const own = innerProducts(
      [momenta],
      byMode(withRows(PHIG, motions.rows, inputNames.PHIG), LAMA, inputNames.PHIG),
    ).values;
    const liquid = GAMMA && byMode(withRows(GAMMA, 6, inputNames.GAMMA), LAMA, inputNames.GAMMA).values;
    const effective = (direction: number): Float64Array =>
      modalMasses.map(
        (mass, mode) =>
          (own[direction * modalMasses.length + mode] + (liquid?.[direction * modalMasses.length + mode] ?? 0)) ** 2 /
          mass,
      );

    const more = [...MORE1, ...MORE2].flatMap((dataset) => (dataset.kind === "table" ? dataset.columns : []));
    if (more.some(({ values }) => values.length !== eigenvalues.length))
      throw new MatrixMismatch("a table to append does not have a row for each mode");
    const columns: Column[] = [
      column(
        "mode",
        "Mode",
        "number",
        eigenvalues.map((_, mode) => mode + 1),
      ),
      column("frequency", "Frequency", "frequency", eigenvalues.map(hertz)),
      column("eigenvalue", "Eigenvalue", "eigenvalue", eigenvalues),
      {
        ...column("modalMass", "Modal mass", "number", modalMasses),
        detail: modalMasses.every((mass) => Math.abs(mass - 1) < 1e-12),
      },
      ...more,
      ...AXES.map((axis, i) =>
        column(
          `share${axis}`,
          `Mass share ${axis.toLowerCase()}`,
          "number",
          effective(i).map((mass) => mass / (totals[7 * i] + MLIQ) || 0),
        ),
      ),
    ];
    const details = [
      ...AXES.map((axis, i) => column(`mass${axis}`, `Effective mass ${axis.toLowerCase()}`, "mass", effective(i))),
      ...AXES.map((axis, i) =>
        column(`inertia${axis}`, `Effective inertia ${axis.toLowerCase()}`, "inertia", effective(3 + i)),
      ),
      column("error", "Backward error", "number", backwardErrors),
    ];
    columns.push(...details.map((own) => ({ ...own, detail: true })));
    const table: Table = {
      kind: "table",
      name: "modes",
      title: label ? `Modes: ${label}` : "Modes",
      caseId: id,
      columns,
    };
    return { OUT: [table] };
  },
});
