import { InputError } from "../../../model/diagnostics.ts";
import type { Direction } from "../../../structure/freedoms.ts";
import type { Card } from "../card.ts";
import type { Deck } from "../deck.ts";
import type { PermanentConstraint } from "./geometry.ts";
import { freedomAt } from "./point-elements.ts";

export const CONSTRAINT_CARDS = ["SPC", "SPC1", "SPCADD", "MPC", "MPCADD", "OMIT", "OMIT1", "ASET", "ASET1"];

type Kind = "SPC" | "MPC";

/** The constraint sets of a deck. */
export class ConstraintCards {
  readonly #deck: Deck;
  readonly #defined: Record<Kind, Set<number>> = { SPC: new Set(), MPC: new Set() };
  /** The sets that have an entry in the tree; one that holds only fluid grids has none. */
  readonly #written = new Set<string>();
  readonly #unions: Record<Kind, Map<number, number[]>> = { SPC: new Map(), MPC: new Map() };
  /** Fluid grids at zero pressure, by set; set 0 is permanent. */
  readonly zeroPressure: { set: number; ids: number[]; card: Card }[] = [];

  constructor(deck: Deck, permanent: readonly PermanentConstraint[]) {
    this.#deck = deck;
    for (const { card, ids, directions } of permanent)
      deck.attempt(card, () => this.#support(card, 0, ids, directions, 0));
    deck.read(["SPC", "SPC1"], (card) => this.#readSupport(card));
    deck.read(["MPC"], (card) => this.#readEquation(card));
    deck.read(["SPCADD", "MPCADD"], (card) => this.#readUnion(card));
    deck.read(["OMIT", "OMIT1", "ASET", "ASET1"], (card) => this.#readReduction(card));
  }

  #support(card: Card, set: number, ids: readonly number[], directions: readonly Direction[], value: number): void {
    const byKind = Map.groupBy(ids, (id) => this.#deck.grids.find(card, id).kind);
    const [grids = [], scalars = [], fluid = []] = (["structure", "scalar", "fluid"] as const).map((kind) =>
      byKind.get(kind),
    );
    if (grids.length > 0 && directions.length === 0)
      card.fail(`has no components for grid ${grids[0]}. Give digits from 1 to 6.`);
    const name = set === 0 ? undefined : `SPC ${set}`;
    for (const [on, fix] of [
      [grids, directions],
      [scalars, ["x"]],
    ]) {
      if (on.length > 0) this.#deck.add(["supports"], { set: name, on, fix, value }, card);
      if (on.length > 0 && name) this.#written.add(name);
    }
    if (fluid.length === 0) return;
    if (set !== 0 && (value !== 0 || directions.some((direction) => direction !== "x"))) {
      card.fail(
        `holds grid ${fluid[0]}, which is the fluid's and has only a pressure. Use component 1 and no value, to set that to zero.`,
      );
    }
    if (directions.length === 0 || directions.includes("x")) this.zeroPressure.push({ set, ids: fluid, card });
  }

  #readSupport(card: Card): void {
    const set = card.id(0, "SID");
    this.#defined.SPC.add(set);
    if (card.name === "SPC1") {
      const directions = card.components(1, "C");
      this.#support(card, set, this.#deck.grids.idsIn(card, card.ranges(2, "a grid")), directions, 0);
      return;
    }
    for (const first of card.peek(4) === "" ? [1] : [1, 4]) {
      this.#support(card, set, [card.id(first, "G")], card.components(first + 1, "C"), card.real(first + 2, "D", 0));
    }
  }

  #readEquation(card: Card): void {
    const set = card.id(0, "SID");
    this.#defined.MPC.add(set);
    const starts = Array.from(card.fields.keys()).filter(
      (index) => (index % 8 === 1 || index % 8 === 4) && (index === 1 || card.peek(index) !== ""),
    );
    const terms = (starts.length > 0 ? starts : [1]).map((first) => ({
      ...freedomAt(this.#deck, card, card.id(first, "G"), card.components(first + 1, "C")),
      factor: card.real(first + 2, "A", 0),
    }));
    this.#deck.add(["equations"], { set: `MPC ${set}`, terms }, card);
    this.#written.add(`MPC ${set}`);
  }

  #readUnion(card: Card): void {
    const kind = card.name.slice(0, 3) as Kind;
    const id = card.id(0, "SID");
    const members = this.#unions[kind].get(id) ?? [];
    this.#unions[kind].set(id, members);
    for (const { first, isRange } of card.ranges(1, "a set")) {
      if (isRange) card.fail("has THRU, which it does not take. List the sets.");
      if (!this.#defined[kind].has(first))
        card.fail(`refers to ${kind} set ${first}, which is not defined. Define it, or correct the id.`);
      members.push(first);
    }
  }

  #readReduction(card: Card): void {
    const path = ["structure", card.name.startsWith("OMIT") ? "omit" : "retain"];
    const add = (directions: Direction[], on: number[]): void => {
      const fluid = on.find((id) => this.#deck.grids.find(card, id).kind === "fluid");
      if (fluid) card.fail(`lists grid ${fluid}, which is the fluid's. Remove it: the fluid is condensed exactly.`);
      this.#deck.add(path, { on, directions: directions.length > 0 ? directions : ["x"] }, card);
    };
    if (card.name.endsWith("1")) add(card.components(0, "C"), this.#deck.grids.idsIn(card, card.ranges(1, "a grid")));
    else
      for (const first of [0, 2, 4, 6].filter((index) => index === 0 || card.peek(index) !== ""))
        add(card.components(first + 1, "C"), [card.id(first, "ID")]);
  }

  /** The ids of the plain sets that a selected id stands for; all of them if none is given. */
  members(kind: Kind, id: number | undefined): number[] {
    if (id === undefined) return Array.from(this.#defined[kind]);
    const members = this.#unions[kind].get(id) ?? (this.#defined[kind].has(id) ? [id] : undefined);
    if (members) return members;
    throw new InputError(
      `${kind} = ${id} selects a set that is not defined. Add ${kind} cards with that id, or correct it.`,
    );
  }

  namesOf(kind: Kind, members: readonly number[]): string[] {
    return members.map((id) => `${kind} ${id}`).filter((name) => this.#written.has(name));
  }
}
