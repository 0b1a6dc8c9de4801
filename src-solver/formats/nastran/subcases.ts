import { InputError } from "../../model/diagnostics.ts";
import { AlreadyReported } from "../../model/fields.ts";
import { quoted } from "../../model/wording.ts";
import type { ConstraintCards } from "./bulk/constraints.ts";
import type { LoadCards } from "./bulk/loads.ts";
import { idsWithin } from "./card.ts";
import { type CaseControl, type Command, type CommandName, membersOfSet, type Subcase } from "./case-control.ts";
import type { Deck, Registry } from "./deck.ts";

export interface Selections {
  constraints: ConstraintCards;
  loads: LoadCards;
  methods: Registry<object>;
}

/** An entry of the tree's `cases`, with what it was made from. */
export interface DeckCase {
  subcase: Subcase;
  supportSets: number[];
  entry: {
    id: number;
    label?: string;
    supports: string[];
    equations: string[];
    loads: string[];
    modes?: object;
    dry?: boolean;
    results: object;
    modeResults?: object[];
  };
}

/** Follows the commands of subcases to the bulk data. */
export class SubcaseReader {
  readonly #deck: Deck;
  readonly #control: CaseControl;
  readonly #selections: Selections;

  constructor(deck: Deck, control: CaseControl, selections: Selections) {
    this.#deck = deck;
    this.#control = control;
    this.#selections = selections;
  }

  get subcases(): Subcase[] {
    return this.#control.subcases.length > 0 ? this.#control.subcases : [this.#control.top];
  }

  command(subcase: Subcase, name: CommandName): Command | undefined {
    return subcase.commands.get(name) ?? this.#control.top.commands.get(name);
  }

  /** What `use` makes of the id that a command gives. A fault is reported at the command. */
  selected<Result>(subcase: Subcase, name: CommandName, use: (id: number) => Result): Result | undefined {
    const command = this.command(subcase, name);
    let result: Result | undefined;
    if (!command || command.value === "0") return undefined;
    this.#deck.attempt(command, () => {
      if (!/^\d{1,9}$/.test(command.value))
        throw new InputError(`${name} has ${quoted(command.value)} for its value. Give a positive whole number.`);
      result = use(Number(command.value));
    });
    return result;
  }

  /** `absent` is what happens to a result that the deck does not mention. */
  #request(
    subcase: Subcase,
    name: CommandName,
    absent: string,
    known: ReadonlyMap<number, unknown>,
    suits: (id: number) => boolean,
  ): string | number[] {
    const value = this.command(subcase, name)?.value;
    if (value === undefined) return absent;
    if (value === "ALL" || value === "NONE" || value === "0") return value === "ALL" ? "all" : "none";
    const members = this.selected(subcase, name, (id) => {
      const set =
        subcase.sets.get(id) ??
        this.#control.top.sets.get(id) ??
        this.#control.subcases.find(({ sets }) => sets.has(id))?.sets.get(id);
      if (!set) throw new InputError(`${name} = ${id} selects a SET that is not defined. Define it above, or use ALL.`);
      return set.value.trim() === "ALL"
        ? "all"
        : membersOfSet(set.value, (range) => idsWithin(range, known)).filter(suits);
    });
    return members?.length ? members : "store";
  }

  results(subcase: Subcase): object {
    const { grids, elements } = this.#deck;
    const ofGrids = (name: CommandName, absent: string, fluid = false): string | number[] =>
      this.#request(
        subcase,
        name,
        absent,
        grids.entries,
        (id) =>
          grids.entries.get(id)?.value !== undefined && (grids.entries.get(id)?.value?.kind === "fluid") === fluid,
      );
    const ofElements = (name: CommandName): string | number[] =>
      this.#request(
        subcase,
        name,
        "none",
        elements.entries,
        (id) => (elements.entries.get(id)?.value?.kind ?? "fluid") !== "fluid",
      );
    return {
      displacement: ofGrids("DISPLACEMENT", "store"),
      liquid: ofGrids(this.command(subcase, "PRESSURE") ? "PRESSURE" : "DISPLACEMENT", "store", true),
      reaction: ofGrids("SPCFORCES", "none"),
      load: ofGrids("OLOAD", "none"),
      force: ofElements("FORCE"),
      stress: ofElements("STRESS"),
    };
  }

  /** With `everySet`, for bulk data without case control, all constraint sets apply. */
  caseOf(subcase: Subcase, everySet: boolean): DeckCase {
    const { constraints } = this.#selections;
    const [supportSets, equationSets] = (["SPC", "MPC"] as const).map((kind) =>
      everySet
        ? constraints.members(kind, undefined)
        : (this.selected(subcase, kind, (id) => constraints.members(kind, id)) ?? []),
    );
    const label =
      (this.command(subcase, "LABEL") ?? subcase.commands.get("SUBTITLE"))?.value.slice(0, 200) || undefined;
    const entry = {
      id: subcase.id,
      label,
      supports: constraints.namesOf("SPC", supportSets),
      equations: constraints.namesOf("MPC", equationSets),
    };
    return { subcase, supportSets, entry: { ...entry, loads: [], results: this.results(subcase) } };
  }

  loadsOf(subcase: Subcase): string[] {
    return [this.selected(subcase, "LOAD", (id) => this.#selections.loads.select(id))].filter(
      (name) => name !== undefined,
    );
  }

  methodOf(subcase: Subcase): object | undefined {
    return this.selected(subcase, "METHOD", (id) => {
      const found = this.#selections.methods.entries.get(id);
      if (!found)
        throw new InputError(`METHOD = ${id} selects no EIGR or EIGRL card. Add one with that id, or correct it.`);
      if (!found.value) throw new AlreadyReported();
      return found.value;
    });
  }

  /**
   * A subcase that states a METHOD, or has other constraints, is a new eigenvalue problem. Any other only says what
   * to print for the next modes: as many as its MODES command, or one. The last covers all the rest.
   */
  modalCases(subcases: readonly Subcase[]): DeckCase[] {
    const cases: DeckCase[] = [];
    let previous: Subcase | undefined;
    for (const subcase of subcases) {
      const next = this.caseOf(subcase, false);
      const current = cases.at(-1);
      const sameSets =
        current &&
        `${[current.supportSets, current.entry.equations]}` === `${[next.supportSets, next.entry.equations]}`;
      if (current && previous && sameSets && !subcase.commands.has("METHOD")) {
        const modes = this.selected(previous, "MODES", Number) ?? 1;
        current.entry.modeResults = [...(current.entry.modeResults ?? []), { modes, results: current.entry.results }];
        current.entry.results = next.entry.results;
      } else {
        if (!this.command(subcase, "METHOD")) {
          this.#deck.diagnostics.error(
            `Subcase ${subcase.id} has no METHOD. Select an EIGR or EIGRL card with METHOD = id.`,
            this.#deck.place(subcase),
          );
        }
        cases.push({ ...next, entry: { ...next.entry, modes: this.methodOf(subcase) ?? {} } });
      }
      previous = subcase;
    }
    return cases;
  }
}
