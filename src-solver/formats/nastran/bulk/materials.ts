import { rounded } from "../../../model/wording.ts";
import type { Card } from "../card.ts";
import { type Deck, Registry } from "../deck.ts";

export const MATERIAL_CARDS = ["MAT1", "MATF"];
/** These stop a run only if a property uses them. */
export const UNSUPPORTED_MATERIALS = [
  "MAT2",
  "MAT3",
  "MAT6",
  "MAT8",
  "MAT9",
  "MAT10",
  "MAT11",
  "MAT12",
  "MATHP",
  "MATHE",
  "MATG",
  "MATORT",
];

interface Material {
  card: Card;
  entry?: { name: string; youngsModulus: number; poissonsRatio: number; shearModulus: number; density: number };
  /** E and G that no isotropic solid has still make a sound beam. */
  beamsOnly?: boolean;
}

function readMat1(deck: Deck, card: Card, id: number): Material {
  const [e, g, nu] = ["E", "G", "NU"].map((name, i) => card.optionalReal(1 + i, name));
  const density = card.real(4, "RHO", 0);
  card.skip(5, 12); // Thermal expansion, damping and allowable stresses.
  if (e === undefined && g === undefined) card.fail("has neither E nor G. Give at least one of them.");
  const youngsModulus = e ?? (nu === undefined ? 0 : 2 * (1 + nu) * (g ?? 0));
  const shearModulus = g ?? (nu === undefined ? 0 : youngsModulus / (2 + 2 * nu));
  const implied = youngsModulus > 0 && shearModulus > 0 ? youngsModulus / (2 * shearModulus) - 1 : 0;
  if (nu !== undefined && shearModulus > 0 && Math.abs((1 + implied) / (1 + nu) - 1) > 0.01) {
    deck.diagnostics.warning(
      `${card.label}: E and G imply NU = ${rounded(implied, 3)}, not ${nu}. Beams use E and G, shells all three, and solids E and NU.`,
      deck.place(card),
    );
  }
  if (nu === undefined && g === undefined) {
    deck.diagnostics.warning(
      `${card.label} has neither G nor NU, so both are zero, as in Nastran. Give NU unless only rods use it.`,
      deck.place(card),
    );
  }
  const beamsOnly = nu === undefined && implied > 0.5;
  const entry = {
    name: `MAT1 ${id}`,
    youngsModulus,
    poissonsRatio: nu ?? (beamsOnly ? 0 : implied),
    shearModulus,
    density,
  };
  deck.add(["materials"], entry, card);
  return { card, entry, beamsOnly };
}

export class Materials {
  readonly #deck: Deck;
  readonly #solids: Registry<Material>;
  readonly #fluids: Registry<number>;
  readonly #massless = new Set<string>();

  constructor(deck: Deck) {
    this.#deck = deck;
    this.#solids = new Registry("material", deck.lines);
    this.#fluids = new Registry("fluid material (MATF)", deck.lines);
    deck.read(["MAT1", ...UNSUPPORTED_MATERIALS], (card) => {
      const id = card.id(0, "MID");
      this.#solids.define(card, id, () => (card.name === "MAT1" ? readMat1(deck, card, id) : { card }));
      if (card.name === "MAT1") return;
      card.skip(0);
      deck.skipped.note(
        card.name,
        deck.place(card),
        `${card.name} is not supported. It is skipped where no property uses it.`,
      );
    });
    deck.read(["MATF"], (card) =>
      this.#fluids.define(card, card.id(0, "MID"), () => {
        const density = card.real(1, "RHO");
        return density > 0 ? density : card.fail("has a density that is not positive. Correct RHO.");
      }),
    );
  }

  /** The name in the tree of a material that a property uses. */
  nameOf(user: Card, id: number, use: "beam" | "continuum"): string {
    const { card, entry, beamsOnly } = this.#solids.find(user, id);
    if (!entry) return user.fail(`uses ${card.label}, and ${card.name} is not supported. Use an isotropic MAT1.`);
    if (beamsOnly && use === "continuum")
      user.fail(`uses ${card.label}, whose E and G imply a Poisson's ratio above 0.5. Give NU on that card.`);
    return entry.name;
  }

  /** The same material without density, for a plate whose mass comes from elsewhere. */
  masslessNameOf(user: Card, id: number): string {
    const name = `${this.nameOf(user, id, "continuum")} without mass`;
    const { card, entry } = this.#solids.find(user, id);
    if (!this.#massless.has(name)) this.#deck.add(["materials"], { ...entry, name, density: 0 }, card);
    this.#massless.add(name);
    return name;
  }

  fluidDensity(user: Card, id: number): number {
    return this.#fluids.find(user, id);
  }
}
