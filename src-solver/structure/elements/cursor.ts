import { gatherPoints } from "../../mesh/mesh.ts";
import { MAX_CELL_NODES, SHAPES, type Shape } from "../../mesh/shapes.ts";
import type { Dense } from "../../numerics/dense/dense.ts";
import { frameAt, type Section, type Structure } from "../structure.ts";
import { beam } from "./beam.ts";
import { type Element, type Formulation, MAX_ELEMENT_SIZE } from "./formulation.ts";
import { shell } from "./shell.ts";
import { solid } from "./solid.ts";

export const FORMULATIONS: Record<Section["kind"], Formulation<Section>> = { beam, shell, solid };

/** Visits the elements of a structure, reusing its buffers. */
export class ElementCursor implements Element {
  readonly structure: Structure;
  readonly nodes = new Int32Array(MAX_CELL_NODES);
  readonly points = new Float64Array(3 * MAX_CELL_NODES);
  readonly #motion = new Float64Array(MAX_ELEMENT_SIZE);
  shape: Shape = SHAPES[0];
  section: Section;
  formulation: Formulation<Section> = solid;

  constructor(structure: Structure) {
    this.structure = structure;
    this.section = structure.sections[0];
  }

  moveTo(cell: number): this {
    const { shapes, sections, sectionOf, cells } = this.structure;
    this.shape = SHAPES[shapes[cell]];
    this.section = sections[sectionOf[cell]];
    this.formulation = FORMULATIONS[this.section.kind];
    for (let a = 0; a < this.shape.nodeCount; a++) this.nodes[a] = cells.items[cells.starts[cell] + a];
    gatherPoints(this.structure, cell, this.points);
    return this;
  }

  /** This element's part of one column of motions, turned from the grids' axes to the global ones. */
  motion({ columns, values }: Dense, column: number): Float64Array {
    const { freedoms } = this.formulation;
    for (let a = 0; a < this.shape.nodeCount; a++) {
      const frame = frameAt(this.structure, this.nodes[a]);
      for (let first = 0; first < freedoms; first += 3) {
        const at = (6 * this.nodes[a] + first) * columns + column;
        for (let i = 0; i < 3; i++) {
          this.#motion[freedoms * a + first + i] = frame
            ? frame[i] * values[at] + frame[3 + i] * values[at + columns] + frame[6 + i] * values[at + 2 * columns]
            : values[at + i * columns];
        }
      }
    }
    return this.#motion;
  }
}
