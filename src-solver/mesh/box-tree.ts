import type { Vector3 } from "../numerics/vector3.ts";

/** The least x, y and z, then the greatest. */
export type Box = [number, number, number, number, number, number];

export function boxAround(points: readonly Vector3[], margin = 0): Box {
  const box: Box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = Math.min(box[axis], point[axis] - margin);
      box[axis + 3] = Math.max(box[axis + 3], point[axis] + margin);
    }
  }
  return box;
}

const touch = (a: Box, b: Box): boolean =>
  a[0] <= b[3] && b[0] <= a[3] && a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5];

interface Branch {
  bounds: Box;
  children: Branch[];
  items: number[];
}

const LEAF_SIZE = 8;

/** Finds which of many boxes touch a given one. */
export class BoxTree {
  readonly #boxes: readonly Box[];
  readonly #root: Branch;

  constructor(boxes: readonly Box[]) {
    this.#boxes = boxes;
    this.#root = this.#grow(Array.from(boxes.keys()));
  }

  #grow(items: number[]): Branch {
    const boxes = this.#boxes;
    const bounds = boxAround([]);
    for (const item of items) {
      for (let axis = 0; axis < 3; axis++) {
        bounds[axis] = Math.min(bounds[axis], boxes[item][axis]);
        bounds[axis + 3] = Math.max(bounds[axis + 3], boxes[item][axis + 3]);
      }
    }
    if (items.length <= LEAF_SIZE) return { bounds, children: [], items };
    const sizes = [0, 1, 2].map((axis) => bounds[axis + 3] - bounds[axis]);
    const axis = Math.max(0, sizes.indexOf(Math.max(...sizes)));
    items.sort((a, b) => boxes[a][axis] + boxes[a][axis + 3] - boxes[b][axis] - boxes[b][axis + 3]);
    const half = items.length >> 1;
    return { bounds, children: [this.#grow(items.slice(0, half)), this.#grow(items.slice(half))], items: [] };
  }

  touching(box: Box): number[] {
    const found: number[] = [];
    const open = [this.#root];
    for (let branch = open.pop(); branch; branch = open.pop()) {
      if (!touch(branch.bounds, box)) continue;
      open.push(...branch.children);
      for (const item of branch.items) if (touch(this.#boxes[item], box)) found.push(item);
    }
    return found;
  }
}
