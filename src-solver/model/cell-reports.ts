import { type CellFlaw, findCellFlaws } from "../mesh/cell-checks.ts";
import type { Model } from "./model.ts";
import { capitalised, nameIds } from "./wording.ts";

const FATAL_FLAWS: Partial<Record<CellFlaw, string>> = {
  repeated: "uses one grid twice. Use a triangle, wedge or tetrahedron instead of a collapsed shape.",
  collapsed: "has no length, area or volume. Move its grids apart, or remove it.",
  tangled:
    "is inverted at a corner: it is concave, or its grids are out of order. List them round each face in turn, or move them.",
  overlapping:
    "is inverted: it is turned inside out and overlaps a neighbour. Move the grid that has passed through the opposite face.",
};
const TOLERATED_FLAWS: Partial<Record<CellFlaw, string>> = {
  mirrored:
    "inverted grid order (left-handed). The shape is sound and is used as it stands; check that no grid is misplaced.",
  warped: "far from flat, which makes results there unreliable. Refine the mesh.",
  distorted: "a corner that is almost flat or almost closed, which makes results there unreliable. Improve the mesh.",
};

/** Reports misshapen elements, and returns those that cannot be computed with. */
export function checkCells({ mesh, diagnostics }: Model): Set<number> {
  const unusable = new Set<number>();
  const tolerated = new Map<CellFlaw, number[]>();
  for (const [cell, flaw] of findCellFlaws(mesh)) {
    const id = mesh.cellIds[cell];
    if (FATAL_FLAWS[flaw]) {
      diagnostics.error(`Element ${id} ${FATAL_FLAWS[flaw]}`, { cell: id, path: ["mesh"] });
      unusable.add(cell);
    } else if (tolerated.has(flaw)) tolerated.get(flaw)?.push(id);
    else tolerated.set(flaw, [id]);
  }
  for (const [flaw, ids] of tolerated) {
    diagnostics.warning(`${capitalised(nameIds("element", ids))}: ${TOLERATED_FLAWS[flaw]}`, {
      cell: ids[0],
      path: ["mesh"],
    });
  }
  return unusable;
}
