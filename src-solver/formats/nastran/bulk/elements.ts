import { type ShapeName, shapeNamed } from "../../../mesh/shapes.ts";
import { AlreadyReported } from "../../../model/fields.ts";
import { sum } from "../../../numerics/arrays.ts";
import { axesFrom, minus, toGlobal, type Vector3 } from "../../../numerics/vector3.ts";
import { type Card, INTEGER } from "../card.ts";
import type { Deck, Element, Grid } from "../deck.ts";
import { Assignments } from "./assignments.ts";
import { readRodProperty } from "./beam-properties.ts";
import { fromGridAxes } from "./geometry.ts";
import type { Materials } from "./materials.ts";
import type { FindProperty } from "./properties.ts";

const SHELLS: Record<string, [ShapeName, family: string]> = {
  CQUAD4: ["quad4", "PSHELL"],
  CQUADR: ["quad4", "PSHELL"],
  CTRIA3: ["triangle3", "PSHELL"],
  CTRIAR: ["triangle3", "PSHELL"],
  CQUAD1: ["quad4", "PQUAD1"],
  CQUAD2: ["quad4", "PQUAD2"],
  CTRIA1: ["triangle3", "PTRIA1"],
  CTRIA2: ["triangle3", "PTRIA2"],
};
const SOLIDS: Record<string, ShapeName> = { CHEXA: "hexa8", CPENTA: "wedge6", CTETRA: "tetra4", CPYRAM: "pyramid5" };
const FLUIDS: Record<string, ShapeName> = { CFHEX1: "hexa8", CFHEX2: "hexa8", CFWEDGE: "wedge6", CFTETRA: "tetra4" };

export const ELEMENT_CARDS = [
  ...Object.keys(SHELLS),
  ...Object.keys(SOLIDS),
  ...Object.keys(FLUIDS),
  "CROD",
  "CONROD",
  "CBAR",
  "CBEAM",
  "BAROR",
  "BEAMOR",
];

/** A grid that an element or link of the structure is attached to. */
export function structuralGrid(deck: Deck, card: Card, id: number): Grid {
  const grid = deck.grids.find(card, id);
  if (grid.kind === "structure") return grid;
  return card.fail(
    grid.kind === "fluid"
      ? `is attached to grid ${id}, which is the fluid's. Give the structure grids of its own.`
      : `is attached to ${id}, a scalar point. Use a grid.`,
  );
}

class ElementReader {
  readonly #deck: Deck;
  readonly #materials: Materials;
  readonly #property: FindProperty;
  readonly #assignments: Assignments;

  constructor(deck: Deck, materials: Materials, property: FindProperty) {
    this.#deck = deck;
    this.#materials = materials;
    this.#property = property;
    this.#assignments = new Assignments(deck);
  }

  /** Adds the cell, and then lets `describe` read the rest, so that a cell with a faulty property is still checked. */
  #add(
    card: Card,
    idField: number,
    firstGrid: number,
    name: ShapeName,
    kind: Element["kind"],
    describe: (cell: number, id: number, grids: Grid[]) => void,
  ): void {
    const deck = this.#deck;
    const id = card.id(idField, "EID");
    const shape = shapeNamed(name);
    deck.elements.define(card, id, () => {
      const grids: Grid[] = [];
      for (let i = 0; i < shape.nodeCount; i++) {
        const gridId = card.id(firstGrid + i, "a grid");
        const grid = deck.grids.entries.get(gridId)?.value;
        if (grid && (kind === "fluid" || grid.kind === "structure")) grids.push(grid);
        else this.#reportGrid(card, gridId);
      }
      if (grids.length < shape.nodeCount) throw new AlreadyReported();
      const cell = deck.addCell(card, id, shape, grids);
      describe(cell, id, grids);
      return { cell, kind };
    });
  }

  /** Each faulty grid of an element gets its own message. */
  #reportGrid(card: Card, id: number): void {
    this.#deck.attempt(card, () => structuralGrid(this.#deck, card, id));
  }

  fluid(card: Card): void {
    this.#add(card, 0, 2, FLUIDS[card.name], "fluid", (cell, _id, grids) => {
      for (const grid of grids) grid.kind = "fluid";
      const id = card.id(1, "MID");
      const entry = {
        density: this.#materials.fluidDensity(card, id),
        element: card.name === "CFHEX1" ? "fiveTetrahedra" : "tetrahedra",
      };
      this.#assignments.assign(cell, ["liquid", "regions"], { card, id, entry });
    });
  }

  solid(card: Card): void {
    this.#add(card, 0, 2, SOLIDS[card.name], "solid", (cell, _id, grids) => {
      if (card.fields.some((field, i) => i >= 2 + grids.length && field !== "" && field !== "0"))
        card.fail("has mid-side grids, and quadratic solids are not supported. Use corner grids only.");
      card.skip(2 + grids.length);
      this.#assignments.assign(cell, ["structure", "solids"], this.#property(card, "PSOLID", card.id(1, "PID")));
    });
  }

  #thickness(card: Card, count: number, nominal: number | undefined): number | undefined {
    const relative = card.integer(9, "TFLAG", 0) === 1;
    const corners = Array.from({ length: count }, (_, i) => card.optionalReal(10 + i, "a thickness"));
    if (nominal === undefined && (relative || corners.includes(undefined)))
      card.fail("has no thickness, nor has its PSHELL. Give T on one of them.");
    if (corners.every((value) => value === undefined)) return undefined;
    const values = corners.map((value) =>
      value === undefined ? (nominal as number) : value * (relative ? (nominal as number) : 1),
    );
    if (values.some((value) => value !== values[0])) {
      this.#deck.skipped.note(
        "taper",
        this.#deck.place(card),
        `${card.label} has unequal corner thicknesses. Such elements take their mean, so a steep taper needs a fine mesh.`,
      );
    }
    return sum(values) / count;
  }

  shell(card: Card): void {
    const [shape, family] = SHELLS[card.name];
    this.#add(card, 0, 2, shape, "shell", (cell, id, { length: count }) => {
      const property = this.#property(card, family, card.id(1, "PID", id));
      card.real(2 + count, "THETA", 0); // The material's axes, which an isotropic one lacks.
      card.hasIntegerForReal = false;
      const offset = family === "PSHELL" ? card.real(3 + count, "ZOFFS", 0) : 0;
      const nominal = property.entry.thickness as number | undefined;
      const thickness =
        family === "PSHELL" && (card.fields.length > 8 || nominal === undefined)
          ? this.#thickness(card, count, nominal)
          : undefined;
      this.#assignments.assign(
        cell,
        ["structure", "shells"],
        property,
        offset !== 0 || thickness !== undefined ? { offset, thickness: thickness ?? nominal } : undefined,
      );
    });
  }

  rod(card: Card): void {
    if (card.name === "CONROD") {
      this.#add(card, 0, 1, "line2", "line", (cell) => {
        this.#assignments.assign(
          cell,
          ["structure", "rods"],
          { card, id: 1, entry: {} },
          readRodProperty(card, 3, this.#materials),
        );
      });
      return;
    }
    for (const first of card.peek(4) === "" ? [0] : [0, 4]) {
      this.#add(card, first, first + 2, "line2", "line", (cell, id) => {
        this.#assignments.assign(
          cell,
          ["structure", "rods"],
          this.#property(card, "PROD", card.id(first + 1, "PID", id)),
        );
      });
    }
  }

  /** Field 9 is OFFT, or in COSMIC decks 1 for a vector and 2 for a grid. */
  #orientation(card: Card, grids: Grid[], code: string): Vector3 {
    const deck = this.#deck;
    if (code === "2" || (code !== "1" && INTEGER.test(card.peek(4)) && card.peek(5) + card.peek(6) === "")) {
      card.skip(5, 7);
      return minus(deck.pointOf(deck.grids.find(card, card.id(4, "G0"))), deck.pointOf(grids[0]));
    }
    const vector = card.vector(4, "the orientation");
    if (!vector.some(Boolean))
      card.fail("has no orientation. Give a vector or a grid in fields 6 to 8, or a BAROR card.");
    return code.startsWith("B") ? vector : fromGridAxes(deck, card, grids[0], vector);
  }

  bar(card: Card, defaults: readonly string[]): void {
    const deck = this.#deck;
    const oriented = card.peek(4) + card.peek(5) + card.peek(6) !== "";
    for (const index of oriented ? [1, 7] : [1, 4, 5, 6, 7])
      card.fields[index] = card.peek(index) || (defaults[index] ?? "");
    this.#add(card, 0, 2, "line2", "line", (cell, id, grids) => {
      const property = this.#property(card, card.name === "CBAR" ? "PBAR" : "PBEAM", card.id(1, "PID", id));
      const code = card.text(7);
      if (!/^([GB][GO][GO]|[012])?$/.test(code)) card.fail(`has ${code} for OFFT. Use G or B, then G or O twice.`);
      const orientation = this.#orientation(card, grids, code);
      const [offsetA, offsetB] = grids.map((grid, end) => {
        const offset = card.vector(10 + 3 * end, "an offset");
        const own =
          code[1 + end] === "O"
            ? axesFrom(minus(deck.pointOf(grids[1]), deck.pointOf(grids[0])), orientation)
            : undefined;
        return own ? toGlobal(own, offset) : fromGridAxes(deck, card, grid, offset);
      });
      if (card.optionalId(16, "SA") + card.optionalId(17, "SB") > 0)
        card.fail("has warping points, which are not supported. Remove SA and SB.");
      const own = {
        orientation,
        offsetA,
        offsetB,
        releaseA: card.components(8, "PA"),
        releaseB: card.components(9, "PB"),
      };
      this.#assignments.assign(cell, ["structure", "beams"], property, own);
    });
  }
}

/** Fluid elements come first, since they decide which grids are the fluid's. */
export function readElements(deck: Deck, materials: Materials, property: FindProperty): void {
  const reader = new ElementReader(deck, materials, property);
  deck.read(Object.keys(FLUIDS), (card) => reader.fluid(card));
  deck.read(Object.keys(SHELLS), (card) => reader.shell(card));
  deck.read(Object.keys(SOLIDS), (card) => reader.solid(card));
  deck.read(["CROD", "CONROD"], (card) => reader.rod(card));
  for (const [name, defaultsName] of [
    ["CBAR", "BAROR"],
    ["CBEAM", "BEAMOR"],
  ]) {
    const defaults: string[] = [];
    deck.read([defaultsName], (card) => {
      if (defaults.length > 0) card.fail("is a duplicate: a deck may have only one. Remove one.");
      for (const index of [1, 4, 5, 6, 7]) defaults[index] = card.text(index);
    });
    deck.read([name], (card) => reader.bar(card, defaults));
  }
}
