import type { MeshBuilder } from "../mesh/builder.ts";
import type { CoreTree } from "../model/core-schema.ts";
import { type Diagnostics, InputError, type TreePath } from "../model/diagnostics.ts";
import { quoted, rounded, suggest } from "../model/wording.ts";
import type { Vector3 } from "../numerics/vector3.ts";
import { DIRECTIONS } from "../structure/freedoms.ts";
import { BUILT_IN_MATERIALS } from "../structure/materials.ts";
import { type StructureTree, shellSchema } from "../structure/schema.ts";
import type { Tank, TanksTree } from "./schema.ts";
import { boxShape } from "./shapes/box.ts";
import { RevolvedShape } from "./shapes/revolution.ts";
import type { TankShape, WallMesh } from "./shapes/tank-shape.ts";

export type TankModelTree = TanksTree & StructureTree & CoreTree;

const PRESTRESS_SET = "tank pressure";

/** The z of the surface, in the tank's own coordinates. */
function levelOf({ level, fill }: Tank, shape: TankShape): number {
  const { bottom, brim } = shape;
  if ((level === undefined) === (fill === undefined))
    throw new InputError("The tank needs `level` or `fill`. Give one of the two.");
  const depth = brim - bottom;
  if (level !== undefined) {
    if (level > depth * (1 + 1e-9))
      throw new InputError(
        `The level, ${rounded(level)}, is above the ${rounded(depth)} that the tank can hold. Lower it.`,
      );
    return level > depth * (1 - 1e-9) ? brim : bottom + level;
  }
  if (fill === 0 || fill === 1) return fill === 0 ? bottom : brim;
  const wanted = (fill as number) * shape.volumeBelow(brim);
  let [low, high] = [bottom, brim];
  for (let step = 0; step < 52; step++) {
    if (shape.volumeBelow((low + high) / 2) < wanted) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

/** Writes out one tank as mesh, groups and ordinary entries of the tree. */
class TankWriter {
  readonly #tree: TankModelTree;
  readonly #tank: Tank;
  readonly #shape: TankShape;
  readonly #level: number;
  readonly #diagnostics: Diagnostics;
  readonly #path: TreePath;

  constructor(tree: TankModelTree, index: number, diagnostics: Diagnostics) {
    const tank = tree.tanks[index];
    this.#tree = tree;
    this.#tank = tank;
    this.#diagnostics = diagnostics;
    this.#path = ["tanks", index];
    if (tree.tanks.findIndex(({ name }) => name === tank.name) < index)
      throw new InputError(`Two tanks are named ${quoted(tank.name)}. Give each a name of its own.`);
    if (tank.wall === "rigid" && (tank.support || tank.ullagePressure !== 0 || tank.weightPrestress)) {
      throw new InputError(
        "A rigid wall takes no support or prestress. Remove that key, or give the wall a material and a thickness.",
      );
    }
    this.#shape = tank.shape.type === "box" ? boxShape(tank.shape, tank) : new RevolvedShape(tank.shape, tank);
    if (this.#shape instanceof RevolvedShape) tank.sectors = this.#shape.sectors;
    this.#level = levelOf(tank, this.#shape);
  }

  #group(part: string): string {
    return `${this.#tank.name}.${part}`;
  }

  #support({ places }: WallMesh, modelHasSupports: boolean): void {
    const { support, name } = this.#tank;
    const place = support ?? (modelHasSupports ? "none" : places.floor.length > 0 ? "floor" : "girth");
    if (place === "none") return;
    if (places[place].length === 0)
      throw new InputError(`This shape has no ${place} to clamp. Choose another \`support\`.`);
    if (!support)
      this.#diagnostics.note(
        `The tank ${quoted(name)} is clamped at its ${place}. Set \`support\` to choose otherwise.`,
        { path: this.#path },
      );
    this.#tree.supports.push({ on: [this.#group(place)], fix: [...DIRECTIONS], value: 0 });
  }

  #prestress(): void {
    const { ullagePressure, weightPrestress, density, gravity, origin } = this.#tank;
    const common = { set: PRESTRESS_SET, on: [this.#group("shell")] };
    const weighs = weightPrestress && this.#level > this.#shape.bottom;
    if (ullagePressure === 0 && !weighs) return;
    if (this.#tree.prestress && (this.#tree.prestress.case !== undefined || this.#tree.prestress.scale !== 1)) {
      throw new InputError(
        "The tank's own prestress cannot be joined to a prestress with a `case` or a `scale`. Give the pressure as a load instead.",
      );
    }
    if (ullagePressure !== 0) this.#tree.loads.push({ type: "pressure", ...common, value: ullagePressure });
    if (weighs)
      this.#tree.loads.push({ type: "hydrostatic", ...common, level: origin[2] + this.#level, density, gravity });
    const prestress = this.#tree.prestress ?? { loads: [], scale: 1, followerPressure: true };
    this.#tree.prestress = { ...prestress, loads: [...new Set([...prestress.loads, PRESTRESS_SET])] };
  }

  addWall(builder: MeshBuilder, modelHasSupports: boolean): void {
    const { wall } = this.#tank;
    if (wall === "rigid") return;
    const materials = [...this.#tree.materials, ...BUILT_IN_MATERIALS].map(({ name }) => name);
    if (!materials.includes(wall.material))
      throw new InputError(
        `The material ${quoted(wall.material)} is not defined. ${suggest(wall.material, materials)}`,
      );
    const mesh = this.#shape.addWall(builder);
    builder.addGroup(this.#group("shell"), { cells: mesh.patches.flatMap(({ cells }) => cells) });
    for (const [place, nodes] of Object.entries(mesh.places)) {
      if (nodes.length > 0)
        builder.addGroup(this.#group(place), { nodes, cells: place === "floor" ? mesh.floorCells : [] });
    }
    for (const [index, { cells, thickness = wall.thickness }] of mesh.patches.entries()) {
      const group = this.#group(`segment${index + 1}`);
      builder.addGroup(group, { cells });
      this.#tree.structure.shells.push(shellSchema.parse({ on: group, material: wall.material, thickness }));
    }
    this.#support(mesh, modelHasSupports);
    this.#prestress();
  }

  addLiquid(builder: MeshBuilder): void {
    if (this.#level === this.#shape.bottom) return;
    const { wall, density, surface, gravity: size, weightPrestress } = this.#tank;
    const { regions, freeSurfaces, zeroPressure, walls } = this.#tree.liquid;
    const { cells, surfaceFaces } = this.#shape.addLiquid(builder, this.#level);
    const gravity: Vector3 = [0, 0, -size];
    builder.addGroup(this.#group("liquid"), { cells });
    regions.push({ on: [this.#group("liquid")], density, element: "isoparametric" });
    if (surfaceFaces.length > 0) {
      builder.addGroup(this.#group("surface"), { faces: surfaceFaces });
      if (surface === "sloshing") freeSurfaces.push({ on: [this.#group("surface")], gravity });
      else zeroPressure.push({ on: [this.#group("surface")] });
    }
    if (wall === "rigid") return;
    walls.push({
      on: [this.#group("shell")],
      liquid: [this.#group("liquid")],
      gravity: surface === "sloshing" && (surfaceFaces.length > 0 || weightPrestress) ? gravity : undefined,
      gravityForm: weightPrestress ? "prestressed" : "vertical",
    });
    if (!weightPrestress) {
      const message =
        "The liquid's weight does not prestress the wall. In a large, thin tank it raises the modes with many waves; set `weightPrestress` to include it.";
      this.#diagnostics.note(message, { path: this.#path });
    }
  }
}

/** All walls are meshed before any liquid, so that the structure keeps its ids when a level changes. */
export function expandTanks(tree: TankModelTree, builder: MeshBuilder, diagnostics: Diagnostics): void {
  const modelHasSupports = tree.supports.length > 0;
  const writers = tree.tanks.map((_, index) =>
    diagnostics.attempt(
      () => {
        const writer = new TankWriter(tree, index, diagnostics);
        writer.addWall(builder, modelHasSupports);
        return writer;
      },
      { path: ["tanks", index] },
    ),
  );
  for (const [index, writer] of writers.entries())
    diagnostics.attempt(() => writer?.addLiquid(builder), { path: ["tanks", index] });
}
