import type { Diagnostics } from "../../model/diagnostics.ts";
import type { ModelSource } from "../../model/model.ts";
import { suggest } from "../../model/wording.ts";
import { writeAnalysis } from "./analysis.ts";
import { CONSTRAINT_CARDS, ConstraintCards } from "./bulk/constraints.ts";
import { ELEMENT_CARDS, readElements } from "./bulk/elements.ts";
import { FLUID_BOUNDARY_CARDS, readFluidBoundaries } from "./bulk/fluid-boundaries.ts";
import { finishGrids, GEOMETRY_CARDS, readGeometry } from "./bulk/geometry.ts";
import { LOAD_CARDS, LoadCards, UNSUPPORTED_LOADS } from "./bulk/loads.ts";
import { MATERIAL_CARDS, Materials, UNSUPPORTED_MATERIALS } from "./bulk/materials.ts";
import { METHOD_CARDS, readMethods } from "./bulk/methods.ts";
import { readParameters } from "./bulk/parameters.ts";
import { POINT_ELEMENT_CARDS, readPointElements } from "./bulk/point-elements.ts";
import { PROPERTY_CARDS, readProperties, UNSUPPORTED_PROPERTIES } from "./bulk/properties.ts";
import { INTEGER } from "./card.ts";
import { readCards } from "./card-reader.ts";
import { readCaseControl } from "./case-control.ts";
import { Deck } from "./deck.ts";
import { DeckLines } from "./deck-lines.ts";
import { readExecutive } from "./executive.ts";
import { findSections } from "./sections.ts";
import { Skipped, words } from "./skipped.ts";

export const SUPPORTED_CARDS: Record<string, readonly string[]> = {
  Geometry: GEOMETRY_CARDS,
  Elements: [...ELEMENT_CARDS, ...POINT_ELEMENT_CARDS],
  "Fluid boundaries": FLUID_BOUNDARY_CARDS,
  Properties: PROPERTY_CARDS,
  Materials: MATERIAL_CARDS,
  Constraints: CONSTRAINT_CARDS,
  Loads: LOAD_CARDS,
  Analysis: [...METHOD_CARDS, "PARAM"],
};

/** Plotting, bookkeeping, and data that only a command or solution which we refuse could select. */
export const HARMLESS_CARDS =
  words(`PLOTEL CNGRNT USET USET1 DEFUSET DEBUG SEQGP SET1 SET3 ECHOON ECHOOFF MAT4 MAT5 MATS1 MATT1 TABLEM1 TABLES1
  TEMP TEMPD TEMPP1 TEMPRB DEFORM EIGB EIGC FREQ FREQ1 FREQ2 TSTEP TSTEPNL NLPARM DLOAD TLOAD1 TLOAD2 RLOAD1 RLOAD2 DELAY DPHASE TABLED1 TABLED2 TABDMP1
  CDAMP1 CDAMP2 PDAMP CVISC PVISC DESVAR DRESP1 DVPREL1 DCONSTR DOPTPRM`);
export const CONDITIONAL_CARDS = [...UNSUPPORTED_MATERIALS, ...UNSUPPORTED_PROPERTIES, ...UNSUPPORTED_LOADS, "SUPORT"];

const READ_CARDS = new Set([...Object.values(SUPPORTED_CARDS).flat(), ...CONDITIONAL_CARDS]);

function reportOtherCards(deck: Deck): void {
  for (const name of deck.cardNames.filter((found) => !READ_CARDS.has(found))) {
    const cards = deck.cards(name);
    if (HARMLESS_CARDS.includes(name)) {
      deck.skipped.note(name, deck.place(cards[0]));
      continue;
    }
    const guess = suggest(name, Object.values(SUPPORTED_CARDS).flat());
    const count = cards.length > 1 ? ` (${cards.length} cards)` : "";
    deck.diagnostics.error(
      `${name}${count} is not supported, and could change the answer. Replace or remove it.${guess.startsWith("Did") && !/\d$/.test(name) ? ` ${guess}` : ""}`,
      deck.place(cards[0]),
    );
    // Loads on an element that we cannot read are not further faults.
    for (const card of name.startsWith("C") ? cards : []) {
      if (INTEGER.test(card.peek(0)) && !deck.elements.entries.has(Number(card.peek(0))))
        deck.elements.entries.set(Number(card.peek(0)), { card });
    }
  }
}

/** Turns a COSMIC or MSC/NX deck into a model. Every problem goes to `diagnostics`, and faulty cards are left out. */
export function readDeck(text: string, file: string, diagnostics: Diagnostics): ModelSource {
  const lines = new DeckLines(text, file, diagnostics);
  const skipped = new Skipped(diagnostics);
  const sections = findSections(lines, (name) => name !== "PARAM" && READ_CARDS.has(name), diagnostics);
  const executive = readExecutive(lines, sections.executive, skipped, diagnostics);
  const control = readCaseControl(lines, sections.caseControl, skipped, diagnostics);
  const deck = new Deck(
    lines,
    control.parameters.concat(readCards(lines, ...sections.bulk, diagnostics)),
    skipped,
    diagnostics,
  );

  const permanent = readGeometry(deck);
  const materials = new Materials(deck);
  const property = readProperties(deck, materials);
  readElements(deck, materials, property);
  readPointElements(deck, property);
  finishGrids(deck);
  reportOtherCards(deck);

  const loads = new LoadCards(deck);
  const fluidGravity = readFluidBoundaries(deck, loads);
  const constraints = new ConstraintCards(deck, permanent);
  writeAnalysis({
    deck,
    executive,
    control,
    constraints,
    loads,
    methods: readMethods(deck),
    parameters: readParameters(deck),
  });
  loads.finish(fluidGravity);
  return deck.finish();
}
