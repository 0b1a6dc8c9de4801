import { listAt } from "../numerics/arrays.ts";
import { centroid, cross, dot, minus, norm, unit } from "../numerics/vector3.ts";
import { Jacobian } from "./jacobian.ts";
import { faceCode, type Geometry, gatherPoints, pointsOf, shapeOfCell } from "./mesh.ts";
import { referenceOf } from "./shape-functions.ts";
import { MAX_CELL_NODES } from "./shapes.ts";
import { areaVector, cellBehind, cellsAroundNodes, outwardFace } from "./topology.ts";

/** `mirrored` is a sound solid whose nodes go round the other way; `overlapping` is one turned inside out. */
export type CellFlaw = "repeated" | "collapsed" | "tangled" | "overlapping" | "mirrored" | "warped" | "distorted";

const COLLAPSED = 1e-10;
const DISTORTED = 0.02;
/** Of the corners' distance from the mean plane, over the root of the area. */
const WARPED = 0.1;

const jacobian = new Jacobian();
const points = new Float64Array(3 * MAX_CELL_NODES);

function repeatsNode({ cells: { starts, items } }: Geometry, cell: number): boolean {
  for (let p = starts[cell]; p < starts[cell + 1]; p++) {
    for (let q = starts[cell]; q < p; q++) if (items[p] === items[q]) return true;
  }
  return false;
}

function reachOf(nodeCount: number): number {
  let reach = 0;
  for (let p = 3; p < 3 * nodeCount; p++) reach = Math.max(reach, Math.abs(points[p] - points[p % 3]));
  return reach;
}

function solidFlaw(geometry: Geometry, cell: number): CellFlaw | undefined {
  const shape = shapeOfCell(geometry, cell);
  const { centre, corners } = referenceOf(shape);
  const middle = jacobian.evaluate(centre, gatherPoints(geometry, cell, points)).determinant;
  const tiny = COLLAPSED * reachOf(shape.nodeCount) ** 3;
  let least = Infinity;
  let greatest = -Infinity;
  for (const corner of corners) {
    const { determinant } = jacobian.evaluate(corner, points);
    least = Math.min(least, determinant);
    greatest = Math.max(greatest, determinant);
  }
  if (least < -tiny && greatest > tiny) return "tangled";
  if (!(Math.abs(middle) > tiny)) return "collapsed";
  if (middle < 0) return "mirrored";
  return least < DISTORTED * middle ? "distorted" : undefined;
}

function surfaceFlaw(geometry: Geometry, cell: number): CellFlaw | undefined {
  const corners = pointsOf(geometry, listAt(geometry.cells, cell));
  const count = corners.length;
  const edges = corners.map((corner, a) => minus(corners[(a + 1) % count], corner));
  const turns = edges.map((edge, a) => cross(edge, edges[(a + 1) % count]));
  const tiny = COLLAPSED * Math.max(...edges.map((edge) => dot(edge, edge)));
  const area = areaVector(corners);
  if (!(norm(area) > tiny)) return turns.some((turn) => norm(turn) > 4 * tiny) ? "tangled" : "collapsed";
  if (edges.some((edge) => dot(edge, edge) < COLLAPSED * tiny)) return "collapsed";
  const normal = unit(area);
  if (turns.some((turn) => dot(turn, normal) < -1e-6 * norm(area))) return "tangled";
  if (Math.abs(dot(minus(corners[0], centroid(corners)), normal)) > WARPED * Math.sqrt(norm(area))) return "warped";
  const sines = turns.map((turn, a) => norm(turn) / (norm(edges[a]) * norm(edges[(a + 1) % count])));
  return Math.min(...sines) < DISTORTED ? "distorted" : undefined;
}

function lineFlaw(geometry: Geometry, cell: number): CellFlaw | undefined {
  gatherPoints(geometry, cell, points);
  return reachOf(2) > 1e-12 * Math.hypot(points[0], points[1], points[2]) ? undefined : "collapsed";
}

/** A cell that was turned inside out lies on the same side of a shared face as its neighbour. */
function markOverlaps(geometry: Geometry, flaws: Map<number, CellFlaw>): void {
  const around = cellsAroundNodes(geometry);
  for (const [cell, flaw] of flaws) {
    if (flaw !== "mirrored") continue;
    for (const face of shapeOfCell(geometry, cell).faces.keys()) {
      const other = cellBehind(geometry, around, cell, face);
      if (other < 0) continue;
      const corners = pointsOf(geometry, outwardFace(geometry, faceCode(cell, face)));
      const beyond = minus(centroid(pointsOf(geometry, listAt(geometry.cells, other))), centroid(corners));
      if (dot(beyond, areaVector(corners)) < 0) flaws.set(cell, "overlapping");
    }
  }
}

export function findCellFlaws(geometry: Geometry): Map<number, CellFlaw> {
  const checks = { 1: lineFlaw, 2: surfaceFlaw, 3: solidFlaw };
  const flaws = new Map<number, CellFlaw>();
  for (let cell = 0; cell < geometry.cellIds.length; cell++) {
    const flaw = repeatsNode(geometry, cell)
      ? "repeated"
      : checks[shapeOfCell(geometry, cell).dimension](geometry, cell);
    if (flaw) flaws.set(cell, flaw);
  }
  if (Array.from(flaws.values()).includes("mirrored")) markOverlaps(geometry, flaws);
  return flaws;
}
