import { indicesWhere, sharedInts } from "../arrays.ts";
import { chosenKernels } from "../kernels/selection.ts";
import type { Graph } from "./graph.ts";
import { orderByMetis } from "./metis.ts";
import { orderByDissection } from "./nested-dissection.ts";

/**
 * The vertices in elimination order. Those joined to much of the graph, such as a volume constraint or a modal
 * coordinate, would be in every separator: they are set aside and come last.
 */
export function eliminationOrder(graph: Graph): Int32Array {
  const { size, starts } = graph;
  const crowded = Math.max(4 * Math.sqrt(size), 200);
  const isHub = (v: number): boolean => starts[v + 1] - starts[v] > crowded;
  const ordinary = indicesWhere(size, (v) => !isHub(v));
  if (!(chosenKernels() === "system" && orderByMetis(graph, ordinary))) orderByDissection(graph, ordinary);

  const order = sharedInts(size);
  order.set(ordinary);
  order.set(indicesWhere(size, isHub), ordinary.length);
  return order;
}
