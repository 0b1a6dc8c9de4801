import { pointAt, type Vector3 } from "../../numerics/vector3.ts";
import { BoxTree, boxAround } from "../box-tree.ts";
import type { MeshBuilder } from "../builder.ts";

/**
 * Adds points to a mesh and returns their nodes. A point that `mayMerge` and lies within `tolerance` of an existing
 * node, or of an earlier such point, takes that node.
 */
export function addMerged(
  builder: MeshBuilder,
  points: readonly Vector3[],
  tolerance: number,
  mayMerge: (index: number) => boolean,
): number[] {
  const existing = builder.nodeCount;
  const candidates = Array.from(points.keys()).filter(mayMerge);
  const boxes = Array.from({ length: existing }, (_, node) => boxAround([pointAt(builder.coordinates, node)]));
  const tree = new BoxTree(boxes.concat(candidates.map((index) => boxAround([points[index]]))));
  const nodes: number[] = [];
  for (const [index, point] of points.entries()) {
    const first = mayMerge(index)
      ? tree.touching(boxAround([point], tolerance)).reduce((a, b) => Math.min(a, b))
      : Infinity;
    const twin = first < existing ? first : nodes[candidates[first - existing]];
    nodes.push(twin ?? builder.addNode(point));
  }
  return nodes;
}
