import { InputError } from "../model/diagnostics.ts";
import type { Selection } from "../model/fields.ts";
import type { Model } from "../model/model.ts";
import { quoted } from "../model/wording.ts";
import type { CaseEntry, ModesEntry, ResultsEntry } from "./case-schema.ts";
import type { Case, Cases, ModeRequest, Request, Requests } from "./cases.ts";
import { ConstraintSets } from "./constraints/constraints.ts";
import { freedomOf } from "./freedoms.ts";
import type { GridFinder } from "./grid-finder.ts";
import type { Loading } from "./loads.ts";
import { type LoadSets, prepareLoads } from "./prepare-loads.ts";
import type { StructureTree } from "./schema.ts";
import type { Grids } from "./structure.ts";

const DEFAULT_MODE_COUNT = 10;
const DEFAULT_CASE: CaseEntry = { supports: [], equations: [], loads: [], dry: false, modeResults: [] };
const SET_NOUNS = { supports: "support set", equations: "equation set", loads: "load set" } as const;
type SetKind = keyof typeof SET_NOUNS;

class CaseBuilder {
  readonly #model: Model<StructureTree>;
  readonly #finder: GridFinder;
  readonly #constraints: ConstraintSets;
  readonly #loads: LoadSets;
  readonly #used: Record<SetKind, Set<string>> = { supports: new Set(), equations: new Set(), loads: new Set() };

  constructor(model: Model<StructureTree>, finder: GridFinder, grids: Grids) {
    this.#model = model;
    this.#finder = finder;
    this.#constraints = new ConstraintSets(model, finder, grids);
    this.#loads = prepareLoads(model, finder, grids);
  }

  #request(selection: Selection, onElements: boolean): Request {
    const [first] = selection;
    if (selection.length === 1 && (first === "none" || first === "store" || first === "all")) return first;
    const { mesh } = this.#model;
    if (!onElements) return Int32Array.from(this.#model.nodes(selection), (node) => mesh.nodeIds[node]);
    const springs = new Set(this.#model.tree.structure.springs.map(({ id }) => id));
    const isSpring = (member: string | number): member is number => springs.has(member as number);
    return Int32Array.from([
      ...selection.filter(isSpring),
      ...this.#model.cells(selection.filter((member) => !isSpring(member))).map((cell) => mesh.cellIds[cell]),
    ]);
  }

  #requests(results: ResultsEntry): Requests {
    const entries = Object.entries(results).map(([kind, selection]) => [
      kind,
      this.#request(selection, kind === "force" || kind === "stress"),
    ]);
    return Object.fromEntries(entries);
  }

  #modeRequest(
    { count, from, to, normalise, grid, direction }: ModesEntry = { normalise: "mass" },
  ): Omit<ModeRequest, "caseId"> {
    if ((from ?? 0) >= (to ?? Infinity))
      throw new InputError("The lowest frequency is not below the highest. Correct the range.");
    const atPoint = grid !== undefined && direction !== undefined;
    if (normalise === "point" ? !atPoint : (grid ?? direction) !== undefined)
      throw new InputError("`normalise: point`, `grid` and `direction` go together. Give all three, or none.");
    const freedom = atPoint ? freedomOf(this.#finder.oneGrid([grid]), direction) : undefined;
    return { count: count ?? (to === undefined ? DEFAULT_MODE_COUNT : undefined), from, to, normalise, freedom };
  }

  #constraintSets(kind: "supports" | "equations", names: readonly string[]): readonly string[] {
    const known = new Map(
      this.#model.tree[kind].flatMap(({ set }) => (set === undefined ? [] : [[set, set] as const])),
    );
    for (const name of names) this.#used[kind].add(this.#model.find(known, name, SET_NOUNS[kind]));
    return names;
  }

  loading(names: readonly string[]): Loading {
    const sets = names.map((name) => this.#model.find(this.#loads.named, name, SET_NOUNS.loads));
    for (const name of sets.flatMap(({ uses }) => uses)) this.#used.loads.add(name);
    return sets.flatMap(({ loading }) => loading);
  }

  build(entry: CaseEntry, id: number): Case {
    const { results, modes, structure } = this.#model.tree;
    if (entry.modes && entry.loads.length > 0)
      throw new InputError("Loads do nothing in a modal case. Use `prestress`, or give them a case of their own.");
    return {
      output: {
        id,
        label: entry.label,
        requests: this.#requests(entry.results ?? results),
        byMode: entry.modeResults.map((run) => ({ modes: run.modes, requests: this.#requests(run.results) })),
        reference: structure.massReference,
      },
      constraints: this.#constraints.constraintsOf(
        this.#constraintSets("supports", entry.supports),
        this.#constraintSets("equations", entry.equations),
      ),
      loading: [...this.#loads.common, ...this.loading(entry.loads)],
      modes: { ...this.#modeRequest(entry.modes ?? modes), caseId: id },
      modal:
        entry === DEFAULT_CASE
          ? undefined
          : entry.modes !== undefined || entry.dry || (modes !== undefined && entry.loads.length === 0),
      dry: entry.dry,
    };
  }

  /** A deck often carries sets for other runs; in a model without cases, a set can only be an oversight. */
  reportUnusedSets(): void {
    const { tree, diagnostics, whole } = this.#model;
    for (const kind of whole ? (Object.keys(SET_NOUNS) as SetKind[]) : []) {
      const entries: { set?: string }[] = tree[kind];
      for (const [index, { set }] of entries.entries()) {
        if (set === undefined || this.#used[kind].has(set)) continue;
        this.#used[kind].add(set);
        const message = `No case uses the ${SET_NOUNS[kind]} ${quoted(set)}, so it has no effect.`;
        diagnostics.add({ severity: tree.cases.length > 0 ? "note" : "warning", message, path: [kind, index] });
      }
    }
  }
}

function prestressCase(model: Model<StructureTree>, builder: CaseBuilder, cases: readonly Case[]): Case | undefined {
  const { prestress } = model.tree;
  const make = (): Case | undefined => {
    if (!prestress) return undefined;
    if ((prestress.case === undefined) === (prestress.loads.length === 0))
      throw new InputError("The prestress needs `loads` or `case`. Give one of the two.");
    if (prestress.case !== undefined)
      return model.find(new Map(cases.map((found) => [`${found.output.id}`, found])), `${prestress.case}`, "case");
    const host = cases.find(({ modal }) => modal) ?? cases[0];
    const requests = {
      ...host?.output.requests,
      displacement: "store",
      reaction: "store",
      load: "none",
      force: "store",
      stress: "store",
    } as const;
    return (
      host && {
        ...host,
        loading: builder.loading(prestress.loads),
        output: { ...host.output, id: undefined, label: "Prestress", byMode: [], requests },
      }
    );
  };
  return model.attempt(["prestress"], make);
}

export function prepareCases(model: Model<StructureTree>, finder: GridFinder, grids: Grids): Cases {
  const builder = new CaseBuilder(model, finder, grids);
  const ids = new Set<number>();
  const cases = model.each(model.tree.cases, ["cases"], (entry, path) => {
    const id = entry.id ?? Number(path[1]) + 1;
    if (ids.has(id)) throw new InputError(`There are two cases with the id ${id}. Give one of them another.`);
    ids.add(id);
    return builder.build(entry, id);
  });
  if (model.tree.cases.length === 0) model.attempt(["modes"], () => cases.push(builder.build(DEFAULT_CASE, 1)));
  if (cases.length < model.tree.cases.length) model.whole = false;
  const prestress = prestressCase(model, builder, cases);
  builder.reportUnusedSets();
  return { cases, prestress };
}
