import type { Card } from "../card.ts";
import type { Deck } from "../deck.ts";
import type { LoadCards } from "./loads.ts";

export const FLUID_BOUNDARY_CARDS = ["CFFREE", "CFLSTR"];

function fluidElement(deck: Deck, card: Card, index: number): number {
  const id = card.id(index, "EIDF");
  return deck.elements.find(card, id).kind === "fluid"
    ? id
    : card.fail(`refers to element ${id}, which is not a fluid element. Correct the id.`);
}

function wallsOf(deck: Deck, card: Card): number[] {
  const ranges = card.ranges(2, "a wall element");
  const ids = deck.elements.idsIn(card, ranges);
  const gap = ranges.find((range) => deck.elements.idsIn(card, [range]).length <= range.last - range.first);
  if (gap)
    card.fail(
      `refers to elements ${gap.first} THRU ${gap.last}, of which some are not defined. Every id in the range must exist; list the walls instead.`,
    );
  const odd = ids.find((id) => deck.elements.find(card, id).kind !== "shell");
  return odd === undefined
    ? ids
    : card.fail(`lists element ${odd}, which is not a shell or a membrane. Only those can be wetted.`);
}

/** Reads free surfaces and wetted walls, and returns the GRAV sets that they refer to. */
export function readFluidBoundaries(deck: Deck, loads: LoadCards): Set<number> {
  const gravitySets = new Set<number>();
  deck.read(["CFFREE"], (card) => {
    for (const first of card.peek(4) === "" ? [0] : [0, 4]) {
      const on = fluidElement(deck, card, first);
      const set = card.id(first + 1, "GRAVID");
      gravitySets.add(set);
      deck.add(
        ["liquid", "freeSurfaces"],
        { on, gravity: loads.gravityOf(card, set), face: card.id(first + 2, "FACE") },
        card,
      );
    }
  });
  deck.read(["CFLSTR"], (card) => {
    const liquid = fluidElement(deck, card, 0);
    const set = card.optionalId(1, "GRAVID");
    gravitySets.add(set);
    deck.add(
      ["liquid", "walls"],
      {
        liquid,
        gravityForm: "nastran",
        on: wallsOf(deck, card),
        gravity: set === 0 ? undefined : loads.gravityOf(card, set),
      },
      card,
    );
  });
  return gravitySets;
}
