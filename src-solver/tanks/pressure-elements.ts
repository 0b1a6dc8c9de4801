import { addBlocks, type BlockPattern, blockPattern, fillIndices } from "../mesh/block-pattern.ts";
import { Jacobian } from "../mesh/jacobian.ts";
import { type Geometry, gatherPoints, shapeOfCell } from "../mesh/mesh.ts";
import { referenceOf, type Sample } from "../mesh/shape-functions.ts";
import { MAX_CELL_NODES, type Shape, shapeNamed } from "../mesh/shapes.ts";
import { listAt, sharedFloats, sharedInts } from "../numerics/arrays.ts";
import { submatrix } from "../numerics/sparse/algebra.ts";
import type { Sparse } from "../numerics/sparse/sparse.ts";
import { runTask } from "../numerics/threads/pool.ts";
import { defineTask, evenRange } from "../numerics/threads/tasks.ts";
import type { Liquid } from "./liquid.ts";

// Kf = ∫ (1/ρ) ∇Nᵀ ∇N dV, for an incompressible liquid whose unknown is its pressure.

type Cut = { weight: number; corners: number[] }[];

const cut = (weight: number, digits: string): Cut =>
  digits.split(" ").map((corners) => ({ weight, corners: Array.from(corners, (digit) => Number(digit) - 1) }));
const FIVE = "1236 1348 1568 3678 1368";
const OTHER_FIVE = "1245 2347 2567 4578 2457";
const BRICK_ONE_WAY = cut(1, FIVE);
const BRICK_BOTH_WAYS = cut(1 / 2, `${FIVE} ${OTHER_FIVE}`);
/** A wedge has six cuts into three. A tetrahedron on an end face is in two of them, any other in one. */
const WEDGE_ALL_WAYS = [...cut(1 / 3, "1234 1235 1236 4561 4562 4563"), ...cut(1 / 6, "1246 1256 2354 2364 3165 3145")];
const TETRAHEDRON = referenceOf(shapeNamed("tetra4")).centre;
const CELLS_PER_THREAD = 2000;

const jacobian = new Jacobian();
const gradients = new Float64Array(3 * MAX_CELL_NODES);
const cornerPoints = new Float64Array(12);
const ALL_CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

function cutOf(shape: Shape, element: number): Cut | undefined {
  if (element === 0) return undefined;
  if (shape.name === "hexa8") return element === 1 ? BRICK_BOTH_WAYS : BRICK_ONE_WAY;
  return shape.name === "wedge6" ? WEDGE_ALL_WAYS : undefined;
}

/** Adds one integration point to the rows and columns `corners`, and returns its volume. */
function addPoint(
  out: Float64Array,
  size: number,
  corners: readonly number[],
  sample: Sample,
  points: Float64Array,
  weight: number,
): number {
  jacobian.evaluate(sample, points);
  const volume = weight * sample.weight * Math.abs(jacobian.determinant);
  if (volume === 0) return 0;
  const g = jacobian.gradients(sample.slopes, gradients);
  for (let a = 0, count = sample.values.length; a < count; a++) {
    for (let b = 0; b < count; b++) {
      out[corners[a] * size + corners[b]] +=
        volume * (g[3 * a] * g[3 * b] + g[3 * a + 1] * g[3 * b + 1] + g[3 * a + 2] * g[3 * b + 2]);
    }
  }
  return volume;
}

/** Writes ∫ ∇Nᵀ ∇N dV over `out`, and returns the volume. */
function integrateCell(shape: Shape, element: number, points: Float64Array, out: Float64Array): number {
  const tetrahedra = cutOf(shape, element);
  let volume = 0;
  out.fill(0);
  if (!tetrahedra)
    for (const sample of referenceOf(shape).rule)
      volume += addPoint(out, shape.nodeCount, ALL_CORNERS, sample, points, 1);
  for (const { weight, corners } of tetrahedra ?? []) {
    for (let p = 0; p < 12; p++) cornerPoints[p] = points[3 * corners[Math.floor(p / 3)] + (p % 3)];
    volume += addPoint(out, shape.nodeCount, corners, TETRAHEDRON, cornerPoints, weight);
  }
  return volume;
}

interface Job extends Pick<Liquid, "densities" | "elements"> {
  geometry: Geometry;
  pattern: BlockPattern;
  volumes: Float64Array;
}

const assembleTask = defineTask(
  "assemble the liquid",
  ({ geometry, densities, elements, pattern, volumes }: Job, share) => {
    const [from, to] = evenRange(share, 0, geometry.nodeIds.length);
    const points = new Float64Array(3 * MAX_CELL_NODES);
    const matrix = new Float64Array(MAX_CELL_NODES ** 2);
    fillIndices(pattern, from, to);
    for (let cell = 0; cell < volumes.length; cell++) {
      const nodes = listAt(geometry.cells, cell);
      if (!nodes.some((node) => node >= from && node < to)) continue;
      volumes[cell] = integrateCell(
        shapeOfCell(geometry, cell),
        elements[cell],
        gatherPoints(geometry, cell, points),
        matrix,
      );
      for (let p = 0; p < nodes.length ** 2; p++) matrix[p] /= densities[cell];
      addBlocks(pattern, matrix, nodes, nodes.length, 1, from, to);
    }
  },
);

/** Kf over the pressure unknowns, and each cell's volume. */
export function assemblePressureMatrix(liquid: Liquid): { matrix: Sparse; volumes: Float64Array } {
  const { nodeIds, coordinates, cellIds, shapes, cells, densities, elements, pressureNodes } = liquid;
  const geometry = { nodeIds, coordinates, cellIds, shapes, cells };
  const pattern = blockPattern(geometry, sharedInts(nodeIds.length).fill(1), 1);
  const volumes = sharedFloats(cellIds.length);
  runTask(assembleTask, { geometry, densities, elements, pattern, volumes }, cellIds.length / CELLS_PER_THREAD);
  return {
    matrix:
      pressureNodes.length < nodeIds.length ? submatrix(pattern.matrix, pressureNodes, pressureNodes) : pattern.matrix,
    volumes,
  };
}
