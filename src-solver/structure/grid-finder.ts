import { InputError } from "../model/diagnostics.ts";
import type { Selection } from "../model/fields.ts";
import type { Model } from "../model/model.ts";
import { quoted } from "../model/wording.ts";

/** Follows selections to the structure's own numbering of grids and elements. */
export class GridFinder {
  readonly model: Model;
  /** For each node and cell of the whole mesh, its place in the structure, or -1. */
  readonly placeOfNode: Int32Array;
  readonly placeOfCell: Int32Array;

  constructor(model: Model, placeOfNode: Int32Array, placeOfCell: Int32Array) {
    this.model = model;
    this.placeOfNode = placeOfNode;
    this.placeOfCell = placeOfCell;
  }

  /** Grids of the selection that belong to something else, such as a liquid, are passed over. */
  grids(on: Selection): number[] {
    const places = this.model.nodes(on).map((node) => this.placeOfNode[node]);
    return this.model.atLeastOne(
      places.filter((place) => place >= 0),
      on,
      "grids of the structure",
    );
  }

  oneGrid(on: Selection): number {
    const grids = this.grids(on);
    if (grids.length > 1)
      throw new InputError(
        `${quoted(on.join(", "))} holds ${grids.length} grids, where one is needed. Use an id, or a group made with \`nearest\`.`,
      );
    return grids[0];
  }
}
