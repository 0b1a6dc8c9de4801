import type { Card } from "../card.ts";
import { type Deck, Registry } from "../deck.ts";
import { readBeamProperty, readRodProperty } from "./beam-properties.ts";
import type { Materials } from "./materials.ts";

/** The fields of a tree entry that the card gives; none if the card is not supported. */
export interface Property {
  card: Card;
  id: number;
  entry: Record<string, unknown> | undefined;
}

type Reader = (card: Card, materials: Materials, first: number) => object;

function fibres(card: Card): number[] | undefined {
  const [lower, upper] = [card.optionalReal(8, "Z1"), card.optionalReal(9, "Z2")];
  return lower === undefined && upper === undefined ? undefined : [lower ?? -(upper ?? 0), upper ?? -(lower ?? 0)];
}

function readPshell(card: Card, materials: Materials): object {
  if (card.peek(3) === "-1") card.fail("asks for plane strain with MID2 = -1, which is not supported. Use solids.");
  const [membrane, bending, shear] = [1, 3, 5].map((index, i) => card.optionalId(index, `MID${i + 1}`));
  const nameOf = (id: number): string | undefined => (id === 0 ? undefined : materials.nameOf(card, id, "continuum"));
  if (membrane + bending === 0) card.fail("has neither MID1 nor MID2. Give it a material.");
  if (card.optionalId(10, "MID4") !== 0)
    card.fail(
      "couples membrane and bending with MID4, which is not supported. Use ZOFFS on the elements for an offset.",
    );
  const [bendingFactor, shearFactor] = [card.real(4, "12I/T3", 1), card.real(6, "TS/T", 0.833333)];
  return {
    material: nameOf(membrane || bending),
    thickness: card.optionalReal(2, "T"),
    membrane: membrane !== 0,
    bendingFactor: bending === 0 ? 0 : bendingFactor,
    shearFactor: shear === 0 ? 0 : shearFactor,
    bendingMaterial: nameOf(bending),
    shearMaterial: nameOf(shear),
    addedMass: card.real(7, "NSM", 0),
    fibres: fibres(card),
  };
}

/** PQUAD1 and PTRIA1, which give the inertia and the shear thickness outright. */
function readSandwich(card: Card, materials: Materials): object {
  const [membrane, bending, shear] = [1, 3, 5].map((index, i) => card.optionalId(index, `MID${i + 1}`));
  const [skin, inertia, core] = [card.real(2, "T1", 0), card.real(4, "I", 0), card.real(6, "T3", 0)];
  const [stretches, bends, shears] = [membrane > 0 && skin > 0, bending > 0 && inertia > 0, shear > 0 && core > 0];
  if (!stretches && !bends) card.fail("has neither membrane nor bending stiffness. Give MID1 and T1, or MID2 and I.");
  const thickness = stretches ? skin : Math.cbrt(12 * inertia);
  return {
    material: stretches ? materials.nameOf(card, membrane, "continuum") : materials.masslessNameOf(card, bending),
    thickness,
    membrane: stretches,
    bendingFactor: bends ? (12 * inertia) / thickness ** 3 : 0,
    shearFactor: shears ? core / thickness : 0,
    bendingMaterial: bends ? materials.nameOf(card, bending, "continuum") : undefined,
    shearMaterial: shears ? materials.nameOf(card, shear, "beam") : undefined,
    addedMass: card.real(7, "NSM", 0),
    fibres: fibres(card),
  };
}

const readHomogeneous: Reader = (card, materials, first) => ({
  material: materials.nameOf(card, card.id(first + 1, "MID"), "continuum"),
  thickness: card.real(first + 2, "T"),
  addedMass: card.real(first + 3, "NSM", 0),
});

function readPsolid(card: Card, materials: Materials): object {
  const use = card.text(6);
  if (use !== "" && use !== "SMECH")
    card.fail(`is of type ${use}, which is not supported. Model a liquid with CFHEX2 and its kin.`);
  card.skip(2, 3); // The material's axes, which an isotropic one lacks.
  const [network, _stressPlaces, scheme] = [card.text(3), card.text(4), card.text(5)];
  return {
    material: materials.nameOf(card, card.id(1, "MID"), "continuum"),
    incompatibleModes: !(/^(FULL|1)$/.test(scheme) && /^(TWO|2|THREE|3)$/.test(network)),
  };
}

const readPelas: Reader = (card, _materials, first) => {
  card.skip(first + 2, first + 3); // Damping.
  return { stiffness: card.real(first + 1, "K"), stressFactor: card.real(first + 3, "S", 0) };
};

/** Each card with its family, within which ids are unique; its reader; and the width of one entry if it holds several. */
const PROPERTIES: Record<string, [family: string, read?: Reader, width?: number]> = {
  PSHELL: ["PSHELL", readPshell],
  PCOMP: ["PSHELL"],
  PCOMPG: ["PSHELL"],
  PLPLANE: ["PSHELL"],
  PQUAD1: ["PQUAD1", readSandwich],
  PTRIA1: ["PTRIA1", readSandwich],
  PQUAD2: ["PQUAD2", readHomogeneous, 4],
  PTRIA2: ["PTRIA2", readHomogeneous, 4],
  PBAR: ["PBAR", readBeamProperty],
  PBARL: ["PBAR", readBeamProperty],
  PBRSECT: ["PBAR"],
  PBEAM: ["PBEAM", readBeamProperty],
  PBEAML: ["PBEAM", readBeamProperty],
  PBCOMP: ["PBEAM"],
  PBMSECT: ["PBEAM"],
  PROD: ["PROD", (card, materials) => readRodProperty(card, 1, materials)],
  PSOLID: ["PSOLID", readPsolid],
  PLSOLID: ["PSOLID"],
  PELAS: ["PELAS", readPelas, 4],
  PMASS: ["PMASS", (card, _materials, first) => ({ mass: card.real(first + 1, "M") }), 2],
};

export const PROPERTY_CARDS = Object.keys(PROPERTIES).filter((name) => PROPERTIES[name][1]);
/** These stop a run only if an element uses them. */
export const UNSUPPORTED_PROPERTIES = Object.keys(PROPERTIES).filter((name) => !PROPERTIES[name][1]);

export type FindProperty = (user: Card, family: string, id: number) => Property & { entry: object };

export function readProperties(deck: Deck, materials: Materials): FindProperty {
  const families = new Map(
    Object.values(PROPERTIES).map(([family]) => [family, new Registry<Property>(`property ${family}`, deck.lines)]),
  );
  deck.read(Object.keys(PROPERTIES), (card) => {
    const [family, read, width = 8] = PROPERTIES[card.name];
    for (let first = 0; first === 0 || (first < 8 && card.peek(first) !== ""); first += width) {
      const id = card.id(first, "PID");
      families
        .get(family)
        ?.define(card, id, () => ({ card, id, entry: read?.(card, materials, first) as Property["entry"] }));
    }
    if (read) return;
    card.skip(0);
    deck.skipped.note(
      card.name,
      deck.place(card),
      `${card.name} is not supported. It is skipped where no element uses it.`,
    );
  });
  return (user, family, id) => {
    const { card, entry } = (families.get(family) as Registry<Property>).find(user, id);
    return entry
      ? { card, id, entry }
      : user.fail(`uses ${card.label}, and ${card.name} is not supported. Use ${family}.`);
  };
}
