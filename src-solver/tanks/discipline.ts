import type { Discipline } from "../model/discipline.ts";
import type { Model } from "../model/model.ts";
import { placesIn } from "../numerics/arrays.ts";
import { SET_LISTING_PART } from "../structure/constraints/modules.ts";
import { FINDER_PART } from "../structure/discipline.ts";
import { expandTanks, type TankModelTree } from "./expand-tanks.ts";
import { LIQUID_PART, type Liquid, RINGS_PART } from "./liquid.ts";
import { tankModules } from "./modules.ts";
import { prepareLiquid } from "./prepare-liquid.ts";

/** The rings of one part of each tank of revolution. Its grids were made ring by ring, with single ones on the axis. */
function ringsOf(model: Model<TankModelTree>, part: string, placeOf: (node: number) => number): number[][] {
  const { coordinates, groups } = model.mesh;
  return model.tree.tanks.flatMap(({ name, sectors, origin }) => {
    if (sectors === undefined || !groups.some((group) => group.name === `${name}.${part}`)) return [];
    const offAxis = model
      .nodes([`${name}.${part}`])
      .filter((node) => coordinates[3 * node] !== origin[0] || coordinates[3 * node + 1] !== origin[1]);
    const places = offAxis.sort((a, b) => a - b).map(placeOf);
    const rings = Array.from({ length: places.length / sectors }, (_, ring) =>
      places.slice(ring * sectors, (ring + 1) * sectors),
    );
    return rings.filter((ring) => ring.every((place) => place >= 0));
  });
}

function liquidSets({
  nodeIds,
  pressureNodes,
  surfaceNodes,
}: Liquid): { set: string; direction: string; ids: Int32Array }[] {
  const [unknown, onSurface] = [placesIn(pressureNodes, nodeIds.length), placesIn(surfaceNodes, nodeIds.length)];
  return [
    { set: "free surface", direction: "height", ids: nodeIds.filter((_, node) => onSurface[node] >= 0) },
    {
      set: "interior liquid",
      direction: "pressure",
      ids: nodeIds.filter((_, node) => unknown[node] >= 0 && onSurface[node] < 0),
    },
    { set: "zero pressure", direction: "pressure", ids: nodeIds.filter((_, node) => unknown[node] < 0) },
  ];
}

export const tanksDiscipline: Discipline<TankModelTree> = {
  modules: tankModules,

  expander: (tree) =>
    tree.tanks.length > 0 ? (builder, diagnostics) => expandTanks(tree, builder, diagnostics) : undefined,

  prepare(model, preparation) {
    const { liquid, placeOfNode } = prepareLiquid(model, preparation);
    const heightOf = placesIn(liquid.surfaceNodes, liquid.nodeIds.length);
    const gridOf = preparation.get(FINDER_PART).placeOfNode;
    preparation.set(LIQUID_PART, liquid);
    preparation.set(RINGS_PART, {
      wall: ringsOf(model, "shell", (node) => gridOf[node]),
      surface: ringsOf(model, "surface", (node) => heightOf[placeOfNode[node]]),
    });
    if (liquid.cellIds.length > 0) preparation.significant.push(LIQUID_PART);
    const listing = preparation.get(SET_LISTING_PART);
    if (listing.orders.length > 0) listing.others.push(...liquidSets(liquid));
  },

  sequenceFor({ liquid }) {
    if (liquid.regions.length === 0) return undefined;
    return liquid.dryModes === undefined ? "wet-modes" : "wet-modes-modal";
  },
};
