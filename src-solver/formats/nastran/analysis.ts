import { loadSetName } from "./bulk/loads.ts";
import type { DeckParameters } from "./bulk/parameters.ts";
import type { CaseControl } from "./case-control.ts";
import type { Deck } from "./deck.ts";
import type { Executive } from "./executive.ts";
import { type DeckCase, type Selections, SubcaseReader } from "./subcases.ts";

export interface AnalysisSetting extends Selections {
  deck: Deck;
  executive: Executive;
  control: CaseControl;
  parameters: DeckParameters;
}

const hasFluid = (deck: Deck): boolean => deck.cardNames.some((name) => /^CF(HEX[12]|WEDGE|TETRA)$/.test(name));

/** For bulk data alone: every constraint set applies, and there is a case for each eigenvalue card or load set. */
function guessedCases(
  { deck, loads, methods, control }: AnalysisSetting,
  reader: SubcaseReader,
  modal: boolean,
): DeckCase[] {
  const base = reader.caseOf(control.top, true);
  const results = {
    ...base.entry.results,
    ...(control.top.commands.size === 0 && !modal ? { displacement: "all" } : {}),
  };
  const cases = modal
    ? Array.from(methods.entries.values(), ({ value }) => ({ modes: value ?? {} }))
    : loads.topSets().map((id) => ({ loads: [loads.select(id)], label: loadSetName(id) }));
  deck.diagnostics.note(
    `The deck selects nothing in case control, so all its constraint sets apply, and ${modal ? "its modes are found" : "each load set is a static case"}.`,
    deck.lines.place(0),
  );
  return (cases.length > 0 ? cases : [{ modes: {} }]).map((own, index) => ({
    ...base,
    entry: { ...base.entry, results, ...own, id: index + 1 },
  }));
}

/** The load whose differential stiffness PARAM DIFSTIF adds. A restart deck selects none, and holds just one. */
function ullageLoads({ deck, loads, parameters }: AnalysisSetting, selected: string[]): string[] {
  const card = parameters.given.get("DIFSTIF") as { line: number };
  const pressures = loads.topSets(({ name }) => name.startsWith("PLOAD"));
  if (selected.length > 0) return selected;
  if (pressures.length === 1) {
    deck.diagnostics.warning(
      `No LOAD is selected, so PARAM DIFSTIF uses the deck's only pressure set, ${pressures[0]}. Add LOAD = ${pressures[0]} to confirm that.`,
      deck.place(card),
    );
    return [loads.select(pressures[0])];
  }
  deck.diagnostics.error(
    "PARAM DIFSTIF needs the ullage pressure, and no LOAD is selected. Add PLOAD2 cards, and select them with LOAD = id.",
    deck.place(card),
  );
  return [];
}

function modalCases(setting: AnalysisSetting, reader: SubcaseReader): DeckCase[] {
  const { deck, parameters, executive } = setting;
  const preloads = reader.subcases.map((subcase) => reader.selected(subcase, "STATSUB", Number));
  const preload = preloads.find(Boolean);
  const statical = reader.subcases.find(({ id }) => id === preload);
  const subcases = reader.subcases.filter((subcase) => subcase !== statical);
  const cases = reader.modalCases(subcases);
  const selected = subcases.map((subcase) => reader.command(subcase, "LOAD")).find(Boolean);
  if (preload !== undefined) {
    const command = reader.command(reader.subcases[preloads.indexOf(preload)], "STATSUB") as { line: number };
    if (
      !statical ||
      parameters.differential ||
      subcases.some((subcase) => reader.command(subcase, "STATSUB")?.value !== `${preload}`)
    ) {
      deck.diagnostics.error(
        "STATSUB must name a static subcase, the same in every modal one, and cannot be joined with DIFSTIF. Run different preloads as separate decks.",
        deck.place(command),
      );
    } else {
      const own = reader.caseOf(statical, false);
      deck.set(["prestress"], { case: preload, followerPressure: parameters.follower }, command);
      cases.unshift({ ...own, entry: { ...own.entry, loads: reader.loadsOf(statical) } });
    }
  } else if (parameters.differential) {
    const names = ullageLoads(setting, [...new Set(subcases.flatMap((subcase) => reader.loadsOf(subcase)))]);
    const follower = parameters.given.has("FOLLOWK") && parameters.follower;
    if (names.length > 1)
      deck.diagnostics.error(
        "The subcases select different loads for PARAM DIFSTIF. Select one LOAD above them.",
        deck.place(selected ?? subcases[0]),
      );
    if (names.length > 0)
      deck.set(
        ["prestress"],
        { loads: names, scale: parameters.differentialScale, followerPressure: follower },
        parameters.given.get("DIFSTIF"),
      );
  } else if (selected) {
    deck.skipped.note(
      "LOAD",
      deck.place(selected),
      "LOAD does not change the modes. To let it stiffen the structure, use STATSUB or PARAM DIFSTIF.",
    );
  }
  const modal = cases.filter(({ entry }) => entry.modes);
  if (executive.formulation === "modal" && modal.length > 1) modal[0].entry.dry = true;
  return cases;
}

function writeFluidSettings(
  { deck, constraints, parameters, executive }: AnalysisSetting,
  cases: readonly DeckCase[],
): void {
  const wet = cases.filter(({ entry }) => entry.modes && !entry.dry);
  const [held = [], ...others] = wet.map(({ supportSets }) =>
    constraints.zeroPressure.filter(({ set }) => set === 0 || supportSets.includes(set)),
  );
  const differing = others.findIndex(
    (entries) => entries.length !== held.length || entries.some((entry) => !held.includes(entry)),
  );
  if (differing >= 0) {
    deck.diagnostics.error(
      "This subcase holds other fluid grids at zero pressure than the first, which is not supported. Run it as a separate deck.",
      deck.place(wet[differing + 1].subcase),
    );
  }
  for (const { ids, card } of held) deck.add(["liquid", "zeroPressure"], { on: ids }, card);

  const { given, exactVolume, volumeStiffness, dryModes } = parameters;
  const [first] = deck.cards("MATF");
  if (!exactVolume) deck.set(["liquid", "volumeStiffness"], volumeStiffness, given.get("KCOMP"));
  if (!exactVolume && !given.has("KCOMP") && held.length === 0 && first) {
    deck.diagnostics.warning(
      "KCOMP has its default of 1.0, which depends on the units and may let the liquid's volume change far too easily. " +
        "Set PARAM KCOMP to the bulk modulus over the volume, or PARAM COMPTYP 1 for an exactly constant volume.",
      deck.place(first),
    );
  }
  if (dryModes > 0 && executive.formulation === "modal")
    deck.set(["liquid", "dryModes"], dryModes, given.get("LMODES"));
  const weight = given.get("WTMASS");
  if (weight)
    deck.diagnostics.warning(
      "PARAM WTMASS scales the structure's mass, but not the liquid's. Give the density on MATF in mass units.",
      deck.place(weight),
    );
}

function noteIdleParameters({ deck, parameters, executive }: AnalysisSetting, wet: boolean): void {
  const acts: Record<string, boolean> = {
    COMPTYP: wet,
    KCOMP: wet && !parameters.exactVolume,
    LMODES: wet && executive.formulation === "modal",
    DIFSTIF: executive.analysis !== "statics",
    DIFSCALE: executive.analysis !== "statics" && parameters.differential,
  };
  for (const [name, card] of parameters.given) {
    if (acts[name] === false)
      deck.skipped.note(
        `PARAM ${name}`,
        deck.place(card),
        `PARAM ${name} has no effect in this analysis, and is skipped.`,
      );
  }
}

/** Writes the cases, the sequence, and the settings that depend on them. */
export function writeAnalysis(setting: AnalysisSetting): void {
  const { deck, executive, control, loads, methods } = setting;
  const reader = new SubcaseReader(deck, control, setting);
  const selects = (name: "SPC" | "MPC" | "LOAD" | "METHOD"): boolean =>
    reader.subcases.some((subcase) => reader.command(subcase, name));
  const isBare = !executive.analysis && !(["SPC", "MPC", "LOAD", "METHOD"] as const).some(selects);
  const looksModal = isBare
    ? hasFluid(deck) || methods.entries.size > 0 || loads.topSets().length === 0
    : selects("METHOD");
  const modal = executive.analysis ? executive.analysis === "modes" : looksModal;

  const staticCases = (): DeckCase[] =>
    reader.subcases.map((subcase) => {
      const own = reader.caseOf(subcase, false);
      const [unused, preload] = [reader.command(subcase, "METHOD"), reader.command(subcase, "STATSUB")];
      if (unused) deck.skipped.note("METHOD", deck.place(unused));
      if (preload)
        deck.diagnostics.error("STATSUB in a static solution is not supported. Remove it.", deck.place(preload));
      return { ...own, entry: { ...own.entry, loads: reader.loadsOf(subcase) } };
    });
  const cases = isBare ? guessedCases(setting, reader, modal) : modal ? modalCases(setting, reader) : staticCases();
  for (const { entry, subcase } of cases) deck.add(["cases"], entry, subcase);

  const wet = modal && (hasFluid(deck) || executive.formulation !== undefined);
  if (wet) writeFluidSettings(setting, cases);
  noteIdleParameters(setting, wet);
  for (const card of deck.cards("SUPORT")) {
    if (modal)
      deck.skipped.note("SUPORT", deck.place(card), "SUPORT is skipped: rigid-body modes are found without it.");
    else
      deck.diagnostics.error(
        "SUPORT asks for inertia relief, which is not supported. Support the model with SPC cards.",
        deck.place(card),
      );
  }
  deck.set(
    ["sequence"],
    !modal ? "statics" : !wet ? "modes" : executive.formulation === "modal" ? "wet-modes-modal" : "wet-modes",
  );
  deck.set(["title"], reader.command(reader.subcases[0], "TITLE")?.value.slice(0, 200) || undefined);
  if (executive.listSets.size > 0) deck.set(["structure", "listSets"], Array.from(executive.listSets));
}
