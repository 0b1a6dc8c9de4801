import { sharedFloats } from "../arrays.ts";
import { NumericalFailure } from "../memory.ts";
import type { Analysis } from "./analysis.ts";

const SWEEPS = 30;

/** Marks the steps whose diagonal is zero, or too small for an entry shared with another non-zero diagonal. */
function weakSteps({ size, entries, sources }: Analysis, values: Float64Array, roots: Float64Array): Uint8Array {
  const { starts, items } = entries;
  const weak = new Uint8Array(size);
  for (let step = 0; step < size; step++) {
    if (roots[step] === 0) weak[step] = 1;
    for (let p = starts[step], end = starts[step + 1]; p < end; p++) {
      const bound = 2 * roots[step] * roots[items[p]];
      if (bound > 0 && Math.abs(values[sources[p]]) > bound) weak[step] = weak[items[p]] = 1;
    }
  }
  return weak;
}

/**
 * Drives the sum of each weak row towards 1 (Knight, Ruiz and Uçar 2014). One pass sees only a row's earlier
 * neighbours, so along a chain of weak rows its scales drift apart, and magnify the rounding errors of a solution.
 */
function balanceWeakRows(analysis: Analysis, values: Float64Array, roots: Float64Array, scales: Float64Array): void {
  const weak = weakSteps(analysis, values, roots);
  if (!weak.includes(1)) return;
  const { starts, items } = analysis.entries;
  const rows: number[] = [];
  const touching: number[] = [];
  for (let step = 0; step < analysis.size; step++) {
    if (weak[step]) rows.push(step);
    for (let p = starts[step], end = starts[step + 1]; p < end; p++) {
      if ((weak[step] || weak[items[p]]) && items[p] !== step) touching.push(step, p);
    }
  }
  const sums = new Float64Array(analysis.size);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const step of rows) sums[step] = roots[step] ** 2 * scales[step];
    for (let k = 0; k < touching.length; k += 2) {
      const step = touching[k];
      const p = touching[k + 1];
      const magnitude = Math.abs(values[analysis.sources[p]]);
      sums[step] += magnitude * scales[items[p]];
      sums[items[p]] += magnitude * scales[step];
    }
    for (const step of rows) if (sums[step] > 0) scales[step] = Math.sqrt(scales[step] / sums[step]);
  }
}

/**
 * A scale for each step such that the entries of the scaled matrix are about 1 at most (after Bunch 1971). A definite
 * matrix gets a unit diagonal. A row with a weak diagonal is scaled by the sum of its entries, since a constraint on
 * many unknowns collects all of them during elimination.
 */
export function equilibrate(analysis: Analysis, values: Float64Array, diagonal: Float64Array): Float64Array {
  const { size, rowOfStep, entries, sources } = analysis;
  const { starts, items } = entries;
  const roots = new Float64Array(size).map((_, step) => Math.sqrt(Math.abs(diagonal[rowOfStep[step]])));
  const scales = sharedFloats(size);
  const largest = new Float64Array(size);
  const sums = new Float64Array(size);
  const postponed: number[] = [];
  for (let step = 0; step < size; step++) {
    const root = roots[step];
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
  balanceWeakRows(analysis, values, roots, scales);
  return scales;
}
