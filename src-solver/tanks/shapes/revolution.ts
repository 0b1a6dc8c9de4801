import type { MeshBuilder } from "../../mesh/builder.ts";
import { type Triangulation, triangulateRegion } from "../../mesh/generators/planar-region.ts";
import { Revolution } from "../../mesh/generators/revolve.ts";
import { between, distance, encloses, type Point2, turn } from "../../mesh/polygons.ts";
import { InputError } from "../../model/diagnostics.ts";
import { requireMeshSize } from "../../model/mesh-branch.ts";
import { sum } from "../../numerics/arrays.ts";
import type { Tank } from "../schema.ts";
import { type Curve, lengthOf, Profile, type SegmentEntry } from "./profile.ts";
import { DEFAULT_WALL_ELEMENTS, type LiquidMesh, type TankShape, type WallMesh } from "./tank-shape.ts";

/** No element of an arc turns through more than this. */
const GREATEST_SWEEP = Math.PI / 18;
const LEAST_SECTORS = 24;

/** Points along a meridian, of which those that coincide are one, and the edges between them. */
class Polyline {
  readonly points: Point2[] = [];
  readonly edges: [number, number][] = [];
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  #indexOf(point: Point2): number {
    const known = this.points.findIndex((other) => distance(point, other) < 1e-7 * this.#size);
    return known >= 0 ? known : this.points.push(point) - 1;
  }

  /** Divides a curve, and returns its edges. */
  add(at: (t: number) => Point2, length: number, sweep = 0): [number, number][] {
    const count = Math.ceil(Math.max(length / this.#size, sweep / GREATEST_SWEEP) - 1e-9);
    const indices = Array.from({ length: count + 1 }, (_, i) =>
      i % count === 0 ? this.#indexOf(at(i / count)) : this.points.push(at(i / count)) - 1,
    );
    const edges = indices
      .slice(1)
      .map((end, i): [number, number] => [indices[i], end])
      .filter(([a, b]) => a !== b);
    this.edges.push(...edges);
    return edges;
  }

  addCurve(curve: Curve): [number, number][] {
    return this.add(curve.at, lengthOf(curve), curve.sweep);
  }
}

function profileOf(shape: Exclude<Tank["shape"], { type: "box" }>): Profile {
  if (shape.type === "revolution")
    return new Profile(
      shape.start,
      shape.profile.map((entry): SegmentEntry => (Array.isArray(entry) ? { to: entry } : entry)),
    );
  const { radius } = shape;
  const centre: Point2 = [0, radius];
  if (shape.type === "sphere")
    return new Profile(
      [0, 0],
      [
        { to: [radius, radius], centre },
        { to: [0, 2 * radius], centre },
      ],
    );
  const corners: Point2[] = [
    [radius, 0],
    [radius, shape.height],
    [0, shape.height],
  ];
  return new Profile(
    [0, 0],
    corners.slice(0, shape.roof ? 3 : 2).map((to) => ({ to })),
  );
}

/** Pappus's theorem, triangle by triangle. */
function volumeOf({ points, triangles }: Triangulation): number {
  return sum(
    triangles.map(
      ([a, b, c]) =>
        (Math.PI * turn(points[a], points[b], points[c]) * (points[a][0] + points[b][0] + points[c][0])) / 3,
    ),
  );
}

/** Chords cut a curved wall short. Widening the section below its surface, very slightly, makes up the volume. */
function withVolume(section: Triangulation, volume: number, isKept: (point: number) => boolean): Triangulation {
  const widened = (factor: number): Triangulation => ({
    ...section,
    points: section.points.map(([r, z], i) => [isKept(i) ? r : factor * r, z]),
  });
  let factor = 1;
  for (let step = 0; step < 20 && Math.abs(volumeOf(widened(factor)) / volume - 1) > 1e-14; step++) {
    const slope = (volumeOf(widened(factor + 1e-3)) - volumeOf(widened(factor - 1e-3))) / 2e-3;
    if (!(slope > 0)) break;
    factor += (volume - volumeOf(widened(factor))) / slope;
  }
  return widened(factor);
}

export class RevolvedShape implements TankShape {
  readonly bottom: number;
  readonly brim: number;
  readonly sectors: number;
  readonly #profile: Profile;
  readonly #tank: Tank;
  readonly #size: number;
  readonly #radius: number;

  constructor(shape: Exclude<Tank["shape"], { type: "box" }>, tank: Tank) {
    this.#profile = profileOf(shape);
    this.#tank = tank;
    const { outline, rims, curves } = this.#profile;
    const heights = outline.map(([, z]) => z).sort((a, b) => a - b);
    this.bottom = heights[0];
    this.brim = Math.min(heights[heights.length - 1], ...rims.map(([, z]) => z));
    if (this.brim <= this.bottom)
      throw new InputError(
        "The profile is open at its lowest point, so it holds nothing. Start it on the axis, or close it.",
      );
    this.#radius = outline.reduce((widest, [r]) => Math.max(widest, r), 0);
    const meridian = sum(curves.map(lengthOf));
    this.#size =
      tank.elementSize ??
      Math.max(this.#radius / 12, Math.sqrt((2 * Math.PI * this.#radius * meridian) / DEFAULT_WALL_ELEMENTS));
    this.sectors =
      tank.sectors ?? Math.max(LEAST_SECTORS, 4 * Math.ceil((Math.PI * this.#radius) / (2 * this.#size) - 1e-9));
    requireMeshSize(
      this.sectors * Math.max(meridian / this.#size, (this.#radius * (this.brim - this.bottom)) / this.#size ** 2),
    );
  }

  volumeBelow(level: number): number {
    return this.#profile.volumeBelow(level);
  }

  addWall(builder: MeshBuilder): WallMesh {
    const { curves, rims } = this.#profile;
    const line = new Polyline(this.#size);
    const edgesByCurve = curves.map((curve) => line.addCurve(curve));
    const { points } = line;
    const revolution = new Revolution(builder, points, this.sectors, this.#tank.origin);
    const bands = new Map(line.edges.map((edge) => [edge, revolution.addBand(...edge)]));
    const cellsOf = (edges: [number, number][]): number[] => edges.flatMap((edge) => bands.get(edge) ?? []);
    const nodesOf = (chosen: number[]): number[] => chosen.flatMap((point) => revolution.rings[point]);

    const outermostFirst = Array.from(points.keys()).sort(
      (a, b) => points[b][0] - points[a][0] || points[a][1] - points[b][1],
    );
    const floor = line.edges.filter((edge) => edge.every((point) => points[point][1] === this.bottom));
    const places = {
      floor: nodesOf(floor.flat()),
      base: nodesOf(outermostFirst.filter((point) => floor.flat().includes(point)).slice(0, 1)),
      girth: nodesOf(outermostFirst.slice(0, 1)),
      rim: nodesOf(outermostFirst.filter((point) => rims.some((rim) => distance(rim, points[point]) === 0))),
    };
    return {
      patches: edgesByCurve.map((edges, i) => ({ cells: cellsOf(edges), thickness: curves[i].thickness })),
      floorCells: cellsOf(floor),
      places,
    };
  }

  /** The outline of the liquid's section: the wet wall, then whatever of the surface and the axis lies inside. */
  #outline(level: number, sealed: boolean): Polyline {
    const line = new Polyline(this.#size);
    const onLevel = ([r, z]: Point2): Point2 => [r, Math.abs(z - level) < 1e-7 * this.#size ? level : z];
    for (const curve of this.#profile.below(level)) line.addCurve({ ...curve, at: (t) => onLevel(curve.at(t)) });
    if (!sealed && line.edges.some((edge) => edge.every((point) => line.points[point][1] === level))) {
      throw new InputError("The level lies exactly on a flat part of the wall. Raise or lower it a little.");
    }
    const nudge = 1e-6 * this.#size;
    const ends = [...line.points, [0, level] as Point2];
    for (const along of sealed ? [1] : [0, 1]) {
      const stops = ends.filter(([r, z]) => (along === 0 ? z === level : r === 0)).sort((a, b) => a[along] - b[along]);
      for (const [i, to] of stops.slice(1).entries()) {
        const [r, z] = between(stops[i], to, 0.5);
        if (distance(stops[i], to) > 0 && encloses(this.#profile.outline, [r + nudge, z - nudge]))
          line.add((t) => (t === 1 ? to : between(stops[i], to, t)), distance(stops[i], to));
      }
    }
    return line;
  }

  addLiquid(builder: MeshBuilder, level: number): LiquidMesh {
    const sealed = level === this.brim && this.#profile.rims.length === 0;
    const { points, edges } = this.#outline(level, sealed);
    const inside = (point: Point2): boolean =>
      edges.filter(([a, b]) => encloses([points[a], points[b], [-1, points[b][1]], [-1, points[a][1]]], point)).length %
        2 ===
      1;
    const section = triangulateRegion(points, edges, this.#size, inside);
    if (!section || section.triangles.length === 0) {
      throw new InputError(
        "The liquid could not be meshed: it is too shallow or narrow beside the element size. Raise the level, or set a smaller `elementSize`.",
      );
    }
    const onSurface = (point: number): boolean => !sealed && section.points[point][1] === level;
    const revolution = new Revolution(
      builder,
      withVolume(section, this.volumeBelow(level), onSurface).points,
      this.sectors,
      this.#tank.origin,
    );
    const rings = section.triangles.map((triangle) => revolution.addRing(triangle, onSurface));
    return { cells: rings.flatMap(({ cells }) => cells), surfaceFaces: rings.flatMap(({ faces }) => faces) };
  }
}
