import { pointsOf } from "../mesh/mesh.ts";
import { areaVector } from "../mesh/topology.ts";
import { type Column, column, components, type Table } from "../model/dataset.ts";
import { AnalysisError, InputError } from "../model/diagnostics.ts";
import { defineModule, MATRIX, MODEL, type ModelHandle, NUMBER, optional, RESULTS } from "../model/module.ts";
import { capitalised, nameIds, rounded } from "../model/wording.ts";
import { indicesWhere, sum } from "../numerics/arrays.ts";
import { columnDots, denseFrom, rowRange } from "../numerics/dense/dense.ts";
import { innerProducts } from "../numerics/dense/products.ts";
import { asDense, asOperator, asSparse, asSymmetric, MatrixMismatch } from "../numerics/matrix.ts";
import { bothTriangles } from "../numerics/sparse/algebra.ts";
import { applyOperator } from "../numerics/sparse/operator.ts";
import { sparseTimes } from "../numerics/sparse/vector-products.ts";
import { norm } from "../numerics/vector3.ts";
import { FieldMaker } from "../structure/analyses/field-maker.ts";
import { byMode, hertz, ROOTS } from "../structure/analyses/modes.ts";
import { CASE_OUTPUTS } from "../structure/cases.ts";
import { withRows } from "../structure/constraints/modules.ts";
import { STRUCTURE_PART } from "../structure/structure.ts";
import { rigidBoundaryFlux, surfaceMatrices, wallMatrices } from "./boundary-matrices.ts";
import { coupleLiquid, modePressures } from "./coupled-system.ts";
import { circumferentialWaves } from "./harmonics.ts";
import { LIQUID_PART, type Liquid, RINGS_PART } from "./liquid.ts";
import { assemblePressureMatrix } from "./pressure-elements.ts";

function liquidOf(model: ModelHandle): Liquid {
  const liquid = model.read(LIQUID_PART);
  if (liquid.cellIds.length > 0) return liquid;
  throw new InputError("The model has no liquid. Add a tank or fluid elements, or use the sequence `modes`.");
}

const columnsOnly = (columns: Column[]): Table[] => [
  { kind: "table", name: "modeColumns", title: "Properties of the modes", columns },
];

function liquidTable(liquid: Liquid, volumes: Float64Array, wettedAreas: readonly number[]): Table {
  const byBody = (cells: Iterable<number>, amount: (index: number, cell: number) => number): Float64Array => {
    const totals = new Float64Array(liquid.confined.length);
    for (const [index, cell] of Array.from(cells).entries())
      totals[liquid.bodyOf[liquid.cells.items[liquid.cells.starts[cell]]]] += amount(index, cell);
    return totals;
  };
  const surfaceArea = (index: number): number => norm(areaVector(pointsOf(liquid, liquid.surface[index].nodes)));
  return {
    kind: "table",
    name: "liquid",
    title: "Liquid",
    columns: [
      column(
        "body",
        "Body",
        "number",
        liquid.confined.map((_, body) => body + 1),
      ),
      column(
        "volume",
        "Volume",
        "volume",
        byBody(volumes.keys(), (cell) => volumes[cell]),
      ),
      column(
        "mass",
        "Mass",
        "mass",
        byBody(volumes.keys(), (cell) => volumes[cell] * liquid.densities[cell]),
      ),
      column(
        "surfaceArea",
        "Free surface",
        "area",
        byBody(
          liquid.surface.map(({ cell }) => cell),
          surfaceArea,
        ),
      ),
      column(
        "wettedArea",
        "Wetted wall",
        "area",
        byBody(
          liquid.wetted.map(({ cell }) => cell),
          (index) => wettedAreas[index],
        ),
      ),
    ],
  };
}

const boundaryModule = defineModule({
  name: "FLBMG",
  version: 1,
  help:
    "The liquid's matrices: KF on its pressures; the area matrices AG of the walls and AS of the free surface; " +
    "the gravity stiffnesses DKGG of the walls and KS of the surface; and its mass.",
  inputs: { MODEL },
  outputs: { KF: MATRIX, AG: MATRIX, AS: MATRIX, DKGG: MATRIX, KS: MATRIX, MLIQ: NUMBER, OUT: RESULTS },
  reads: [LIQUID_PART, STRUCTURE_PART],
  cache: "always",
  run({ MODEL: model }) {
    const liquid = liquidOf(model);
    const { matrix, volumes } = assemblePressureMatrix(liquid);
    const [walls, surface] = [wallMatrices(liquid, model.read(STRUCTURE_PART)), surfaceMatrices(liquid)];
    const mass = sum(volumes.map((volume, cell) => volume * liquid.densities[cell]));
    const table = liquidTable(liquid, volumes, walls.wettedAreas);
    return {
      KF: matrix,
      AG: walls.area,
      AS: surface.area,
      DKGG: walls.stiffness,
      KS: surface.stiffness,
      MLIQ: mass,
      OUT: [table],
    };
  },
});

const couplingModule = defineModule({
  name: "GFSMA",
  version: 1,
  help:
    "Joins the structure, in any coordinates, to the liquid. KW and MW act on those coordinates and the surface's heights; " +
    "the liquid's dense mass is never formed. LEVELS holds the uniform pressures that keep each volume.",
  inputs: { MODEL, KAA: MATRIX, MAA: MATRIX, AA: MATRIX, KF: MATRIX, AS: MATRIX, KS: MATRIX },
  outputs: { KW: MATRIX, MW: MATRIX, LEVELS: MATRIX },
  reads: [LIQUID_PART],
  cache: "ifCostly",
  run({ MODEL: model, KAA, MAA, AA, KF, AS, KS }, { inputNames }) {
    const liquid = liquidOf(model);
    const [pressures, heights] = [liquid.pressureNodes.length, liquid.surfaceNodes.length];
    if (AA.columns !== pressures || AS.columns !== pressures)
      throw new MatrixMismatch(`an area matrix needs a column for each of ${pressures} pressures`);
    if (KAA.rows + heights === 0) {
      throw new AnalysisError(
        "Nothing can move: the walls are rigid or held, and there is no sloshing surface. Free a wall, or give the liquid a free surface.",
        { path: ["liquid"] },
      );
    }
    const { stiffness, mass, levels } = coupleLiquid(liquid, {
      stiffness: asSymmetric(KAA),
      mass: asSymmetric(withRows(MAA, KAA.rows, inputNames.MAA)),
      wallArea: bothTriangles(asSparse(withRows(AA, KAA.rows, inputNames.AA))),
      surfaceStiffness: asSymmetric(withRows(KS, heights, inputNames.KS)),
      surfaceArea: bothTriangles(asSparse(withRows(AS, heights, inputNames.AS))),
      pressureMatrix: asSymmetric(withRows(KF, pressures, inputNames.KF)),
    });
    return { KW: stiffness, MW: mass, LEVELS: levels };
  },
});

const splitModule = defineModule({
  name: "GFSDR",
  version: 1,
  help:
    "Splits wet modes into the structure's coordinates PHIA and the wave heights ETA, and recovers the pressures PRES and " +
    "the liquid's participation GAMMA in rigid motion. SHARE gives the part of each mode's energy that is in the waves.",
  inputs: { MODEL, REQ: CASE_OUTPUTS, KW: MATRIX, MW: MATRIX, LEVELS: MATRIX, LAMA: ROOTS, PHIW: MATRIX },
  outputs: { PHIA: MATRIX, ETA: MATRIX, PRES: MATRIX, GAMMA: MATRIX, SHARE: RESULTS },
  reads: [LIQUID_PART],
  cache: "always",
  run({ MODEL: model, REQ, KW, MW, LEVELS, LAMA, PHIW }, { inputNames }) {
    const liquid = liquidOf(model);
    const [stiffness, mass] = [asOperator(KW), asOperator(withRows(MW, KW.rows, inputNames.MW))];
    const levels = asSparse(withRows(LEVELS, liquid.pressureNodes.length, inputNames.LEVELS));
    const volumeTerms = stiffness.terms.reduce((count, { core }) => count + core.rows, stiffness.constraints.columns);
    if (mass.terms.length !== 1 || volumeTerms !== levels.columns)
      throw new MatrixMismatch("the stiffness and the mass must each hold the liquid once, as GFSMA made them");
    const shapes = byMode(withRows(PHIW, KW.rows, inputNames.PHIW), LAMA, inputNames.PHIW);
    const { pressures, potentials } = modePressures(stiffness, mass, levels, LAMA.eigenvalues, shapes);

    const own = shapes.rows - liquid.surfaceNodes.length;
    const heights = rowRange(shapes, own, shapes.rows);
    const inWaves = columnDots(heights, rowRange(sparseTimes(stiffness.base, shapes), own, shapes.rows));
    const shares = inWaves.map((energy, mode) =>
      LAMA.eigenvalues[mode] > 0 ? Math.min(1, energy / (LAMA.eigenvalues[mode] * LAMA.modalMasses[mode])) : 0,
    );
    const participation = innerProducts([rigidBoundaryFlux(liquid, REQ[0].reference)], potentials);
    const share = columnsOnly(heights.rows > 0 ? [column("slosh", "Slosh share", "number", shares)] : []);
    return { PHIA: rowRange(shapes, 0, own), ETA: heights, PRES: pressures, GAMMA: participation, SHARE: share };
  },
});

const fieldModule = defineModule({
  name: "FLSDR",
  version: 1,
  help: "Makes the fields of pressure and wave height that are asked for.",
  inputs: { MODEL, REQ: CASE_OUTPUTS, LAMA: ROOTS, ETA: MATRIX, PRES: MATRIX },
  outputs: { OUT: RESULTS },
  reads: [LIQUID_PART],
  cache: "ifCostly",
  run({ MODEL: model, REQ, LAMA, ETA, PRES }, { inputNames }) {
    const { nodeIds, pressureNodes, surfaceNodes } = liquidOf(model);
    const maker = new FieldMaker(REQ, LAMA, PRES.columns);
    const pressure = {
      name: "pressure",
      title: "Pressures",
      location: "nodes",
      ids: nodeIds,
      components: components("pressure", "value"),
    } as const;
    const ids = surfaceNodes.map((node) => nodeIds[node]);
    const height = {
      name: "waveHeight",
      title: "Wave heights",
      location: "nodes",
      ids,
      components: components("length", "value"),
    } as const;
    maker.copy("liquid", pressure, asDense(withRows(PRES, pressureNodes.length, inputNames.PRES)), pressureNodes);
    maker.copy("liquid", height, asDense(withRows(ETA, ids.length, inputNames.ETA)));
    return { OUT: maker.fields };
  },
});

const harmonicModule = defineModule({
  name: "HARMONIC",
  version: 1,
  help: "For a tank of revolution, a column with the number of waves round it in each mode. Otherwise nothing.",
  inputs: { MODEL, PHIG: MATRIX, ETA: optional(MATRIX) },
  outputs: { WAVES: RESULTS },
  reads: [RINGS_PART, STRUCTURE_PART],
  cache: "always",
  run({ MODEL: model, PHIG, ETA }, { inputNames }) {
    const [rings, structure] = [model.read(RINGS_PART), model.read(STRUCTURE_PART)];
    if (rings.wall.length + (ETA ? rings.surface.length : 0) === 0) return { WAVES: [] };
    const shapes = asDense(withRows(PHIG, 6 * structure.nodeIds.length, inputNames.PHIG));
    return {
      WAVES: columnsOnly([
        column("waves", "Waves", "number", circumferentialWaves(rings, structure, shapes, ETA && asDense(ETA))),
      ]),
    };
  },
});

/** How many of the highest dry modes are weighed, to judge how far the liquid lowers those left out. */
const WEIGHED = 32;

const truncationModule = defineModule({
  name: "TRUNC",
  version: 1,
  help: "Warns of wet modes that lie too near the first dry mode left out of the basis PHIA, once the liquid has lowered it.",
  inputs: { DRY: ROOTS, PHIA: MATRIX, MW: MATRIX, WET: ROOTS },
  outputs: {},
  cache: "always",
  run({ DRY, PHIA, MW, WET }, { diagnostics }) {
    const used = PHIA.columns;
    if (used > MW.rows || used > DRY.eigenvalues.length)
      throw new MatrixMismatch("the basis has more modes than the roots or the wet mass");
    if (DRY.complete && used === DRY.eigenvalues.length) return {};
    const weighed = Math.min(used, WEIGHED);
    const units = denseFrom(MW.rows, weighed, (row, k) => Number(row === used - 1 - k));
    const heaviest = Math.max(1, ...columnDots(units, applyOperator(asOperator(MW), units)));
    const limit = hertz((DRY.eigenvalues[used - 1] ?? 0) / heaviest) / 2;
    const doubtful = indicesWhere(WET.eigenvalues.length, (mode) => hertz(WET.eigenvalues[mode]) > limit).map(
      (mode) => mode + 1,
    );
    if (doubtful.length === 0) return {};
    diagnostics.warning(
      `${capitalised(nameIds("wet mode", doubtful))}: the ${used} dry modes can be trusted only up to about ${rounded(limit, 3)} Hz, ` +
        "so these frequencies may be too high, and modes may be missing. Use more dry modes, or the direct formulation.",
    );
    return {};
  },
});

export const tankModules = [boundaryModule, couplingModule, splitModule, fieldModule, harmonicModule, truncationModule];
