import { largestMagnitude, sequence } from "../numerics/arrays.ts";
import { type Dense, rowRange, scaleColumns } from "../numerics/dense/dense.ts";
import { add, asDense } from "../numerics/matrix.ts";
import { joinBlocks, multiplySparse, submatrix } from "../numerics/sparse/algebra.ts";
import { fitMultipliers } from "../numerics/sparse/constraint-forces.ts";
import { condensedUnknowns, type Operator, operatorOn } from "../numerics/sparse/operator.ts";
import {
  diagonalMatrix,
  diagonalOf,
  forEachEntry,
  type Sparse,
  SparseBuilder,
  transposeStored,
} from "../numerics/sparse/sparse.ts";
import { addSparseProduct, sparseTimes } from "../numerics/sparse/vector-products.ts";
import type { Liquid } from "./liquid.ts";

// The unknowns x are the structure's coordinates, then the heights of the free surface. With y = Kf⁻¹ Aᵀ x,
//   (K + Kg) x = ω² (M x + A y),   and the pressure is ω² y plus a uniform part that keeps the volume.
// A confined liquid's Kf is singular. Holding the mean of its y at zero, by one bordering row, makes it regular.

export interface CoupledParts {
  stiffness: Sparse;
  mass: Sparse;
  wallArea: Sparse;
  surfaceStiffness: Sparse;
  surfaceArea: Sparse;
  pressureMatrix: Sparse;
}

/** A liquid's change of volume counts as none if it is below this share of the motion of its boundary. */
const NO_CHANGE = 1e-6;

/** A column for each confined body, with 1 at its pressures. */
function uniformPressures({ pressureNodes, bodyOf, confined }: Liquid): Sparse {
  let count = 0;
  const columnOf = confined.map((isConfined) => (isConfined ? count++ : -1));
  const builder = new SparseBuilder(pressureNodes.length, count);
  for (const [row, node] of pressureNodes.entries())
    if (columnOf[bodyOf[node]] >= 0) builder.add(row, columnOf[bodyOf[node]], 1);
  return builder.build();
}

/**
 * The bodies whose constant volume is a real constraint. One in a rigid shell gives none; and of two with only a
 * bulkhead that can move, the second repeats the first.
 */
function independentVolumes(area: Sparse, uniform: Sparse): Int32Array {
  const byBody = (matrix: Sparse): Sparse => transposeStored(multiplySparse(matrix, uniform));
  const [changes, motions] = [byBody(area), byBody({ ...area, values: area.values.map(Math.abs) })];
  const basis: { pivot: number; row: Map<number, number> }[] = [];
  const rows = Array.from({ length: changes.rows }, () => new Map<number, number>());
  forEachEntry(changes, (body, column, value) => rows[body].set(column, value));
  return sequence(changes.rows).filter((body) => {
    const row = rows[body];
    for (const earlier of basis) {
      const share = (row.get(earlier.pivot) ?? 0) / (earlier.row.get(earlier.pivot) as number);
      if (share !== 0)
        for (const [column, value] of earlier.row) row.set(column, (row.get(column) ?? 0) - share * value);
    }
    let [pivot, largest] = [
      -1,
      NO_CHANGE * largestMagnitude(motions.values.subarray(motions.starts[body], motions.starts[body + 1])),
    ];
    for (const [column, value] of row) if (Math.abs(value) > largest) [pivot, largest] = [column, Math.abs(value)];
    return pivot >= 0 && basis.push({ pivot, row }) > 0;
  });
}

/** The wet stiffness and mass, and the uniform pressures that go with the volume constraints or springs. */
export function coupleLiquid(
  liquid: Liquid,
  parts: CoupledParts,
): { stiffness: Operator; mass: Operator; levels: Sparse } {
  const own = parts.stiffness.rows;
  const size = own + parts.surfaceStiffness.rows;
  const pressures = parts.pressureMatrix.rows;
  const uniform = uniformPressures(liquid);
  const inner = pressures + uniform.columns;
  const area = joinBlocks(size, pressures, false, [
    { matrix: parts.wallArea, row: 0, column: 0 },
    { matrix: parts.surfaceArea, row: own, column: 0 },
  ]);
  const core = joinBlocks(inner, inner, true, [
    { matrix: parts.pressureMatrix, row: 0, column: 0 },
    { matrix: uniform, row: 0, column: pressures },
  ]);
  const mass = operatorOn(joinBlocks(size, size, true, [{ matrix: parts.mass, row: 0, column: 0 }]), [
    { coupling: { ...area, columns: inner }, core },
  ]);

  const base = joinBlocks(size, size, true, [
    { matrix: parts.stiffness, row: 0, column: 0 },
    { matrix: parts.surfaceStiffness, row: own, column: own },
  ]);
  if (liquid.volumeStiffness < Infinity) {
    const springs = {
      coupling: multiplySparse(area, uniform),
      core: diagonalMatrix(new Float64Array(uniform.columns).fill(1 / liquid.volumeStiffness)),
    };
    return { stiffness: operatorOn(base, uniform.columns > 0 ? [springs] : []), mass, levels: uniform };
  }
  const levels = submatrix(uniform, sequence(pressures), independentVolumes(area, uniform));
  return { stiffness: operatorOn(base, [], multiplySparse(area, levels)), mass, levels };
}

/** The pressures of the modes, and y, whose gradient over the density is the liquid's displacement. */
export function modePressures(
  stiffness: Operator,
  mass: Operator,
  levels: Sparse,
  eigenvalues: Float64Array,
  shapes: Dense,
): { pressures: Dense; potentials: Dense } {
  const [term] = mass.terms;
  const inner = condensedUnknowns(term, shapes);
  const potentials = rowRange(inner, 0, levels.rows);
  const pressures = scaleColumns(potentials, eigenvalues);
  if (levels.columns === 0) return { pressures, potentials };

  if (stiffness.constraints.columns === 0) {
    const compressions = scaleColumns(
      condensedUnknowns(stiffness.terms[0], shapes),
      eigenvalues.map(() => -1),
    );
    return { pressures: addSparseProduct(levels, false, compressions, pressures), potentials };
  }
  const inertia = scaleColumns(
    addSparseProduct(term.coupling, false, inner, sparseTimes(mass.base, shapes)),
    eigenvalues,
  );
  const unbalanced = asDense(add(1, sparseTimes(stiffness.base, shapes), -1, inertia));
  const uniform = fitMultipliers(stiffness.constraints, unbalanced, diagonalOf(stiffness.base).map(Math.abs));
  return { pressures: addSparseProduct(levels, false, uniform, pressures), potentials };
}
