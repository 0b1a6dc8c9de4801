import { listAt } from "../numerics/arrays.ts";
import type { Vector3 } from "../numerics/vector3.ts";
import { type Group, type Mesh, makeGroup } from "./mesh.ts";
import { SHAPES, type Shape } from "./shapes.ts";

/** Grows a mesh. Nodes and cells that are given no id take the next one above all in use. */
export class MeshBuilder {
  readonly coordinates: number[] = [];
  readonly #nodeIds: number[] = [];
  readonly #cellIds: number[] = [];
  readonly #shapes: number[] = [];
  readonly #starts = [0];
  readonly #items: number[] = [];
  readonly #groups: Group[] = [];
  #highestNodeId = 0;
  #highestCellId = 0;

  static from(mesh: Mesh): MeshBuilder {
    const builder = new MeshBuilder();
    for (const [node, id] of mesh.nodeIds.entries())
      builder.addNode(mesh.coordinates.subarray(3 * node, 3 * node + 3), id);
    for (const [cell, id] of mesh.cellIds.entries())
      builder.addCell(SHAPES[mesh.shapes[cell]], listAt(mesh.cells, cell), id);
    for (const group of mesh.groups) builder.#groups.push(group);
    return builder;
  }

  get nodeCount(): number {
    return this.#nodeIds.length;
  }

  get cellCount(): number {
    return this.#cellIds.length;
  }

  addNode(point: Vector3 | Float64Array, id = this.#highestNodeId + 1): number {
    this.#highestNodeId = Math.max(this.#highestNodeId, id);
    this.coordinates.push(point[0], point[1], point[2]);
    return this.#nodeIds.push(id) - 1;
  }

  addCell(shape: Shape, nodes: ArrayLike<number>, id = this.#highestCellId + 1): number {
    this.#highestCellId = Math.max(this.#highestCellId, id);
    for (let i = 0; i < nodes.length; i++) this.#items.push(nodes[i]);
    this.#starts.push(this.#items.length);
    this.#shapes.push(shape.code);
    return this.#cellIds.push(id) - 1;
  }

  addGroup(name: string, members: Parameters<typeof makeGroup>[1]): void {
    this.#groups.push(makeGroup(name, members));
  }

  build(): Mesh {
    return {
      nodeIds: Int32Array.from(this.#nodeIds),
      coordinates: Float64Array.from(this.coordinates),
      cellIds: Int32Array.from(this.#cellIds),
      shapes: Int32Array.from(this.#shapes),
      cells: { starts: Int32Array.from(this.#starts), items: Int32Array.from(this.#items) },
      groups: [...this.#groups],
    };
  }
}
