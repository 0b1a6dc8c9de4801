import { minus } from "../../../numerics/vector3.ts";
import type { Direction } from "../../../structure/freedoms.ts";
import type { Card } from "../card.ts";
import type { Deck } from "../deck.ts";
import { structuralGrid } from "./elements.ts";
import { addScalarPoint, systemName, systemOf } from "./geometry.ts";
import type { FindProperty } from "./properties.ts";

const SCALAR_CARDS = ["CELAS", "CMASS"].flatMap((name) => [1, 2, 3, 4].map((form) => `${name}${form}`));
export const POINT_ELEMENT_CARDS = ["CONM2", ...SCALAR_CARDS, "RBE2"];

/** The one freedom that a pair of fields names. A scalar point's is x. */
export function freedomAt(
  deck: Deck,
  card: Card,
  id: number,
  directions: readonly Direction[],
): { on: number; direction: Direction } {
  const isScalar = deck.grids.find(card, id).kind === "scalar";
  if (isScalar && directions.every((direction) => direction === "x")) return { on: id, direction: "x" };
  structuralGrid(deck, card, id);
  return directions.length === 1
    ? { on: id, direction: directions[0] }
    : card.fail(`needs one component of grid ${id}. Give a single digit from 1 to 6.`);
}

/** Forms 1 and 3 take their value from a property; forms 3 and 4 join scalar points, which they may introduce. */
function readScalar(deck: Deck, card: Card, id: number, property: FindProperty): void {
  const form = Number(card.name[5]);
  const isSpring = card.name.startsWith("CELAS");
  const stated = (): object =>
    isSpring
      ? { stiffness: card.real(1, "K"), stressFactor: form === 2 ? card.real(7, "S", 0) : 0 }
      : { mass: card.real(1, "M") };
  const values = form % 2 === 1 ? property(card, isSpring ? "PELAS" : "PMASS", card.id(1, "PID", id)).entry : stated();
  if (card.name === "CELAS2") card.skip(6, 7); // Damping.
  const ends = (form > 2 ? [2, 3] : [2, 4]).flatMap((index) => {
    const point = card.optionalId(index, "a grid");
    const directions = form > 2 ? [] : card.components(index + 1, "a component");
    if (point > 0 && directions.length === 0 && !deck.grids.entries.has(point)) addScalarPoint(deck, card, point);
    return point > 0 ? [freedomAt(deck, card, point, directions)] : [];
  });
  if (ends.length === 0) card.fail("is attached to nothing. Give it a grid.");
  deck.add(
    ["structure", isSpring ? "springs" : "scalarMasses"],
    { id, ...ends[0], to: ends[1]?.on, toDirection: ends[1]?.direction, ...values },
    card,
  );
}

function readConm2(deck: Deck, card: Card): void {
  const on = card.id(1, "G");
  const grid = structuralGrid(deck, card, on);
  const system = card.integer(2, "CID", 0, -1);
  if (system > 0) systemOf(deck, card, system);
  const place = card.vector(4, "the offset");
  const [xx, xy, yy, xz, yz, zz] = [8, 9, 10, 11, 12, 13].map((index) => card.real(index, "an inertia", 0));
  const offset = system === -1 ? minus(place, deck.pointOf(grid)) : place;
  deck.add(
    ["structure", "masses"],
    {
      on,
      mass: card.real(3, "M", 0),
      inertia: [xx, yy, zz],
      products: [xy, xz, yz],
      offset,
      system: systemName(Math.max(0, system)),
    },
    card,
  );
}

function readRbe2(deck: Deck, card: Card): void {
  const from = card.id(1, "GN");
  const directions = card.components(2, "CM");
  if (directions.length === 0) card.fail("has no components. Give digits from 1 to 6 in field 4.");
  const firstReal = card.fields.findIndex((field, index) => index > 3 && field.includes("."));
  if (firstReal > 0) card.skip(firstReal, firstReal + 2); // Thermal expansion.
  const on = deck.grids.idsIn(card, card.ranges(3, "a dependent grid"));
  if (on.includes(from))
    card.fail(`lists grid ${from} as both independent and dependent. Remove it from the dependent ones.`);
  for (const id of [from, ...on]) structuralGrid(deck, card, id);
  deck.add(["structure", "rigidLinks"], { from, on, directions }, card);
}

export function readPointElements(deck: Deck, property: FindProperty): void {
  // Masses and rigid elements may reuse the ids of other elements, as they do in many decks: no result is filed under them.
  const others = new Set<string>();
  deck.read(POINT_ELEMENT_CARDS, (card) => {
    const id = card.id(0, "EID");
    if (card.name.startsWith("CELAS")) {
      deck.elements.define(card, id, () => {
        readScalar(deck, card, id, property);
        return { cell: -1, kind: "spring" };
      });
      return;
    }
    if (others.has(card.label))
      card.fail(`is a duplicate: there is already a ${card.name} with this id. Give one of them another.`);
    others.add(card.label);
    if (card.name === "CONM2") readConm2(deck, card);
    else if (card.name === "RBE2") readRbe2(deck, card);
    else readScalar(deck, card, id, property);
  });
}
