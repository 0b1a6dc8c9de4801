import { AnalysisError, type Diagnostics } from "../../model/diagnostics.ts";
import { capitalised, nameIds } from "../../model/wording.ts";
import { largestMagnitude } from "../../numerics/arrays.ts";
import { columnOf } from "../../numerics/dense/dense.ts";
import type { NullSpace } from "../../numerics/ldl/null-space.ts";
import { diagonalOf, type Sparse } from "../../numerics/sparse/sparse.ts";
import { describeFreedom, nodeOfFreedom } from "../freedoms.ts";

/** A grid takes part in a mechanism if it moves this much of the most. */
const MOVING = 1e-3;
const DOUBTFUL = 1e-12;

export function stiffnessScales(stiffness: Sparse): Float64Array {
  return diagonalOf(stiffness).map((value) => Math.abs(value) || 1);
}

/** `freedoms` gives the freedom that each row of the singular matrix stands for. */
export function mechanismError(
  { vectors, pivots }: NullSpace,
  scales: Float64Array,
  nodeIds: Int32Array,
  freedoms: Int32Array,
  cure: string,
): AnalysisError {
  const moving = new Set<number>();
  for (const k of pivots.keys()) {
    const motion = columnOf(vectors, k).map((value, row) => Math.abs(value) * Math.sqrt(scales[row]));
    const largest = largestMagnitude(motion);
    for (const [row, size] of motion.entries())
      if (size > MOVING * largest) moving.add(nodeIds[nodeOfFreedom(freedoms[row])]);
  }
  const named = pivots.map((row) => freedoms[row]).sort((a, b) => a - b);
  return new AnalysisError(
    `${capitalised(nameIds("grid", moving))} can move freely, as a mechanism or a rigid body: ` +
      `${named.map((freedom) => describeFreedom(nodeIds, freedom)).join(", ")}. ${cure}`,
    { node: nodeIds[nodeOfFreedom(named[0])] },
  );
}

export function warnOfRoundOff({ softest }: NullSpace, diagnostics: Diagnostics): void {
  if (softest > DOUBTFUL) return;
  diagnostics.warning(
    `The model is close to a mechanism: round-off may change the displacements by ${((100 * Number.EPSILON) / softest).toPrecision(1)}%. ` +
      "Look for a very weak support, very stiff springs, or very short elements.",
  );
}
