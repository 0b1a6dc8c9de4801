import { InputError } from "../../model/diagnostics.ts";
import { defineModule, MATRIX, MODEL, optional, RESULTS } from "../../model/module.ts";
import { asDense } from "../../numerics/matrix.ts";
import { addSparse } from "../../numerics/sparse/algebra.ts";
import { assembleDifferential, assembleMass, assembleStiffness } from "../assembly.ts";
import { onAllFreedoms, withRows } from "../constraints/modules.ts";
import { followerStiffness, LOADINGS, loadVectors } from "../loads.ts";
import { massProperties } from "../rigid-motion.ts";
import { STRUCTURE_PART } from "../structure.ts";

const assembleModule = defineModule({
  name: "EMA",
  version: 1,
  help: "Assembles the stiffness and the mass of the structure, with six freedoms a grid, in the grids' own axes.",
  inputs: { MODEL },
  outputs: { KGG: MATRIX, MGG: MATRIX },
  reads: [STRUCTURE_PART],
  cache: "always",
  run: ({ MODEL: model }) => ({
    KGG: assembleStiffness(model.read(STRUCTURE_PART)),
    MGG: assembleMass(model.read(STRUCTURE_PART)),
  }),
});

const weighModule = defineModule({
  name: "GPWG",
  version: 1,
  help: "The structure's mass, centre of gravity and inertia.",
  inputs: { MODEL, MGG: MATRIX },
  outputs: { OUT: RESULTS },
  reads: [STRUCTURE_PART],
  cache: "always",
  run({ MODEL: model, MGG }, { inputNames }) {
    const structure = model.read(STRUCTURE_PART);
    return {
      OUT:
        structure.nodeIds.length > 0
          ? [massProperties(structure, onAllFreedoms(MGG, structure.nodeIds, inputNames.MGG))]
          : [],
    };
  },
});

const loadModule = defineModule({
  name: "SSG1",
  version: 1,
  help: "Forms a load vector for each case. Gravity needs the mass.",
  inputs: { MODEL, LOADS: LOADINGS, MGG: optional(MATRIX) },
  outputs: { PG: MATRIX },
  reads: [STRUCTURE_PART],
  cache: "ifCostly",
  run({ MODEL: model, LOADS, MGG }, { inputNames }) {
    const structure = model.read(STRUCTURE_PART);
    const mass = (): ReturnType<typeof onAllFreedoms> => {
      if (!MGG) throw new InputError("The case has a gravity load, which needs the mass. Give MGG as the third input.");
      const matrix = onAllFreedoms(MGG, structure.nodeIds, inputNames.MGG);
      if (matrix.values.length === 0)
        throw new InputError(
          "Gravity acts on nothing, since the structure has no mass. Give the materials a density.",
          { path: ["materials", 0] },
        );
      return matrix;
    };
    return { PG: loadVectors(structure, LOADS, mass) };
  },
});

const differentialModule = defineModule({
  name: "DSMG1",
  version: 1,
  help: "The differential stiffness due to the first column of UG. Given the loads, it includes that of follower pressure.",
  inputs: { MODEL, UG: MATRIX, LOADS: optional(LOADINGS) },
  outputs: { KDGG: MATRIX },
  reads: [STRUCTURE_PART],
  cache: "always",
  run({ MODEL: model, UG, LOADS }, { inputNames }) {
    const structure = model.read(STRUCTURE_PART);
    if (UG.columns === 0) throw new InputError(`${inputNames.UG} has no columns. Solve a static case first.`);
    const ofStress = assembleDifferential(
      structure,
      asDense(withRows(UG, 6 * structure.nodeIds.length, inputNames.UG)),
    );
    return { KDGG: LOADS ? addSparse(1, ofStress, 1, followerStiffness(structure, LOADS[0])) : ofStress };
  },
});

export const assemblyModules = [assembleModule, weighModule, loadModule, differentialModule];
