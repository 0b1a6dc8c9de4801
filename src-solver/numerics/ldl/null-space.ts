import { columnDots, type Dense, denseFrom, pickColumns, zeros } from "../dense/dense.ts";
import { randomStream } from "../random.ts";
import type { Factor } from "./factor.ts";
import { solve } from "./solve.ts";

// A small pivot proves little: round-off in a large singular matrix leaves larger ones than a slender sound one has.
// The least eigenvalue of the matrix, scaled to a unit diagonal, tells the two apart.

export interface NullSpace {
  /** An estimate of that eigenvalue. Round-off in a solution is about the machine's precision divided by it. */
  softest: number;
  /** Up to a dozen null vectors. Each is largest in its own pivot row, and zero in the pivot rows of the others. */
  vectors: Dense;
  pivots: number[];
}

const SINGULAR = 1e-14;
const SOUGHT = 12;

export function probeLoads(diagonal: Float64Array, count: number): Dense {
  const random = randomStream(7);
  return denseFrom(diagonal.length, count, (i) => Math.sqrt(diagonal[i]) * (random() - 0.5));
}

/** The Rayleigh quotient of each response to the probe loads. */
function softness(loads: Dense, responses: Dense, diagonal: Float64Array): Float64Array {
  const sizes = columnDots(responses, responses, diagonal);
  return columnDots(loads, responses).map((work, k) => (sizes[k] > 0 ? Math.abs(work) / sizes[k] : 1));
}

function subtractColumn({ rows, columns, values }: Dense, source: number, target: number, factor: number): void {
  for (let i = 0; i < rows; i++) values[i * columns + target] -= factor * values[i * columns + source];
}

/** One step of inverse iteration. A caller with loads to solve can put `probeLoads(diagonal, 1)` beside them. */
export function findNullSpace(factor: Factor, diagonal: Float64Array, probeResponse?: Dense): NullSpace {
  const probe = probeLoads(diagonal, 1);
  const [softest] = softness(probe, probeResponse ?? solve(factor, probe), diagonal);
  if (softest > SINGULAR) return { softest, vectors: zeros(diagonal.length, 0), pivots: [] };

  const loads = probeLoads(diagonal, SOUGHT);
  const responses = solve(factor, loads);
  const { rows, values } = responses;
  const pivots: number[] = [];
  for (let k = 0; k < SOUGHT && softness(loads, responses, diagonal)[k] <= SINGULAR; k++) {
    const size = (row: number): number => Math.sqrt(diagonal[row]) * Math.abs(values[row * SOUGHT + k]);
    let pivot = 0;
    for (let row = 1; row < rows; row++) if (size(row) > 1.000001 * size(pivot)) pivot = row;
    pivots.push(pivot);
    for (let other = 0; other < SOUGHT; other++) {
      if (other === k) continue;
      const share = values[pivot * SOUGHT + other] / values[pivot * SOUGHT + k];
      subtractColumn(responses, k, other, share);
      subtractColumn(loads, k, other, share);
    }
  }
  return { softest, vectors: pickColumns(responses, Array.from(pivots.keys())), pivots };
}
