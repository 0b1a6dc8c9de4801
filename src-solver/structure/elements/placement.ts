import { shear, turnFreedoms, turnTriple } from "../../numerics/dense/small.ts";
import type { Axes, Vector3 } from "../../numerics/vector3.ts";

/** Moves six freedoms from a point to a grid that is rigidly joined to it; `arm` goes from the grid to the point. */
export function linkToGrid(matrix: Float64Array, size: number, first: number, arm: ArrayLike<number>): void {
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    shear(matrix, size, first + i, first + 3 + j, arm[k]);
    shear(matrix, size, first + i, first + 3 + k, -arm[j]);
  }
}

/** Where an element with six freedoms a node sits: its axes, and in them the arm from each grid to its own node. */
export class Placement {
  readonly #toLocal = new Float64Array(9);
  readonly #toGlobal = new Float64Array(9);
  readonly arms: Vector3[] = [0, 1, 2, 3].map(() => [0, 0, 0]);

  setAxes(axes: Axes): void {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        this.#toLocal[3 * i + j] = axes[i][j];
        this.#toGlobal[3 * j + i] = axes[i][j];
      }
    }
  }

  /** From the element's nodes and axes to the grids and global axes. */
  matrixToGlobal(matrix: Float64Array, nodeCount: number): void {
    const size = 6 * nodeCount;
    for (let node = 0; node < nodeCount; node++) linkToGrid(matrix, size, 6 * node, this.arms[node]);
    for (let first = 0; first < size; first += 3) turnFreedoms(matrix, size, first, this.#toGlobal);
  }

  motionToLocal(motion: Float64Array, nodeCount: number, local: Float64Array): Float64Array {
    for (let node = 0, p = 0; node < nodeCount; node++, p += 6) {
      for (let i = p; i < p + 6; i++) local[i] = motion[i];
      turnTriple(local, p, 1, this.#toLocal);
      turnTriple(local, p + 3, 1, this.#toLocal);
      const arm = this.arms[node];
      local[p] += local[p + 4] * arm[2] - local[p + 5] * arm[1];
      local[p + 1] += local[p + 5] * arm[0] - local[p + 3] * arm[2];
      local[p + 2] += local[p + 3] * arm[1] - local[p + 4] * arm[0];
    }
    return local;
  }
}
