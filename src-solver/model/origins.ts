import type { Geometry } from "../mesh/mesh.ts";
import type { Diagnostic, Place, TreePath } from "./diagnostics.ts";

/** Where each part of a model was written. A position is a pair: an index into `files`, and a line. */
export interface Origins {
  files: string[];
  /** Pairs, for the nodes and cells of the imported mesh. */
  nodes: Int32Array;
  cells: Int32Array;
  /** By `pathKey`. */
  paths: Record<string, [file: number, line: number]>;
}

export const pathKey = (path: TreePath): string => `/${path.join("/")}`;

export function emptyOrigins(file: string): Origins {
  return { files: [file], nodes: new Int32Array(0), cells: new Int32Array(0), paths: {} };
}

function placeOf({ node, cell, path }: Diagnostic, origins: Origins, mesh: Geometry): Place {
  const at = (file: number, line: number): Place => ({ file: origins.files[file], line });
  const index = cell !== undefined ? mesh.cellIds.indexOf(cell) : node !== undefined ? mesh.nodeIds.indexOf(node) : -1;
  const positions = cell !== undefined ? origins.cells : origins.nodes;
  if (index >= 0 && 2 * index < positions.length) return at(positions[2 * index], positions[2 * index + 1]);
  for (let length = path?.length ?? 0; path && length > 0; length--) {
    const position = origins.paths[pathKey(path.slice(0, length))];
    if (position) return at(...position);
  }
  return { file: origins.files[0] };
}

/** Fills in the file and line of a message that names only its subject. `mesh` is the imported one. */
export function locate(diagnostic: Diagnostic, origins: Origins, mesh: Geometry): Diagnostic {
  return diagnostic.file ? diagnostic : { ...diagnostic, ...placeOf(diagnostic, origins, mesh) };
}
