import { between, distance, type Point2, segmentsCross, signedArea } from "../../mesh/polygons.ts";
import { InputError } from "../../model/diagnostics.ts";
import { rounded } from "../../model/wording.ts";

/** A straight or elliptic piece of a meridian, in (r, z), over a parameter from 0 to 1. */
export interface Curve {
  at(t: number): Point2;
  /** dz/dt. */
  rise(t: number): number;
  /** The angle that it sweeps; zero if it is straight. */
  sweep: number;
  thickness: number | undefined;
}

export interface SegmentEntry {
  to: Point2;
  centre?: Point2;
  thickness?: number;
}

const SAMPLES = 64;
const samplesOf = (curve: Curve, count = curve.sweep === 0 ? 1 : SAMPLES): Point2[] =>
  Array.from({ length: count + 1 }, (_, i) => curve.at(i / count));

function arc(from: Point2, { to, thickness }: SegmentEntry, centre: Point2): Curve {
  const [p, q] = [from, to].map(([r, z]) => [(r - centre[0]) ** 2, (z - centre[1]) ** 2]);
  const determinant = p[0] * q[1] - p[1] * q[0];
  const isCircle = Math.abs(distance(from, centre) / distance(to, centre) - 1) < 1e-9;
  const [a, b] = isCircle
    ? [distance(from, centre), distance(from, centre)]
    : [q[1] - p[1], p[0] - q[0]].map((part) => Math.sqrt(determinant / part));
  if (!(a > 0 && b > 0 && a + b < Infinity)) {
    throw new InputError(
      `No circle or level ellipse about [${centre}] passes through [${from}] and [${to}]. Correct the centre.`,
    );
  }
  const [start, end] = [from, to].map(([r, z]) => Math.atan2((z - centre[1]) / b, (r - centre[0]) / a));
  let sweep = end - start - 2 * Math.PI * Math.round((end - start) / (2 * Math.PI));
  if (Math.abs(sweep) > Math.PI - 1e-9) sweep = Math.sin(start) > 0 ? -Math.PI : Math.PI; // A half circle bulges outward.
  const angle = (t: number): number => start + t * sweep;
  const at = (t: number): Point2 =>
    t === 0 ? from : t === 1 ? to : [centre[0] + a * Math.cos(angle(t)), centre[1] + b * Math.sin(angle(t))];
  return { at, rise: (t) => b * sweep * Math.cos(angle(t)), sweep: Math.abs(sweep), thickness };
}

function curveOf(from: Point2, entry: SegmentEntry): Curve {
  const { to, centre, thickness } = entry;
  if (distance(from, to) === 0) throw new InputError(`The profile has the point [${to}] twice in a row. Remove one.`);
  if (from[0] === 0 && to[0] === 0 && !centre)
    throw new InputError("A segment of the profile runs along the axis. Leave it out.");
  return centre
    ? arc(from, entry, centre)
    : { at: (t) => (t === 1 ? to : between(from, to, t)), rise: () => to[1] - from[1], sweep: 0, thickness };
}

/** The part of a curve between two parameters, which may descend. */
function portion(curve: Curve, from: number, to: number): Curve {
  const along = (t: number): number => (t === 1 ? to : from + t * (to - from));
  return {
    ...curve,
    at: (t) => curve.at(along(t)),
    rise: (t) => (to - from) * curve.rise(along(t)),
    sweep: curve.sweep * Math.abs(to - from),
  };
}

export function lengthOf(curve: Curve): number {
  const points = samplesOf(curve);
  return points.slice(1).reduce((total, point, i) => total + distance(points[i], point), 0);
}

/** The parameters at which a curve passes through a level. */
function crossings(curve: Curve, level: number): number[] {
  const heights = samplesOf(curve).map(([, z]) => z);
  return heights.slice(1).flatMap((z, i) => {
    if (z > level === heights[i] > level) return [];
    let [low, high] = [i / (heights.length - 1), (i + 1) / (heights.length - 1)];
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if (curve.at(middle)[1] > level === z > level) high = middle;
      else low = middle;
    }
    return high > 1e-9 && high < 1 - 1e-9 ? [high] : [];
  });
}

/** The wall of a tank of revolution, running anticlockwise round what it holds. */
export class Profile {
  readonly curves: Curve[];
  /** A close polygon round the inside, shut at the top if the wall is open. */
  readonly outline: Point2[];
  /** The ends that are off the axis. */
  readonly rims: Point2[];

  constructor(start: Point2, segments: readonly SegmentEntry[]) {
    const curves = segments.map((segment, i) => curveOf(i === 0 ? start : segments[i - 1].to, segment));
    const points = [start, ...curves.flatMap((curve) => samplesOf(curve).slice(1))];
    const end = points[points.length - 1];
    const outside = points.find(([r]) => r < 0);
    if (outside)
      throw new InputError(
        `The profile crosses the axis at z = ${rounded(outside[1])}. Keep its radius at zero or more.`,
      );
    if (points.slice(1, -1).some(([r]) => r === 0))
      throw new InputError("The profile touches the axis between its ends. Make it two tanks.");
    this.rims = distance(start, end) === 0 ? [] : [start, end].filter(([r]) => r > 0);
    this.outline = this.rims.length === 1 ? [...points, [0, this.rims[0][1]]] : points;
    const area = signedArea(this.outline);
    const selfCrossing = points
      .slice(1)
      .some((b, i) => points.slice(i + 3).some((d, j) => segmentsCross(points[i], b, points[i + 2 + j], d)));
    if (selfCrossing) throw new InputError("The profile crosses itself. List its points in order along the wall.");
    if (area === 0)
      throw new InputError("The profile encloses nothing. Start it on the axis, so that the tank has a floor.");
    this.curves = area > 0 ? curves : curves.map((curve) => portion(curve, 1, 0)).reverse();
  }

  /** The parts of the wall at or below a level. */
  below(level: number): Curve[] {
    return this.curves.flatMap((curve) => {
      const cuts = [0, ...crossings(curve, level), 1];
      const pieces = cuts.slice(1).map((end, i) => portion(curve, cuts[i], end));
      return pieces.filter((piece) => piece.at(0.4)[1] <= level);
    });
  }

  /** ∮ π r² dz, by Simpson's rule, which is exact on straight pieces and good to twelve digits on arcs. */
  volumeBelow(level: number): number {
    let volume = 0;
    for (const curve of this.below(level)) {
      const steps = curve.sweep === 0 ? 2 : 2000;
      for (let i = 0; i <= steps; i++) {
        const weight = (i === 0 || i === steps ? 1 : 2 + 2 * (i % 2)) / (3 * steps);
        volume += weight * Math.PI * curve.at(i / steps)[0] ** 2 * curve.rise(i / steps);
      }
    }
    return volume;
  }
}
