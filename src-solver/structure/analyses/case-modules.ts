import { type Diagnostics, InputError } from "../../model/diagnostics.ts";
import { defineModule, MODEL, NUMBER } from "../../model/module.ts";
import { capitalised, nameIds } from "../../model/wording.ts";
import { CASE_OUTPUTS, CASES_PART, type Case, type Cases, MODE_REQUEST, NOTHING } from "../cases.ts";
import { CONSTRAINTS } from "../constraints/constraints.ts";
import { LOADINGS } from "../loads.ts";

const KINDS = ["static", "modal", "dry", "wet", "prestress"] as const;
const DEFAULT_BASIS_SIZE = 300;

/** Cases that are solved together. If the model has none of the kind, its other cases stand in. */
function groupsOf({ cases, prestress }: Cases, kind: string): Case[][] {
  if (kind === "prestress") return prestress ? [[prestress]] : [];
  if (kind === "dry") return cases.filter(({ dry }) => dry).map((found) => [found]);
  const sharingSupports = (chosen: Case[]): Case[][] =>
    Array.from(Map.groupBy(chosen, ({ constraints }) => constraints).values());
  const [modal, others] = [cases.filter((found) => found.modal), cases.filter((found) => !found.modal)];
  if (kind === "static") return sharingSupports(others.length > 0 ? others : modal);
  if (modal.length === 0) return sharingSupports(others).map(([first]) => [first]);
  return modal.filter(({ dry }) => kind === "modal" || !dry).map((found) => [found]);
}

function reportLeftOut(
  { cases, prestress }: Cases,
  kind: string,
  chosen: readonly Case[],
  diagnostics: Diagnostics,
): void {
  const isStatic = kind === "static";
  const leftOut = cases.filter((found) => !chosen.includes(found) && (isStatic || (!found.dry && found !== prestress)));
  if (leftOut.length > 0) {
    diagnostics.note(
      `${capitalised(
        nameIds(
          "case",
          leftOut.map(({ output }) => output.id ?? 0),
        ),
      )}: not ${isStatic ? "static" : "modal"}, and left out of this run.`,
    );
  }
  if (isStatic && prestress)
    diagnostics.warning("The prestress acts in modal analyses only, and is left out of this run.", {
      path: ["prestress"],
    });
  if (!isStatic && chosen.some(({ loading }) => loading.length > 0)) {
    diagnostics.note("Loads do not change the modes. To let them stiffen the structure, name them under `prestress`.", {
      path: ["loads"],
    });
  }
}

const countModule = defineModule({
  name: "CASES",
  version: 1,
  help: "Counts the groups of cases of one kind. Static cases with the same constraints form one group.",
  inputs: { MODEL },
  outputs: { COUNT: NUMBER },
  parameters: {
    KIND: { default: "static", choices: KINDS, help: "Modal cases are the dry and the wet ones together." },
  },
  reads: [CASES_PART],
  cache: "never",
  run({ MODEL: model }, { diagnostics }, { KIND }) {
    const groups = groupsOf(model.read(CASES_PART), KIND);
    if (KIND !== "dry" && KIND !== "prestress") reportLeftOut(model.read(CASES_PART), KIND, groups.flat(), diagnostics);
    return { COUNT: groups.length };
  },
});

/** The dry case whose modes a wet case is built on: the last with the same constraints, or else one made up. */
function basisFor(wet: Case, cases: readonly Case[], size: number, diagnostics: Diagnostics): Case {
  const dry = cases.filter((found) => found.dry);
  const match = dry.findLast(({ constraints }) => constraints === wet.constraints);
  if (match) return match;
  if (dry.length > 0) {
    throw new InputError(
      `No dry case has the supports and equations of case ${wet.output.id}. Give both cases the same sets.`,
      { path: ["cases"] },
    );
  }
  if (size <= 0) {
    const message = `No dry case says how many dry modes to use, so all are, up to ${DEFAULT_BASIS_SIZE}. Add one, or set LMODES (\`liquid.dryModes\`).`;
    diagnostics.warning(message, { path: ["cases"] });
  }
  const modes = {
    count: size > 0 ? size : DEFAULT_BASIS_SIZE,
    from: undefined,
    to: undefined,
    normalise: "mass",
    caseId: undefined,
    freedom: undefined,
  } as const;
  return { ...wet, modes, output: { ...wet.output, id: undefined, requests: NOTHING, byMode: [] } };
}

const selectModule = defineModule({
  name: "CASE",
  version: 1,
  help: "Takes one group of cases from the model: its constraints, loads, eigenvalue request and output requests.",
  inputs: { MODEL },
  outputs: { BC: CONSTRAINTS, LOADS: LOADINGS, EIG: MODE_REQUEST, REQ: CASE_OUTPUTS },
  parameters: {
    KIND: {
      default: "static",
      choices: [...KINDS, "basis"],
      help: "As for CASES; 'basis' is the dry case that a wet case is built on.",
    },
    INDEX: { default: 1, help: "Which group, from 1." },
    LMODES: { default: -1, help: "The number of modes in a basis for which there is no dry case." },
  },
  reads: [CASES_PART],
  cache: "never",
  run({ MODEL: model }, { diagnostics }, { KIND, INDEX, LMODES }) {
    const all = model.read(CASES_PART);
    const groups = groupsOf(all, KIND === "basis" ? "wet" : KIND);
    if (!groups[INDEX - 1])
      throw new InputError(
        `INDEX is ${INDEX}, and the model has ${groups.length} groups of ${KIND} cases. Count them with CASES.`,
      );
    const group =
      KIND === "basis" ? [basisFor(groups[INDEX - 1][0], all.cases, LMODES, diagnostics)] : groups[INDEX - 1];
    const [{ constraints, modes }] = group;
    const enforced = constraints.values.some(Boolean);
    if (KIND !== "static" && KIND !== "prestress") {
      if (enforced) diagnostics.note("Enforced motions count as zero in a modal analysis.", { path: ["supports"] });
    } else {
      for (const { output } of group.filter(({ loading }) => loading.length === 0 && !enforced)) {
        diagnostics.warning(
          `Case ${output.id} has no load, so nothing will move. Add a load, or name a load set in the case.`,
          { path: ["cases"] },
        );
      }
    }
    return {
      BC: constraints,
      LOADS: group.map(({ loading }) => loading),
      EIG: modes,
      REQ: group.map(({ output }) => output),
    };
  },
});

export const caseModules = [countModule, selectModule];
