import { AnalysisError, type Diagnostics } from "../../model/diagnostics.ts";
import { blockType, defineModule, MATRIX, optional } from "../../model/module.ts";
import { capitalised, counted, nameIds, rounded } from "../../model/wording.ts";
import { indicesWhere, largestMagnitude } from "../../numerics/arrays.ts";
import { type Dense, scaleColumns, zeros } from "../../numerics/dense/dense.ts";
import { type Eigensolution, eigensolve } from "../../numerics/eigen/eigensolve.ts";
import { asDense, asOperator, type Matrix, MatrixMismatch, pick } from "../../numerics/matrix.ts";
import { roughDiagonal } from "../../numerics/sparse/operator.ts";
import { diagonalOf } from "../../numerics/sparse/sparse.ts";
import { MODE_REQUEST, type ModeRequest } from "../cases.ts";
import { FREEDOM_SETS, type FreedomSets, RETAINED } from "../constraints/freedom-sets.ts";
import { withRows } from "../constraints/modules.ts";
import { describeFreedom, nodeOfFreedom } from "../freedoms.ts";

export interface Roots {
  eigenvalues: Float64Array;
  modalMasses: Float64Array;
  backwardErrors: Float64Array;
  /** Whether these are all the modes that the model has. */
  complete: boolean;
}

export const ROOTS = blockType<Roots>("roots");

/** A negative eigenvalue gives the frequency of its magnitude, as in Nastran. */
export const hertz = (eigenvalue: number): number => Math.sqrt(Math.abs(eigenvalue)) / (2 * Math.PI);
const eigenvalueOf = (frequency: number | undefined): number | undefined => frequency && (2 * Math.PI * frequency) ** 2;

/** A matrix that must have a column for each mode. */
export function byMode(matrix: Matrix, { eigenvalues }: Roots, name: string): Dense {
  if (matrix.columns === eigenvalues.length) return asDense(matrix);
  throw new MatrixMismatch(`${name} has ${matrix.columns} columns for ${eigenvalues.length} modes`);
}

function reportRoots(
  { values, roundOff }: Eigensolution,
  { count, to, caseId }: ModeRequest,
  diagnostics: Diagnostics,
): void {
  const modesWhere = (test: (mode: number) => boolean): number[] =>
    Array.from(indicesWhere(values.length, test), (mode) => mode + 1);
  const subject = (modes: number[]): string =>
    caseId === undefined ? capitalised(nameIds("dry mode", modes)) : `Case ${caseId}, ${nameIds("mode", modes)}`;
  const negative = modesWhere((mode) => values[mode] < -1e-9 * largestMagnitude(values));
  const rigid = modesWhere((mode) => values[mode] === 0);
  const blurred = modesWhere((mode) => values[mode] !== 0 && roundOff[mode] > 0.1 * Math.abs(values[mode]));
  if (negative.length > 0) {
    diagnostics.warning(
      `${subject(negative)}: the eigenvalue is negative (${rounded(values[0])}), so the frequency shown is that of its magnitude. ` +
        "The model is unstable under its prestress, or it is a tank that can tilt under the liquid's weight. " +
        "In that case its lateral slosh is approximate too, the more so the larger this root: hold the tank against tilting to check.",
    );
  }
  if (rigid.length > 6)
    diagnostics.warning(
      `${subject(rigid)}: zero frequency. One free body has six; check for loose parts and mechanisms.`,
    );
  else if (rigid.length > 0)
    diagnostics.note(`${subject(rigid)}: zero frequency, so the model can move as a rigid body or a mechanism.`);
  if (blurred.length > 0) {
    diagnostics.warning(
      `${subject(blurred)}: round-off may change the frequency by more than 1%. Look for very stiff springs or very short elements.`,
    );
  }
  if (values.length === 0)
    diagnostics.warning(
      "There is no mode in the range asked for. Widen it, and check the units of stiffness and mass.",
    );
  else if (count !== undefined && to === undefined && values.length < count) {
    diagnostics.note(`${counted(count, "mode")} were asked for, and the model has only ${values.length}.`);
  }
}

function reportHeld(held: readonly number[], sets: FreedomSets | undefined, diagnostics: Diagnostics): void {
  const retained = sets?.free.filter((freedom) => sets.roles[freedom] === RETAINED);
  const names = held.map((row) =>
    sets && retained && row < retained.length ? describeFreedom(sets.nodeIds, retained[row]) : `unknown ${row + 1}`,
  );
  diagnostics.warning(
    `${capitalised(counted(held.length, "motion"))} with neither stiffness nor mass had to be held: ${names.slice(0, 6).join(", ")}. ` +
      "That changes no frequency. A bar that is free to twist is the usual cause; otherwise, look for a loose part.",
    sets && retained && held[0] < retained.length ? { node: sets.nodeIds[nodeOfFreedom(retained[held[0]])] } : {},
  );
}

const readModule = defineModule({
  name: "READ",
  version: 1,
  help: "Finds the modes of K x = λ M x, scaled to unit modal mass, and proves by a Sturm count that none is missed. USET only names grids in messages.",
  inputs: { K: MATRIX, M: MATRIX, EIG: MODE_REQUEST, USET: optional(FREEDOM_SETS) },
  outputs: { LAMA: ROOTS, PHI: MATRIX },
  cache: "always",
  run({ K, M, EIG, USET }, { diagnostics, inputNames, progress }) {
    const [stiffness, mass] = [asOperator(K), asOperator(withRows(M, K.rows, inputNames.M))];
    if (mass.constraints.columns > 0)
      throw new MatrixMismatch(`${inputNames.M} holds constraints, as only a stiffness can`);
    if (diagonalOf(mass.base).some((value, _, all) => value < 0 && -value > 1e-10 * largestMagnitude(all))) {
      throw new AnalysisError(
        `${inputNames.M} has a negative mass. Check the order of the inputs, and the signs of added masses.`,
      );
    }
    if (K.rows > 0 && !roughDiagonal(mass).some(Boolean)) {
      throw new AnalysisError(
        "Nothing that can move has mass, so there are no modes. Give the materials a density, or add masses.",
        { path: ["materials", 0] },
      );
    }
    const solution = eigensolve(
      stiffness,
      mass,
      { count: EIG.count, lowest: eigenvalueOf(EIG.from), highest: eigenvalueOf(EIG.to) },
      progress,
    );
    const { values, backwardErrors, held } = solution;
    if (K.rows > 0) reportRoots(solution, EIG, diagnostics);
    if (held.length > 0) reportHeld(held, USET, diagnostics);
    const complete =
      values.length === K.rows || (!EIG.from && EIG.to === undefined && values.length < (EIG.count ?? 0));
    return {
      LAMA: { eigenvalues: values, modalMasses: values.map(() => 1), backwardErrors, complete },
      PHI: solution.vectors,
    };
  },
});

/** For each column, the entry of greatest magnitude among the rows that count. The first wins a near tie. */
function peaks(parts: readonly [Dense, (row: number) => boolean][]): Float64Array {
  const found = new Float64Array(parts[0][0].columns);
  for (const [{ rows, columns, values }, counts] of parts) {
    for (let row = 0; row < rows; row++) {
      if (!counts(row)) continue;
      for (let j = 0; j < columns; j++)
        if (Math.abs(values[row * columns + j]) > (1 + 1e-9) * Math.abs(found[j])) found[j] = values[row * columns + j];
    }
  }
  return found;
}

const normaliseModule = defineModule({
  name: "NORM",
  version: 1,
  help: "Scales each mode as the request asks. Wave heights ETA count as motions; X and Y are further matrices to scale alike.",
  inputs: {
    EIG: MODE_REQUEST,
    USET: FREEDOM_SETS,
    LAMA: ROOTS,
    PHIG: MATRIX,
    ETA: optional(MATRIX),
    X: optional(MATRIX),
    Y: optional(MATRIX),
  },
  outputs: { LAMAN: ROOTS, PHIGN: MATRIX, ETAN: MATRIX, XN: MATRIX, YN: MATRIX },
  cache: "ifCostly",
  run({ EIG, USET, LAMA, PHIG, ETA, X, Y }, { diagnostics, inputNames }) {
    const shapes = byMode(withRows(PHIG, USET.roles.length, inputNames.PHIG), LAMA, inputNames.PHIG);
    const [heights, x, y] = [ETA, X, Y].map((matrix, i) =>
      byMode(matrix ?? zeros(0, shapes.columns), LAMA, inputNames[["ETA", "X", "Y"][i]]),
    );
    const atPoint = EIG.freedom === undefined ? undefined : asDense(pick(shapes, Int32Array.of(EIG.freedom))).values;
    const factors = peaks([
      [shapes, (row) => USET.roles[row] === RETAINED],
      [heights, () => true],
    ]).map((peak, mode) => {
      if (EIG.normalise === "mass") return (peak < 0 ? -1 : 1) / Math.sqrt(LAMA.modalMasses[mode]);
      if (atPoint && Math.abs(atPoint[mode]) > 1e-6 * Math.abs(peak)) return 1 / atPoint[mode];
      if (atPoint)
        diagnostics.warning(
          `Mode ${mode + 1} does not move at the point chosen for scaling, so its largest motion is 1 instead.`,
        );
      return 1 / (peak || 1);
    });
    const [PHIGN, ETAN, XN, YN] = [shapes, heights, x, y].map((matrix) => scaleColumns(matrix, factors));
    return {
      LAMAN: { ...LAMA, modalMasses: LAMA.modalMasses.map((mass, mode) => mass * factors[mode] ** 2) },
      PHIGN,
      ETAN,
      XN,
      YN,
    };
  },
});

export const modeModules = [readModule, normaliseModule];
