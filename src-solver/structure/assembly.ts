import { addBlocks, type BlockPattern, blockPattern, fillIndices } from "../mesh/block-pattern.ts";
import { sharedInts } from "../numerics/arrays.ts";
import type { Dense } from "../numerics/dense/dense.ts";
import { turnFreedoms } from "../numerics/dense/small.ts";
import { withoutZeros } from "../numerics/matrix.ts";
import { addSparse, scaleSparse } from "../numerics/sparse/algebra.ts";
import { type Sparse, SparseBuilder } from "../numerics/sparse/sparse.ts";
import { runTask } from "../numerics/threads/pool.ts";
import { defineTask, evenRange } from "../numerics/threads/tasks.ts";
import { ElementCursor, FORMULATIONS } from "./elements/cursor.ts";
import { addIsotropic, MAX_ELEMENT_SIZE } from "./elements/formulation.ts";
import { linkToGrid } from "./elements/placement.ts";
import { frameAt, type Grids, type ScalarElement, type Structure } from "./structure.ts";

type Wanted = { kind: "stiffness" | "mass" } | { kind: "differential"; motion: Dense };

const ELEMENTS_PER_THREAD = 1000;

/** Turns a matrix on some grids from global axes to the grids' own. */
export function toGridAxes(
  grids: Grids,
  matrix: Float64Array,
  nodes: ArrayLike<number>,
  count: number,
  freedoms: number,
): void {
  for (let a = 0; a < count; a++) {
    const frame = frameAt(grids, nodes[a]);
    if (frame)
      for (let first = 0; first < freedoms; first += 3)
        turnFreedoms(matrix, freedoms * count, freedoms * a + first, frame);
  }
}

/** Adds a small matrix in global axes, which it overwrites, on some grids. */
export function addOnGrids(
  builder: SparseBuilder,
  grids: Grids,
  matrix: Float64Array,
  nodes: ArrayLike<number>,
  freedoms: number,
): void {
  const size = freedoms * nodes.length;
  const freedomAt = (i: number): number => 6 * nodes[Math.floor(i / freedoms)] + (i % freedoms);
  toGridAxes(grids, matrix, nodes, nodes.length, freedoms);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) builder.add(freedomAt(i), freedomAt(j), matrix[i * size + j]);
}

// Each thread owns the rows of a range of grids, and forms every element that touches them. No entry has two
// writers, and the sums do not depend on the number of threads.
const assembleTask = defineTask(
  "assemble the structure",
  (job: { structure: Structure; pattern: BlockPattern; wanted: Wanted }, share) => {
    const { structure, pattern, wanted } = job;
    const { starts, items } = structure.cells;
    const [from, to] = evenRange(share, 0, structure.nodeIds.length);
    const element = new ElementCursor(structure);
    const matrix = new Float64Array(MAX_ELEMENT_SIZE ** 2);
    fillIndices(pattern, from, to);
    for (let cell = 0; cell < structure.cellIds.length; cell++) {
      let p = starts[cell];
      while (p < starts[cell + 1] && (items[p] < from || items[p] >= to)) p++;
      if (p === starts[cell + 1]) continue;
      const { formulation, nodes, shape } = element.moveTo(cell);
      if (wanted.kind === "differential") formulation.differential(element, element.motion(wanted.motion, 0), matrix);
      else formulation[wanted.kind](element, matrix);
      toGridAxes(structure, matrix, nodes, shape.nodeCount, formulation.freedoms);
      addBlocks(pattern, matrix, nodes, shape.nodeCount, formulation.freedoms, from, to);
    }
  },
);

function assembleElements(structure: Structure, wanted: Wanted): Sparse {
  const { cells, sections, sectionOf } = structure;
  const widths = sharedInts(structure.nodeIds.length);
  for (let cell = 0; cell < sectionOf.length; cell++) {
    const { freedoms } = FORMULATIONS[sections[sectionOf[cell]].kind];
    for (let p = cells.starts[cell]; p < cells.starts[cell + 1]; p++)
      widths[cells.items[p]] = Math.max(widths[cells.items[p]], freedoms);
  }
  const pattern = blockPattern(structure, widths, 6, wanted.kind !== "mass" || structure.consistentMass);
  runTask(assembleTask, { structure, pattern, wanted }, sectionOf.length / ELEMENTS_PER_THREAD);
  return pattern.matrix;
}

function scalarMatrix({ nodeIds }: Structure, elements: readonly ScalarElement[]): SparseBuilder {
  const builder = new SparseBuilder(6 * nodeIds.length, 6 * nodeIds.length, true);
  for (const { freedoms, value } of elements) {
    for (const i of freedoms)
      for (const j of freedoms) if (i >= 0 && j >= 0) builder.add(i, j, i === j ? value : -value);
  }
  return builder;
}

export function assembleStiffness(structure: Structure): Sparse {
  return addSparse(
    1,
    assembleElements(structure, { kind: "stiffness" }),
    1,
    scalarMatrix(structure, structure.springs).build(),
  );
}

export function assembleMass(structure: Structure): Sparse {
  const points = scalarMatrix(structure, structure.scalarMasses);
  for (const { node, mass, inertia, offset } of structure.pointMasses) {
    const matrix = new Float64Array(36);
    addIsotropic(matrix, 6, 6, 0, 0, mass);
    for (let i = 0; i < 3; i++) matrix.set(inertia.slice(3 * i, 3 * i + 3), 6 * (3 + i) + 3);
    linkToGrid(matrix, 6, 0, offset);
    addOnGrids(points, structure, matrix, [node], 6);
  }
  const whole = addSparse(1, withoutZeros(assembleElements(structure, { kind: "mass" })), 1, points.build());
  return scaleSparse(whole, structure.massFactor);
}

/** The stiffness due to the stress of the first column of `motion`. */
export function assembleDifferential(structure: Structure, motion: Dense): Sparse {
  return assembleElements(structure, { kind: "differential", motion });
}
