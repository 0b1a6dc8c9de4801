import type { MeshBuilder } from "../../mesh/builder.ts";
import { addLattice, addPolygon, pointCount, stepsOf } from "../../mesh/generators/lattice.ts";
import { InputError } from "../../model/diagnostics.ts";
import { requireMeshSize } from "../../model/mesh-branch.ts";
import { plus, type Vector3 } from "../../numerics/vector3.ts";
import type { Tank } from "../schema.ts";
import { DEFAULT_WALL_ELEMENTS, type TankShape, type WallMesh } from "./tank-shape.ts";

const LEAST_DIVISIONS = 4;

export function boxShape(
  { length, width, height, roof }: Extract<Tank["shape"], { type: "box" }>,
  tank: Tank,
): TankShape {
  if (tank.sectors !== undefined) throw new InputError("A box has no sectors. Use `elementSize` instead.");
  const area = length * width + 2 * (length + width) * height;
  const size = tank.elementSize ?? Math.max(Math.max(length, width) / 24, Math.sqrt(area / DEFAULT_WALL_ELEMENTS));
  const divisionsUpTo = (top: number): number[] =>
    [length, width, top].map((side) => Math.max(LEAST_DIVISIONS, Math.ceil(side / size - 1e-9)));
  const pointOf = ([i, j, k]: readonly number[], [nx, ny, nz]: readonly number[], top: number): Vector3 =>
    plus(tank.origin, [length * (i / nx - 0.5), width * (j / ny - 0.5), (top * k) / nz]);

  function addWall(builder: MeshBuilder): WallMesh {
    const divisions = divisionsUpTo(height);
    requireMeshSize((2 * area) / size ** 2);
    const nodes = new Map<string, { node: number; steps: number[] }>();
    const nodeAt = (steps: number[]): number => {
      const known = nodes.get(`${steps}`) ?? { node: builder.addNode(pointOf(steps, divisions, height)), steps };
      nodes.set(`${steps}`, known);
      return known.node;
    };
    const addSide = (axis: number, far: boolean): number[] => {
      const [first, second] = far ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
      const corner = (u: number, v: number): number =>
        nodeAt([0, 1, 2].map((i) => (i === first ? u : i === second ? v : Number(far) * divisions[axis])));
      return Array.from({ length: divisions[first] * divisions[second] }, (_, cell) => {
        const [u, v] = [cell % divisions[first], Math.floor(cell / divisions[first])];
        return addPolygon(builder, [corner(u, v), corner(u + 1, v), corner(u + 1, v + 1), corner(u, v + 1)])[0];
      });
    };
    const floorCells = addSide(2, false);
    const cells = [
      floorCells,
      addSide(0, false),
      addSide(0, true),
      addSide(1, false),
      addSide(1, true),
      roof ? addSide(2, true) : [],
    ].flat();
    const layer = (k: number, edgeOnly: boolean): number[] =>
      Array.from(nodes.values())
        .filter(
          ({ steps }) =>
            steps[2] === k && (!edgeOnly || steps[0] % divisions[0] === 0 || steps[1] % divisions[1] === 0),
        )
        .map(({ node }) => node);
    return {
      patches: [{ cells }],
      floorCells,
      places: { floor: layer(0, false), base: layer(0, true), girth: [], rim: layer(divisions[2], true) },
    };
  }

  return {
    bottom: 0,
    brim: height,
    volumeBelow: (level) => length * width * level,
    addWall,
    addLiquid(builder, level) {
      const divisions = divisionsUpTo(level);
      requireMeshSize(pointCount(divisions));
      const nodes = Array.from({ length: pointCount(divisions) }, (_, point) =>
        builder.addNode(pointOf(stepsOf(divisions, point), divisions, level)),
      );
      const { cells, sides } = addLattice(builder, divisions, nodes);
      return { cells, surfaceFaces: roof && level === height ? [] : sides[5].faces };
    },
  };
}
