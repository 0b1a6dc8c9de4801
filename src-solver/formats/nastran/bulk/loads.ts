import { integrateOnFace } from "../../../mesh/face-overlap.ts";
import { faceCode, faceNodes, type Mesh, shapeOfCell } from "../../../mesh/mesh.ts";
import { outwardFace } from "../../../mesh/topology.ts";
import { InputError } from "../../../model/diagnostics.ts";
import { cross, minus, norm, plus, times, toGlobal, unit, type Vector3 } from "../../../numerics/vector3.ts";
import type { Card } from "../card.ts";
import type { Deck } from "../deck.ts";
import { structuralGrid } from "./elements.ts";
import { systemName, systemOf } from "./geometry.ts";

const POINT_LOADS = ["FORCE", "FORCE1", "FORCE2", "MOMENT", "MOMENT1", "MOMENT2"];
export const LOAD_CARDS = [...POINT_LOADS, "SLOAD", "PLOAD", "PLOAD2", "PLOAD4", "GRAV", "LOAD"];
/** These stop a run only if a subcase selects their set. */
export const UNSUPPORTED_LOADS = [
  "PLOAD1",
  "PLOAD3",
  "PLOADX1",
  "RFORCE",
  "RFORCE1",
  "ACCEL",
  "ACCEL1",
  "SPCD",
  "DAREA",
];

export const loadSetName = (id: number): string => `load ${id}`;

/** The load sets of a deck. */
export class LoadCards {
  readonly #deck: Deck;
  readonly #sets = new Map<number, Card[]>();
  readonly #combinations = new Map<number, number[]>();
  readonly #gravities = new Map<number, { card: Card; value: Vector3 }[]>();
  readonly #selected = new Set<number>();
  #mesh: Mesh | undefined;

  constructor(deck: Deck) {
    this.#deck = deck;
    const read = (names: string[], reader: (card: Card, set: string, id: number) => void): void =>
      deck.read(names, (card) => {
        const id = card.id(0, "SID");
        if (!this.#sets.get(id)?.push(card)) this.#sets.set(id, [card]);
        reader(card, loadSetName(id), id);
      });
    read(POINT_LOADS, (card, set) => this.#pointLoad(card, set));
    read(["SLOAD"], (card, set) => this.#scalarLoad(card, set));
    read(["PLOAD"], (card, set) => this.#gridPressure(card, set));
    read(["PLOAD2"], (card, set) =>
      deck.add(
        ["loads"],
        { type: "pressure", set, value: card.real(1, "P"), on: this.#shells(card, card.ranges(2, "EID")) },
        card,
      ),
    );
    read(["PLOAD4"], (card, set) => this.#pload4(card, set));
    read(["GRAV"], (card, _set, id) => this.#gravity(card, id));
    read(UNSUPPORTED_LOADS, (card) => card.skip(0));
    deck.read(["LOAD"], (card) => this.#combination(card));
  }

  #point(card: Card, index: number): Vector3 {
    return this.#deck.pointOf(this.#deck.grids.find(card, card.id(index, "a grid")));
  }

  #pointLoad(card: Card, set: string): void {
    const on = card.id(1, "G");
    structuralGrid(this.#deck, card, on);
    const entry = { type: card.name.startsWith("FORCE") ? "force" : "moment", set, on };
    if (!/\d/.test(card.name)) {
      const system = card.optionalId(2, "CID");
      systemOf(this.#deck, card, system);
      const [scale, direction] = [card.real(3, "the scale", 0), card.vector(4, "the direction")];
      if (scale !== 0 && norm(direction) === 0) card.fail("has a size but no direction. Give N1, N2 and N3.");
      this.#deck.add(["loads"], { ...entry, value: times(direction, scale), system: systemName(system) }, card);
      return;
    }
    const span = (first: number): Vector3 => times(minus(this.#point(card, first), this.#point(card, first + 1)), -1);
    const direction = card.name.endsWith("1") ? span(3) : cross(span(3), span(5));
    if (norm(direction) === 0)
      card.fail("has grids that give no direction. Use grids that are apart, and lines that are not parallel.");
    this.#deck.add(["loads"], { ...entry, value: times(unit(direction), card.real(2, "the size")) }, card);
  }

  #scalarLoad(card: Card, set: string): void {
    for (const first of [1, 3, 5].filter((index) => index === 1 || card.peek(index) !== "")) {
      const on = card.id(first, "S");
      if (this.#deck.grids.find(card, on).kind !== "scalar")
        card.fail(`loads ${on}, which is not a scalar point. Use FORCE for a grid.`);
      this.#deck.add(["loads"], { type: "force", set, on, value: [card.real(first + 1, "F"), 0, 0] }, card);
    }
  }

  /** PLOAD acts on three or four grids, with or without an element between them. */
  #gridPressure(card: Card, set: string): void {
    const pressure = card.real(1, "P");
    const ids = [card.id(2, "G1"), card.id(3, "G2"), card.id(4, "G3"), card.optionalId(5, "G4")].filter(Boolean);
    const forces = ids.map((): Vector3 => [0, 0, 0]);
    integrateOnFace(
      ids.map((id) => this.#deck.pointOf(structuralGrid(this.#deck, card, id))),
      (a, _b, integral, normal) => {
        forces[a] = plus(forces[a], times(normal, pressure * integral));
      },
    );
    for (const [a, on] of ids.entries()) this.#deck.add(["loads"], { type: "force", set, on, value: forces[a] }, card);
  }

  /** A range may pass over elements of other kinds. */
  #shells(card: Card, ranges: ReturnType<Card["ranges"]>): number[] {
    const { elements } = this.#deck;
    return ranges.flatMap((range) => {
      const ids = elements.idsIn(card, [range]).filter((id) => elements.find(card, id).kind === "shell");
      return ids.length > 0
        ? ids
        : card.fail(`refers to element ${range.first}, which is not a shell. Correct the id.`);
    });
  }

  /** The face with G1 and G3 at opposite corners; a wedge's triangle that has G1; or a tetrahedron's face without G4. */
  #solidFace(card: Card, cell: number, pressures: number[]): { face: number; value: number[] } {
    this.#mesh ??= this.#deck.mesh.build();
    const mesh = this.#mesh;
    const shape = shapeOfCell(mesh, cell);
    const [first, other] = [card.id(6, "G1"), card.optionalId(7, "G3")].map((id) =>
      id === 0 ? -1 : this.#deck.grids.find(card, id).node,
    );
    const face = Array.from(shape.faces.keys(), (index) => faceCode(cell, index)).find((code) => {
      const nodes = faceNodes(mesh, code);
      if (!nodes.includes(first)) return false;
      if (shape.name === "tetra4") return other >= 0 && !nodes.includes(other);
      return other < 0
        ? nodes.length === 3 && shape.name === "wedge6"
        : nodes.length === 4 && nodes[(nodes.indexOf(first) + 2) % 4] === other;
    });
    if (face === undefined)
      return card.fail(
        "names no face of its element with G1 and G3. Give two opposite corners, or for a CTETRA the corner off the face.",
      );
    // The card's pressures start at G1 and go round the outward normal; the model's go round the inward one.
    const outward = outwardFace(mesh, face);
    const count = outward.length;
    return { face, value: outward.map((_, i) => pressures[(2 * count - i - outward.indexOf(first)) % count]) };
  }

  #pload4(card: Card, set: string): void {
    const deck = this.#deck;
    const first = card.id(1, "EID");
    const uniform = card.real(2, "P1");
    const pressures = [uniform, ...[3, 4, 5].map((index) => card.real(index, "a pressure", uniform))];
    const [system, direction] = [card.optionalId(8, "CID"), card.vector(9, "the direction")];
    systemOf(deck, card, system);
    if (card.peek(12) === "SURF") card.text(12);
    if (card.peek(13) === "NORM") card.text(13);
    const entry = { type: "pressure", set, ...(norm(direction) > 0 ? { direction, system: systemName(system) } : {}) };
    const isUniform = pressures.every((pressure) => pressure === uniform);

    if (card.peek(6) !== "THRU" && deck.elements.find(card, first).kind === "solid") {
      const { face, value } = this.#solidFace(card, deck.elements.find(card, first).cell, pressures);
      const on = `${card.label} at line ${card.line + 1}`;
      deck.group(on).faces.push(face);
      deck.add(["loads"], { ...entry, on, value: isUniform ? uniform : value }, card);
      return;
    }
    const isRange = card.text(6) === "THRU";
    const ids = this.#shells(card, [{ first, last: isRange ? card.id(7, "EID2") : first, isRange }]);
    card.skip(7, 8);
    for (const [count, on] of Map.groupBy(ids, (id) =>
      deck.elements.entries.get(id)?.card.name.includes("TRIA") ? 3 : 4,
    )) {
      deck.add(["loads"], { ...entry, on, value: isUniform ? uniform : pressures.slice(0, count) }, card);
    }
  }

  #gravity(card: Card, id: number): void {
    const system = systemOf(this.#deck, card, card.optionalId(1, "CID"));
    if (system.kind !== "rectangular") card.fail("is given in a curved coordinate system. Use a rectangular one.");
    const value = times(toGlobal(system.axes, card.vector(3, "the direction")), card.real(2, "A"));
    card.integer(6, "MB", 0);
    this.#gravities.set(id, [...(this.#gravities.get(id) ?? []), { card, value }]);
  }

  #combination(card: Card): void {
    const id = card.id(0, "SID");
    if (this.#sets.has(id) || this.#combinations.has(id))
      card.fail("is a duplicate: another load card has this set id. Give the LOAD card an id of its own.");
    const members: number[] = [];
    this.#combinations.set(id, members);
    const scale = card.real(1, "S");
    const parts: object[] = [];
    for (let first = 2; first < card.fields.length; first += 2) {
      if (card.peek(first) + card.peek(first + 1) === "") continue;
      const [factor, member] = [card.real(first, "a factor"), card.id(first + 1, "a set")];
      if (!this.#sets.has(member))
        card.fail(
          `refers to load set ${member}, which is not defined, or is itself a LOAD. Define it, or correct the id.`,
        );
      members.push(member);
      parts.push({ set: loadSetName(member), factor: scale * factor });
    }
    if (members.every((member) => this.#sets.get(member)?.some(({ name }) => !UNSUPPORTED_LOADS.includes(name)))) {
      this.#deck.add(["combinations"], { name: loadSetName(id), parts }, card);
    }
  }

  /** The acceleration that a card of the fluid refers to. */
  gravityOf(user: Card, id: number): Vector3 {
    const found =
      this.#gravities.get(id) ?? user.fail(`refers to GRAV ${id}, which is not defined. Define it, or correct the id.`);
    return found.map(({ value }) => value).reduce(plus);
  }

  /** The name in the tree of a set that a subcase selects. */
  select(id: number): string {
    if (!this.#sets.has(id) && !this.#combinations.has(id))
      throw new InputError(
        `LOAD = ${id} selects a set that is not defined. Add load cards with that id, or correct it.`,
      );
    for (const member of this.#combinations.get(id) ?? [id]) this.#selected.add(member);
    return loadSetName(id);
  }

  /** The sets that no combination holds, apart from gravity that only the fluid uses. */
  topSets(only?: (card: Card) => boolean): number[] {
    const combined = new Set(Array.from(this.#combinations.values()).flat());
    const plain = Array.from(this.#sets).filter(([id, cards]) => (only ? cards.every(only) : !combined.has(id)));
    return [...plain.map(([id]) => id), ...(only ? [] : this.#combinations.keys())];
  }

  /** `forFluid` holds the GRAV sets that the fluid refers to. They are loads only if they are selected as well. */
  finish(forFluid: ReadonlySet<number>): void {
    const deck = this.#deck;
    const combined = new Set(Array.from(this.#combinations.values()).flat());
    for (const [id, gravities] of this.#gravities) {
      if (forFluid.has(id) && !this.#selected.has(id) && !combined.has(id)) continue;
      for (const { card, value } of gravities)
        deck.add(["loads"], { type: "gravity", set: loadSetName(id), value }, card);
    }
    for (const [id, cards] of this.#sets) {
      for (const card of cards.filter(({ name }) => UNSUPPORTED_LOADS.includes(name))) {
        if (this.#selected.has(id))
          deck.diagnostics.error(
            `${card.label} is selected, and ${card.name} is not supported. Replace it with forces or pressures.`,
            deck.place(card),
          );
        else
          deck.skipped.note(
            card.name,
            deck.place(card),
            `${card.name} is not supported. It is skipped where no subcase selects it.`,
          );
      }
    }
  }
}
