import type { Discipline } from "../model/discipline.ts";
import type { Part } from "../model/module.ts";
import { assemblyModules } from "./analyses/assembly-modules.ts";
import { caseModules } from "./analyses/case-modules.ts";
import { modeTableModule } from "./analyses/mode-table.ts";
import { modeModules } from "./analyses/modes.ts";
import { recoveryModule } from "./analyses/recovery.ts";
import { staticModules } from "./analyses/statics.ts";
import { CASES_PART } from "./cases.ts";
import { constraintModules, SET_LISTING_PART } from "./constraints/modules.ts";
import type { GridFinder } from "./grid-finder.ts";
import { prepareCases } from "./prepare-cases.ts";
import { prepareStructure } from "./prepare-structure.ts";
import type { StructureTree } from "./schema.ts";
import { STRUCTURE_PART } from "./structure.ts";

/** For disciplines that are prepared after this one. No module reads it. */
export const FINDER_PART: Part<GridFinder> = { name: "structure numbering" };

export const structureDiscipline: Discipline<StructureTree> = {
  modules: [
    ...assemblyModules,
    ...caseModules,
    ...constraintModules,
    ...staticModules,
    ...modeModules,
    modeTableModule,
    recoveryModule,
  ],

  prepare(model, preparation) {
    const { structure, finder } = prepareStructure(model, preparation);
    preparation.set(STRUCTURE_PART, structure);
    preparation.set(FINDER_PART, finder);
    preparation.set(CASES_PART, prepareCases(model, finder, structure));
    preparation.set(SET_LISTING_PART, { orders: model.tree.structure.listSets, others: [] });
  },

  sequenceFor({ modes, cases, loads, supports, prestress }) {
    if (modes || prestress || cases.some((entry) => entry.modes || entry.dry)) return "modes";
    return loads.length > 0 || supports.some(({ value }) => value !== 0) ? "statics" : "modes";
  },
};
