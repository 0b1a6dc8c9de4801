import { column, type Table } from "../model/dataset.ts";
import { type Dense, zeros } from "../numerics/dense/dense.ts";
import { innerProducts } from "../numerics/dense/products.ts";
import type { Sparse } from "../numerics/sparse/sparse.ts";
import { sparseTimes } from "../numerics/sparse/vector-products.ts";
import { pointAt, type Vector3 } from "../numerics/vector3.ts";
import { axesOfGrid, type Grids } from "./structure.ts";

const ROUND_OFF = 1e-12;

/** Six columns over all freedoms: unit translations along, and rotations about, the global axes through `centre`. */
export function rigidMotions(grids: Grids, centre: Vector3): Dense {
  const motions = zeros(6 * grids.nodeIds.length, 6);
  const { values } = motions;
  for (let node = 0; node < grids.nodeIds.length; node++) {
    const axes = axesOfGrid(grids, node);
    for (let j = 0; j < 3; j++) {
      const k = (j + 1) % 3;
      const l = (j + 2) % 3;
      const armK = grids.coordinates[3 * node + k] - centre[k];
      const armL = grids.coordinates[3 * node + l] - centre[l];
      for (let i = 0, row = 36 * node; i < 3; i++, row += 6) {
        values[row + j] = axes[i][j];
        values[row + 3 + j] = armK * axes[i][l] - armL * axes[i][k];
        values[row + 21 + j] = axes[i][j];
      }
    }
  }
  for (const node of grids.scalarPoints) values.fill(0, 36 * node, 36 * node + 36);
  return motions;
}

/** Mass, centre of gravity, and inertia about that centre. Where masses act in single directions, means are given. */
export function massProperties(grids: Grids, mass: Sparse): Table {
  const origin = grids.nodeIds.length > 0 ? pointAt(grids.coordinates, 0) : ([0, 0, 0] as Vector3);
  const motions = rigidMotions(grids, origin);
  const { values } = innerProducts([motions], sparseTimes(mass, motions));
  const at = (i: number, j: number): number => values[6 * i + j];
  const total = (at(0, 0) + at(1, 1) + at(2, 2)) / 3;
  const centre = [0, 1, 2].map((i) => {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    return (at(j, 3 + k) - at(k, 3 + j)) / (at(j, j) + at(k, k)) || 0;
  });
  const moment = (i: number): number =>
    at(3 + i, 3 + i) - total * (centre[(i + 1) % 3] ** 2 + centre[(i + 2) % 3] ** 2);
  const product = (i: number, j: number): number => -at(3 + i, 3 + j) - total * centre[i] * centre[j];
  const gyration = Math.sqrt((at(3, 3) + at(4, 4) + at(5, 5)) / total) || 0;
  const cleaned = (value: number, scale: number): number[] => [Math.abs(value) < ROUND_OFF * scale ? 0 : value];
  const axisNames = ["x", "y", "z"];
  return {
    kind: "table",
    name: "mass",
    title: "Mass of the structure",
    columns: [
      column("total", "Mass", "mass", [total]),
      ...axisNames.map((name, i) => column(name, `Centre ${name}`, "length", cleaned(origin[i] + centre[i], gyration))),
      ...axisNames.map((name, i) =>
        column(`i${name}${name}`, `I${name}${name}`, "inertia", cleaned(moment(i), total * gyration ** 2)),
      ),
      ...[
        [0, 1],
        [0, 2],
        [1, 2],
      ].map(([i, j]) =>
        column(
          `i${axisNames[i]}${axisNames[j]}`,
          `I${axisNames[i]}${axisNames[j]}`,
          "inertia",
          cleaned(product(i, j), total * gyration ** 2),
        ),
      ),
    ],
  };
}
