import {
  axesAt,
  type CoordinateSystem,
  GLOBAL_SYSTEM,
  positionIn,
  systemAxes,
} from "../../../mesh/coordinate-systems.ts";
import { AlreadyReported } from "../../../model/fields.ts";
import { minus, toGlobal, type Vector3 } from "../../../numerics/vector3.ts";
import type { Direction } from "../../../structure/freedoms.ts";
import type { Card } from "../card.ts";
import { type Deck, type Grid, Registry } from "../deck.ts";

export const GEOMETRY_CARDS = ["GRID", "GRDSET", "SPOINT", "CORD1R", "CORD1C", "CORD1S", "CORD2R", "CORD2C", "CORD2S"];
export const MAX_SYSTEM_DEPTH = 100;
const MAX_SCALAR_POINTS = 1_000_000;
const KINDS = { R: "rectangular", C: "cylindrical", S: "spherical" } as const;
const DEGREE = Math.PI / 180;

interface Located {
  system: number;
  coordinates: Vector3;
}

export const systemName = (id: number): string | undefined => (id === 0 ? undefined : `system ${id}`);

export function systemOf(deck: Deck, user: Card, id: number): CoordinateSystem {
  return id === 0 ? GLOBAL_SYSTEM : deck.systems.find(user, id);
}

/** A vector in the axes of a grid's own freedoms, in global components. */
export function fromGridAxes(deck: Deck, user: Card, grid: Grid, vector: Vector3): Vector3 {
  return grid.output === 0 ? vector : toGlobal(axesAt(systemOf(deck, user, grid.output), deck.pointOf(grid)), vector);
}

function globalPoint(system: CoordinateSystem, [a, b, c]: Vector3): Vector3 {
  if (system === GLOBAL_SYSTEM) return [a, b, c];
  return positionIn(system, [
    a,
    system.kind === "rectangular" ? b : b * DEGREE,
    system.kind === "spherical" ? c * DEGREE : c,
  ]);
}

/** Systems may rest on each other, and on grids that lie in other systems, in any order. */
function readSystems(deck: Deck, grids: Registry<Located>): void {
  const definitions = new Registry<() => Located[]>("coordinate system", deck.lines);
  deck.read(["CORD2R", "CORD2C", "CORD2S"], (card) =>
    definitions.define(card, card.id(0, "CID"), () => {
      const system = card.optionalId(1, "RID");
      const points = [2, 5, 8].map((first) => ({ system, coordinates: card.vector(first, "a coordinate") }));
      return () => points;
    }),
  );
  deck.read(["CORD1R", "CORD1C", "CORD1S"], (card) => {
    for (const first of card.peek(4) ? [0, 4] : [0]) {
      definitions.define(card, card.id(first, "CID"), () => {
        const ids = [1, 2, 3].map((i) => card.id(first + i, "a grid"));
        return () => ids.map((id) => grids.find(card, id));
      });
    }
  });

  const open: number[] = [];
  function resolve(user: Card, id: number): CoordinateSystem {
    if (id === 0) return GLOBAL_SYSTEM;
    if (open.includes(id))
      user.fail(
        `is defined in terms of itself, through systems ${open.slice(open.indexOf(id)).join(", ")}. Base one of them on the basic system.`,
      );
    if (open.length > MAX_SYSTEM_DEPTH)
      user.fail(`rests on more than ${MAX_SYSTEM_DEPTH} other systems in a chain. Base it on the basic system.`);
    const pointsOf = definitions.find(user, id);
    const { card } = definitions.entries.get(id) as { card: Card };
    if (!deck.systems.entries.has(id)) {
      open.push(id);
      deck.attempt(card, () =>
        deck.systems.define(card, id, () => {
          const [origin, onZ, inXz] = pointsOf().map(({ system, coordinates }) =>
            globalPoint(resolve(card, system), coordinates),
          );
          const axes =
            systemAxes(minus(onZ, origin), minus(inXz, origin)) ??
            card.fail("has its three points on one line. Move the third off the z axis.");
          const kind = KINDS[card.name[5] as "R"];
          deck.add(["systems"], { name: systemName(id), kind, origin, zAxis: axes[2], xAxis: axes[0] }, card);
          return { kind, origin, axes };
        }),
      );
      open.pop();
    }
    return deck.systems.find(user, id);
  }
  for (const [id, { card, value }] of definitions.entries) {
    if (value) deck.attempt(card, () => resolve(card, id));
    else deck.systems.entries.set(id, { card });
  }
}

export interface PermanentConstraint {
  card: Card;
  ids: number[];
  directions: Direction[];
}

export function addScalarPoint(deck: Deck, card: Card, id: number): void {
  if (deck.grids.entries.get(id)?.value?.kind === "scalar") return;
  deck.grids.define(card, id, () => ({ node: deck.addNode(card, id, [0, 0, 0]), output: 0, kind: "scalar" }));
}

/** Returns the constraints of the PS fields, which can be sorted only once the fluid's grids are known. */
export function readGeometry(deck: Deck): PermanentConstraint[] {
  let defaults = { system: 0, output: 0, fixed: [] as Direction[] };
  deck.read(["GRDSET"], (card) => {
    if (card !== deck.cards("GRDSET")[0]) card.fail("is a duplicate: a deck may have only one. Remove one.");
    defaults = { system: card.optionalId(1, "CP"), output: card.optionalId(5, "CD"), fixed: card.components(6, "PS") };
    if (card.peek(7) === "0") card.text(7);
  });
  const grids = new Registry<Located & typeof defaults>("grid", deck.lines);
  deck.read(["GRID"], (card) =>
    grids.define(card, card.id(0, "ID"), () => {
      if (card.peek(5) === "-1")
        card.fail(
          "has CD = -1, which marks an acoustic fluid. That is not supported; model a liquid with CFHEX2 and its kin.",
        );
      if (card.optionalId(7, "SEID") !== 0)
        card.fail("belongs to a superelement, which is not supported. Clear the SEID field.");
      const [system, output] = [card.integer(1, "CP", defaults.system, 0), card.integer(5, "CD", defaults.output, 0)];
      return {
        system,
        output,
        coordinates: card.vector(2, "a coordinate"),
        fixed: card.peek(6) === "" ? defaults.fixed : card.components(6, "PS"),
      };
    }),
  );
  readSystems(deck, grids);

  const constraints = new Map<string, PermanentConstraint>();
  for (const [id, { card, value }] of grids.entries) {
    deck.attempt(card, () =>
      deck.grids.define(card, id, () => {
        if (!value) throw new AlreadyReported();
        const { system, coordinates, output, fixed } = value;
        const point = globalPoint(systemOf(deck, card, system), coordinates);
        systemOf(deck, card, output);
        if (fixed.length > 0 && !constraints.get(`${fixed}`)?.ids.push(id))
          constraints.set(`${fixed}`, { card, ids: [id], directions: fixed });
        return { node: deck.addNode(card, id, point), output, kind: "structure" };
      }),
    );
  }
  deck.read(["SPOINT"], (card) => {
    for (const { first, last } of card.ranges(0, "ID")) {
      if (deck.grids.entries.size - grids.entries.size + last - first > MAX_SCALAR_POINTS)
        card.fail(`makes more than ${MAX_SCALAR_POINTS} scalar points. Narrow the range.`);
      for (let id = first; id <= last; id++) addScalarPoint(deck, card, id);
    }
  });
  return Array.from(constraints.values());
}

/** Writes what the tree needs to know of the grids, once the elements have shown which are the fluid's. */
export function finishGrids(deck: Deck): void {
  const grids: [number, { card: Card; value?: Grid }][] = [];
  deck.grids.entries.forEach((entry, id) => {
    const { kind = "fluid", output } = entry.value ?? {};
    if (kind === "scalar" || (kind === "structure" && output !== 0)) grids.push([id, entry]);
  });
  for (const [output, members] of Map.groupBy(grids, ([, { value }]) => value?.output ?? 0)) {
    if (output !== 0)
      deck.add(
        ["structure", "gridAxes"],
        { on: members.map(([id]) => id), system: systemName(output) },
        members[0][1].card,
      );
  }
  const scalars = grids.filter(([, { value }]) => value?.kind === "scalar").map(([id]) => id);
  if (scalars.length > 0) deck.set(["structure", "scalarPoints"], scalars);
}
