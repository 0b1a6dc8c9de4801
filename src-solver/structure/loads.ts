import { tangentAt } from "../mesh/jacobian.ts";
import { pointsOf } from "../mesh/mesh.ts";
import { referenceOf } from "../mesh/shape-functions.ts";
import { faceShape } from "../mesh/shapes.ts";
import { blockType } from "../model/module.ts";
import { type Dense, zeros } from "../numerics/dense/dense.ts";
import { dotProduct } from "../numerics/dense/small.ts";
import { type Sparse, SparseBuilder } from "../numerics/sparse/sparse.ts";
import { sparseTimes } from "../numerics/sparse/vector-products.ts";
import { cross, minus, norm, times, toLocal, type Vector3 } from "../numerics/vector3.ts";
import { addOnGrids } from "./assembly.ts";
import { rigidMotions } from "./rigid-motion.ts";
import { axesOfGrid, type Grids } from "./structure.ts";

export interface FaceLoad {
  nodes: number[];
  pressures: number[];
  /** If none, the load is along the face's normal, and turns with it. */
  direction: Vector3 | undefined;
}

/** Vectors are in global axes. */
export type Load =
  | { type: "force" | "moment"; nodes: number[]; vectors: Vector3[] }
  | { type: "faces"; faces: FaceLoad[] }
  | { type: "gravity"; acceleration: Vector3 };

/** The loads of one case. */
export type Loading = { factor: number; load: Load }[];

export const LOADINGS = blockType<Loading[]>("loads");

function forEachFaceForce(
  grids: Grids,
  { nodes, pressures, direction }: FaceLoad,
  add: (node: number, force: Vector3) => void,
): void {
  const corners = pointsOf(grids, nodes);
  for (const sample of referenceOf(faceShape(nodes.length)).rule) {
    const area = cross(tangentAt(sample, corners, 0), tangentAt(sample, corners, 1));
    const force = times(
      direction ? times(direction, norm(area)) : area,
      sample.weight * dotProduct(sample.values, pressures),
    );
    for (const [a, node] of nodes.entries()) add(node, times(force, sample.values[a]));
  }
}

/** A column for each case, over all freedoms. */
export function loadVectors(grids: Grids, loadings: readonly Loading[], mass: () => Sparse): Dense {
  const { columns, values, ...rest } = zeros(6 * grids.nodeIds.length, loadings.length);
  let weights: Dense | undefined;
  for (const [column, loading] of loadings.entries()) {
    for (const { factor, load } of loading) {
      const add = (node: number, vector: Vector3, first = 0): void => {
        for (const [i, value] of toLocal(axesOfGrid(grids, node), vector).entries())
          values[(6 * node + first + i) * columns + column] += factor * value;
      };
      if (load.type === "faces") for (const face of load.faces) forEachFaceForce(grids, face, add);
      else if (load.type !== "gravity")
        for (const [i, node] of load.nodes.entries()) add(node, load.vectors[i], load.type === "force" ? 0 : 3);
      else {
        weights ??= sparseTimes(mass(), rigidMotions(grids, [0, 0, 0]));
        for (let row = 0; row < rest.rows; row++)
          values[row * columns + column] += factor * dotProduct(load.acceleration, weights.values.subarray(6 * row));
      }
    }
  }
  return { ...rest, columns, values };
}

/**
 * The stiffness of pressure that turns and stretches with its faces (Hibbitt 1979). Its symmetric part is taken, which
 * is all of it for a closed surface or one whose edges are held.
 */
export function followerStiffness(grids: Grids, loading: Loading): Sparse {
  const builder = new SparseBuilder(6 * grids.nodeIds.length, 6 * grids.nodeIds.length, true);
  const matrix = new Float64Array(144);
  for (const { factor, load } of loading) {
    for (const { nodes, pressures } of load.type === "faces" ? load.faces.filter(({ direction }) => !direction) : []) {
      const corners = pointsOf(grids, nodes);
      const size = 3 * nodes.length;
      matrix.fill(0);
      for (const sample of referenceOf(faceShape(nodes.length)).rule) {
        const [alongR, alongS] = [tangentAt(sample, corners, 0), tangentAt(sample, corners, 1)];
        const weight = 0.5 * factor * sample.weight * dotProduct(sample.values, pressures);
        for (const b of nodes.keys()) {
          // Moving corner b by d changes the area vector by lever × d.
          const lever = minus(times(alongR, sample.slopes[3 * b + 1]), times(alongS, sample.slopes[3 * b]));
          for (let p = 0; p < size; p++) {
            const [i, j, k] = [p % 3, (p + 1) % 3, (p + 2) % 3];
            const share = weight * sample.values[(p - i) / 3];
            for (const [q, value] of [
              [3 * b + j, share * lever[k]],
              [3 * b + k, -share * lever[j]],
            ]) {
              matrix[p * size + q] += value;
              matrix[q * size + p] += value;
            }
          }
        }
      }
      addOnGrids(builder, grids, matrix, nodes, 3);
    }
  }
  return builder.build();
}
