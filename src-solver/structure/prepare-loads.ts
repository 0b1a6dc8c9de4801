import { axesAt } from "../mesh/coordinate-systems.ts";
import { pointsOf, shapeOfCell } from "../mesh/mesh.ts";
import { outwardFace } from "../mesh/topology.ts";
import { InputError } from "../model/diagnostics.ts";
import type { Selection } from "../model/fields.ts";
import type { Model } from "../model/model.ts";
import { listAt } from "../numerics/arrays.ts";
import { centroid, norm, pointAt, times, toGlobal, unit } from "../numerics/vector3.ts";
import type { GridFinder } from "./grid-finder.ts";
import type { FaceLoad, Load, Loading } from "./loads.ts";
import type { StructureTree } from "./schema.ts";
import type { Grids } from "./structure.ts";

type LoadEntry = StructureTree["loads"][number];

/** Shells, and faces of solids turned inward, as lists of the structure's grids. */
export function loadedFaces({ model, placeOfNode, placeOfCell }: GridFinder, on: Selection): number[][] {
  const { mesh } = model;
  const shells = model.cells(on).filter((cell) => placeOfCell[cell] >= 0 && shapeOfCell(mesh, cell).dimension === 2);
  const solids = model.faces(on).filter((face) => placeOfCell[face >> 3] >= 0);
  const inward = (face: number): number[] => {
    const [first, ...others] = outwardFace(mesh, face);
    return [first, ...others.reverse()];
  };
  const faces = [...shells.map((cell) => Array.from(listAt(mesh.cells, cell))), ...solids.map(inward)];
  return model
    .atLeastOne(faces, on, "shells or faces of solids")
    .map((nodes) => nodes.map((node) => placeOfNode[node]));
}

function pressureFaces(entry: Extract<LoadEntry, { type: "pressure" }>, finder: GridFinder, grids: Grids): FaceLoad[] {
  const { on, value, direction, system } = entry;
  if (direction && norm(direction) === 0)
    throw new InputError("The direction of the traction is zero. Give a direction, or remove it.");
  if (system !== undefined && !direction)
    throw new InputError("A coordinate system means nothing to a pressure without a direction. Add one, or remove it.");
  return loadedFaces(finder, on).map((nodes) => {
    if (Array.isArray(value) && value.length !== nodes.length) {
      throw new InputError(
        `${value.length} pressures are given for a face with ${nodes.length} corners. Give one for each corner, or a single one.`,
      );
    }
    const axes = direction && axesAt(finder.model.system(system), centroid(pointsOf(grids, nodes)));
    return {
      nodes,
      pressures: Array.isArray(value) ? value : nodes.map(() => value),
      direction: direction && axes && unit(toGlobal(axes, direction)),
    };
  });
}

function resolveLoad(entry: LoadEntry, finder: GridFinder, grids: Grids): Load {
  if (entry.type === "gravity") return { type: "gravity", acceleration: entry.value };
  if (entry.type === "pressure") return { type: "faces", faces: pressureFaces(entry, finder, grids) };
  if (entry.type === "hydrostatic") {
    const pressureAt = (node: number): number =>
      entry.density * entry.gravity * Math.max(0, entry.level - grids.coordinates[3 * node + 2]);
    const faces = loadedFaces(finder, entry.on).map((nodes) => ({
      nodes,
      pressures: nodes.map(pressureAt),
      direction: undefined,
    }));
    return {
      type: "faces",
      faces: finder.model.atLeastOne(
        faces.filter(({ pressures }) => pressures.some(Boolean)),
        entry.on,
        "face below the level",
      ),
    };
  }
  const nodes = finder.grids(entry.on);
  const value = entry.type === "force" && entry.shared ? times(entry.value, 1 / nodes.length) : entry.value;
  const system = finder.model.system(entry.system);
  const vectors = nodes.map((node) => toGlobal(axesAt(system, pointAt(grids.coordinates, node)), value));
  return { type: entry.type, nodes, vectors };
}

export interface LoadSets {
  /** The loads that belong to no set. */
  common: Loading;
  /** Sets and combinations, each with the names of all that it draws on. */
  named: Map<string, { loading: Loading; uses: string[] }>;
}

const MAX_COMBINED_LOADS = 5_000_000;

export function prepareLoads(model: Model<StructureTree>, finder: GridFinder, grids: Grids): LoadSets {
  const { loads, combinations } = model.tree;
  const sets: LoadSets = { common: [], named: new Map() };
  for (const { set } of loads)
    if (set !== undefined && !sets.named.has(set)) sets.named.set(set, { loading: [], uses: [set] });
  model.each(loads, ["loads"], (entry) => {
    const loading = entry.set === undefined ? sets.common : sets.named.get(entry.set)?.loading;
    loading?.push({ factor: 1, load: resolveLoad(entry, finder, grids) });
  });
  model.each(combinations, ["combinations"], ({ name, parts }) => {
    if (sets.named.has(name))
      throw new InputError(`The name "${name}" is taken by a load set or another combination. Rename one.`);
    const found = parts.map(({ set }) => model.find(sets.named, set, "load set"));
    if (found.reduce((count, { loading }) => count + loading.length, 0) > MAX_COMBINED_LOADS) {
      throw new InputError(
        `The combination holds more than ${MAX_COMBINED_LOADS} loads. Nest fewer combinations in it.`,
      );
    }
    const loading = found.flatMap((part, i) =>
      part.loading.map(({ factor, load }) => ({ factor: factor * parts[i].factor, load })),
    );
    sets.named.set(name, { loading, uses: [name, ...new Set(found.flatMap(({ uses }) => uses))] });
  });
  return sets;
}
