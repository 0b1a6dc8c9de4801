import { AnalysisError, type Diagnostics } from "../../model/diagnostics.ts";
import { defineModule, MATRIX } from "../../model/module.ts";
import { capitalised } from "../../model/wording.ts";
import { largestMagnitude, sequence } from "../../numerics/arrays.ts";
import { columnOf, type Dense, denseFrom, pickColumns, zeros } from "../../numerics/dense/dense.ts";
import { dotProduct } from "../../numerics/dense/small.ts";
import { analyse } from "../../numerics/ldl/analysis.ts";
import { factorise } from "../../numerics/ldl/factor.ts";
import { isWorthRefining, solveByRefinement } from "../../numerics/ldl/mixed-precision.ts";
import { findNullSpace, type NullSpace, probeLoads } from "../../numerics/ldl/null-space.ts";
import { solve } from "../../numerics/ldl/solve.ts";
import { asDense, asSymmetric } from "../../numerics/matrix.ts";
import { addSparse } from "../../numerics/sparse/algebra.ts";
import { type Sparse, SparseBuilder } from "../../numerics/sparse/sparse.ts";
import { sparseTimes, sparseTransposedTimes } from "../../numerics/sparse/vector-products.ts";
import { EMPTY, FREEDOM_SETS, type FreedomSets } from "../constraints/freedom-sets.ts";
import { mechanismError, stiffnessScales, warnOfRoundOff } from "../constraints/mechanisms.ts";
import { onAllFreedoms, withRows } from "../constraints/modules.ts";
import { describeFreedom, nodeOfFreedom } from "../freedoms.ts";

/** A load that is this small beside the others at its grid, or in the sum over a free body, is round-off in the input. */
const BALANCED = 1e-4;
/** A model counts as a solid if less than this share of its unknowns are rotations. */
const ROTATIONS_IN_A_SOLID = 0.02;
const MAX_RIGID_MOTIONS = 120;

/** The motion of all freedoms when the supports move and the free ones do not. */
function enforcedMotion({ roles, fixed, values, expansion }: FreedomSets): Dense {
  const motion = zeros(roles.length, 1);
  for (const [i, freedom] of fixed.entries()) motion.values[freedom] = values[i];
  return expansion ? sparseTimes(expansion, motion) : motion;
}

function refuseLostLoads({ roles, expansion, skewed, nodeIds }: FreedomSets, loads: Dense): void {
  const independent = expansion ? sparseTransposedTimes(expansion, loads) : loads;
  const sharesOf = new Map(skewed.map(({ pivot, shares }) => [pivot, shares]));
  for (let column = 0; column < loads.columns; column++) {
    const load = columnOf(independent, column);
    const noise = 1e-12 * largestMagnitude(load);
    for (let freedom = 0; freedom < roles.length; freedom++) {
      if (roles[freedom] !== EMPTY || (load[freedom] === 0 && !sharesOf.has(freedom))) continue;
      const triple = load.subarray(freedom - (freedom % 3), freedom - (freedom % 3) + 3);
      const lost = sharesOf.has(freedom) ? dotProduct(triple, sharesOf.get(freedom) ?? []) : load[freedom];
      if (Math.abs(lost) <= noise + BALANCED * largestMagnitude(triple)) continue;
      throw new AnalysisError(
        `${capitalised(describeFreedom(nodeIds, freedom))} is loaded, but nothing resists it there: it is a mechanism. Connect or support it, or move the load.`,
        { node: nodeIds[nodeOfFreedom(freedom)] },
      );
    }
  }
}

function isBalanced({ vectors }: NullSpace, loads: Dense): boolean {
  return Array.from({ length: vectors.columns }, (_, k) => columnOf(vectors, k)).every((motion) =>
    Array.from({ length: loads.columns }, (_, column) => columnOf(loads, column)).every(
      (load) => Math.abs(dotProduct(motion, load)) <= BALANCED * dotProduct(motion.map(Math.abs), load.map(Math.abs)),
    ),
  );
}

function solveStatics(
  sets: FreedomSets,
  stiffness: Sparse,
  loads: Dense,
  mayFloat: boolean,
  diagnostics: Diagnostics,
): Dense {
  const scales = stiffnessScales(stiffness);
  const { rows, columns } = loads;
  const probe = probeLoads(scales, 1);
  const withProbe = denseFrom(rows, columns + 1, (i, j) =>
    j < columns ? loads.values[i * columns + j] : probe.values[i],
  );
  const withoutProbe = (responses: Dense): Dense => pickColumns(responses, sequence(columns));

  // Thin shells and beams are too ill conditioned for single precision. That the probe converges rules out a mechanism.
  const analysis = analyse(stiffness);
  const isBulky =
    sets.free.reduce((count, freedom) => count + Number(freedom % 6 >= 3), 0) < ROTATIONS_IN_A_SOLID * rows;
  const refined =
    isBulky && isWorthRefining(analysis, columns + 1) && solveByRefinement(stiffness, analysis, withProbe);
  if (refined) return withoutProbe(refined);

  for (let matrix = stiffness, held = 0; ; ) {
    const factor = factorise(matrix, held === 0 ? { analysis } : {});
    const responses = solve(factor, withProbe);
    const nullSpace = findNullSpace(factor, scales, pickColumns(responses, [columns]));
    if (nullSpace.pivots.length === 0) {
      warnOfRoundOff(nullSpace, diagnostics);
      if (factor.negative > 0)
        diagnostics.warning(
          "The stiffness is negative in some direction, so this equilibrium is unstable. Look for negative springs.",
        );
      if (held > 0)
        diagnostics.note(
          `The model is free and its load is in balance, so ${held} freedoms were held to fix its position. They carry no force.`,
        );
      return withoutProbe(responses);
    }
    held += nullSpace.pivots.length;
    if (!mayFloat || held > MAX_RIGID_MOTIONS || !isBalanced(nullSpace, loads)) {
      throw mechanismError(nullSpace, scales, sets.nodeIds, sets.free, "Add a support, or join them to the rest.");
    }
    const springs = new SparseBuilder(rows, rows, true);
    for (const row of nullSpace.pivots) springs.add(row, row, scales[row]);
    matrix = addSparse(1, matrix, 1, springs.build());
  }
}

const reduceModule = defineModule({
  name: "SSG2",
  version: 1,
  help: "Reduces loads to the free freedoms, with the forces that enforced motions cause.",
  inputs: { USET: FREEDOM_SETS, KGG: MATRIX, PG: MATRIX },
  outputs: { PF: MATRIX },
  cache: "ifCostly",
  run({ USET, KGG, PG }, { inputNames }) {
    const loads = asDense(withRows(PG, USET.roles.length, inputNames.PG));
    refuseLostLoads(USET, loads);
    const reduced = sparseTransposedTimes(USET.basis, loads);
    if (!USET.values.some(Boolean)) return { PF: reduced };
    const forces = sparseTransposedTimes(
      USET.basis,
      sparseTimes(onAllFreedoms(KGG, USET.nodeIds, inputNames.KGG), enforcedMotion(USET)),
    );
    return {
      PF: denseFrom(
        reduced.rows,
        reduced.columns,
        (i, j) => reduced.values[i * reduced.columns + j] - forces.values[i],
      ),
    };
  },
});

const solveModule = defineModule({
  name: "SSG3",
  version: 1,
  help: "Solves KFF UF = PF, and names the grids of any mechanism.",
  inputs: { USET: FREEDOM_SETS, KFF: MATRIX, PF: MATRIX },
  outputs: { UF: MATRIX },
  parameters: { FREE: { default: 0, help: "1 accepts a model that is not supported, if its load is in balance." } },
  cache: "always",
  run({ USET, KFF, PF }, { diagnostics, inputNames }, { FREE }) {
    const stiffness = asSymmetric(withRows(KFF, USET.free.length, inputNames.KFF));
    const loads = asDense(withRows(PF, USET.free.length, inputNames.PF));
    return { UF: loads.rows > 0 ? solveStatics(USET, stiffness, loads, FREE !== 0, diagnostics) : loads };
  },
});

const expandModule = defineModule({
  name: "SDR1",
  version: 1,
  help: "Gives the static motion of all freedoms from that of the free ones, with the enforced motions.",
  inputs: { USET: FREEDOM_SETS, UF: MATRIX },
  outputs: { UG: MATRIX },
  cache: "ifCostly",
  run({ USET, UF }, { inputNames }) {
    const motion = sparseTimes(USET.basis, asDense(withRows(UF, USET.free.length, inputNames.UF)));
    const enforced = enforcedMotion(USET).values;
    for (let p = 0; p < motion.values.length; p++) motion.values[p] += enforced[Math.floor(p / motion.columns)];
    return { UG: motion };
  },
});

export const staticModules = [reduceModule, solveModule, expandModule];
