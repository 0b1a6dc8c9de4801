import { sharedFloats } from "../arrays.ts";
import { NumericalFailure } from "../memory.ts";
import type { Analysis } from "./analysis.ts";

/**
 * A scale for each step such that no entry of the scaled matrix exceeds 1, in one pass (after Bunch 1971). A definite
 * matrix gets a unit diagonal. A row with a weak diagonal is scaled by the sum of its entries, since a constraint on
 * many unknowns collects all of them during elimination.
 */
export function equilibrate(
  { size, rowOfStep, entries, sources }: Analysis,
  values: Float64Array,
  diagonal: Float64Array,
): Float64Array {
  const { starts, items } = entries;
  const scales = sharedFloats(size);
  const largest = new Float64Array(size);
  const sums = new Float64Array(size);
  const postponed: number[] = [];
  for (let step = 0; step < size; step++) {
    const root = Math.sqrt(Math.abs(diagonal[rowOfStep[step]]));
    const measure = largest[step] > 2 * root ? sums[step] : root;
    if (!Number.isFinite(measure + sums[step])) {
      throw new NumericalFailure("A matrix holds values that are not finite. Check the input for extreme numbers.");
    }
    if (measure === 0) {
      postponed.push(step);
      continue;
    }
    const scale = 1 / measure;
    scales[step] = scale;
    for (let p = starts[step], end = starts[step + 1]; p < end; p++) {
      const other = items[p];
      const scaled = scale * Math.abs(values[sources[p]]);
      sums[other] += scaled;
      if (scaled > largest[other]) largest[other] = scaled;
    }
  }
  for (const step of postponed.reverse()) {
    let total = 0;
    for (let p = starts[step]; p < starts[step + 1]; p++) total += scales[items[p]] * Math.abs(values[sources[p]]);
    scales[step] = total > 0 ? 1 / total : 1;
  }
  return scales;
}
