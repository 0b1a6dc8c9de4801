import { Scratch } from "../arrays.ts";
import { columnDots, type Dense, denseFrom, denseOn, rowRange, zeros } from "../dense/dense.ts";
import { addCombination, combine, innerProducts, totalColumns } from "../dense/products.ts";
import { symmetricEigen } from "../dense/symmetric-eigen.ts";
import { applyOperator } from "../sparse/operator.ts";
import type { Pencil } from "./pencil.ts";

/** The input equals [known] × `alongKnown` + `vectors` × `alongNew`, up to the negligible. */
export interface Orthonormalised {
  vectors: Dense;
  massVectors: Dense;
  alongKnown: Dense;
  alongNew: Dense;
}

const MAX_PASSES = 5;
/** A pass that leaves less than this of some direction's squared length has amplified round-off, and is repeated. */
const WELL_KEPT = 1e-4;
const UNRESOLVED = 1e-14;
/** The norm of a vector that lies almost wholly in the null space of M is noise; this much of it counts as lost. */
const MASSLESS = 1e-8;
const massScratch = new Scratch();

const rowLength = (matrix: Dense, row: number): number => Math.hypot(...rowRange(matrix, row, row + 1).values);

/** The change of basis that makes the `live` columns orthonormal, and its inverse. The other columns are dropped. */
function normaliseGram(
  gram: Float64Array,
  lengths: Float64Array,
  live: number[],
  lastChance: boolean,
): { toNew: Dense; toOld: Dense; clean: boolean } {
  const width = lengths.length;
  const scaled = (i: number, j: number): number =>
    gram[live[i] * width + live[j]] / (lengths[live[i]] * lengths[live[j]]);
  const { values, vectors } = symmetricEigen(live.length, scaled);
  const kept = Array.from(values.keys()).filter((k) => !lastChance || values[k] > WELL_KEPT);
  const toNew = zeros(width, kept.length);
  const toOld = zeros(kept.length, width);
  for (const [place, k] of kept.entries()) {
    const root = Math.sqrt(Math.max(values[k], UNRESOLVED));
    for (const [i, j] of live.entries()) {
      toNew.values[j * kept.length + place] = vectors[k][i] / (lengths[j] * root);
      toOld.values[place * width + j] = vectors[k][i] * lengths[j] * root;
    }
  }
  return { toNew, toOld, clean: kept.every((k) => values[k] > WELL_KEPT) };
}

/**
 * Makes the columns of `block`, which it overwrites, orthonormal in the mass norm and orthogonal to `known`, through
 * the eigenvectors of their Gram matrix (Stathopoulos and Wu 2002). Directions no longer than `negligible` times the
 * longest column, or times `scale` if that is more, are dropped. `massKnown`, which is M × known,
 * saves a product with M. `massBuffer` receives M × vectors.
 */
export function orthonormalise(
  { mass, massDiagonal }: Pencil,
  block: Dense,
  known: readonly Dense[],
  massKnown: readonly Dense[] | undefined,
  { scale, negligible }: { scale: number; negligible: number },
  massBuffer: Scratch,
): Orthonormalised {
  const { rows, columns } = block;
  const alongKnown = zeros(totalColumns(known), columns);
  let alongNew = denseFrom(columns, columns, (i, j) => Number(i === j));
  let vectors = block;
  const weigh = (): Dense =>
    applyOperator(mass, vectors, denseOn(massScratch.take(vectors.values.length), rows, vectors.columns));
  let massVectors: Dense | undefined;
  let shortest: number | undefined;

  for (let pass = 1; ; pass++) {
    const width = vectors.columns;
    const removed = columnDots(vectors, vectors, massDiagonal).map((square) => MASSLESS * square);
    if (alongKnown.rows > 0) {
      const along = massKnown ? innerProducts(massKnown, vectors) : innerProducts(known, massVectors ?? weigh());
      addCombination(vectors, -1, known, along);
      addCombination(alongKnown, 1, [along], alongNew);
      for (const [p, value] of along.values.entries()) removed[p % width] += value * value;
    }
    massVectors = weigh();
    const gram = innerProducts([vectors], massVectors).values;
    const lengths = removed.map((square, j) => Math.sqrt(square + Math.abs(gram[j * width + j])));
    shortest ??= negligible * Math.max(scale, ...lengths);
    const limit = shortest;
    const matters = (j: number): boolean => Math.sqrt(Math.abs(gram[j * width + j])) * rowLength(alongNew, j) > limit;
    const { toNew, toOld, clean } = normaliseGram(
      gram,
      lengths,
      Array.from(lengths.keys()).filter(matters),
      pass === MAX_PASSES,
    );
    alongNew = combine([toOld], alongNew);
    vectors = combine([vectors], toNew);
    massVectors = combine([massVectors], toNew, denseOn(massBuffer.take(rows * toNew.columns), rows, toNew.columns));
    if (clean) return { vectors, massVectors, alongKnown, alongNew };
  }
}
