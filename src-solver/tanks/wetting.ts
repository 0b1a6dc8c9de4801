import { BoxTree, boxAround } from "../mesh/box-tree.ts";
import { overlapOf } from "../mesh/face-overlap.ts";
import { encloses, type Point2 } from "../mesh/polygons.ts";
import { areaVector } from "../mesh/topology.ts";
import { dot, norm, unit, type Vector3 } from "../numerics/vector3.ts";

// Which walls lie against which faces of the liquid. The two limits are NASTRAN's.

const LEAST_COSINE = Math.cos(Math.PI / 6);
/** Of the root of the wall element's area. */
const GREATEST_GAP = 0.2;
const FEW = 16;

export interface Contact {
  face: number;
  /** Whether the wall's normal points out of the liquid. */
  outward: boolean;
  gap: number;
  area: number;
  /** The covered part, in the plane of the face. */
  outline: readonly Point2[];
}

/** Finds the contacts of walls with some faces of a liquid. */
export class WallMatcher {
  readonly #faces: readonly number[];
  readonly #cornersOf: (face: number) => Vector3[];
  readonly #tree: BoxTree | undefined;

  constructor(faces: readonly number[], cornersOf: (face: number) => Vector3[]) {
    this.#faces = faces;
    this.#cornersOf = cornersOf;
    this.#tree = faces.length > FEW ? new BoxTree(faces.map((face) => boxAround(cornersOf(face)))) : undefined;
  }

  /** `standoff` is how far the wall's grids may be from its wet side by its thickness and offset. */
  contactsOf(wall: readonly Vector3[], standoff: number): Contact[] {
    const area = areaVector(wall);
    const size = Math.sqrt(norm(area));
    const reach = GREATEST_GAP * size + standoff;
    const near = this.#tree?.touching(boxAround(wall, reach)).map((index) => this.#faces[index]) ?? this.#faces;
    const contacts = near.flatMap((face): Contact[] => {
      const corners = this.#cornersOf(face);
      const own = areaVector(corners);
      const cosine = dot(unit(own), unit(area));
      if (!(Math.abs(cosine) >= LEAST_COSINE)) return [];
      const overlap = overlapOf(corners, wall);
      const touches = overlap.area > 1e-9 * Math.min(norm(own), norm(area)) && Math.abs(overlap.gap) <= reach;
      return touches ? [{ face, outward: cosine > 0, ...overlap }] : [];
    });
    // A thin layer of liquid has its far side within reach too, with the wall behind it.
    const isFarSide = ({ outward, gap }: Contact): boolean =>
      gap < -1e-3 * size && contacts.some((other) => other.outward !== outward && other.gap > gap / 2);
    return contacts.filter((contact) => !isFarSide(contact));
  }
}

/** Of the contacts of one face, those that no nearer wall hides. */
export function nearestLayer<Found extends Contact>(contacts: readonly Found[]): Found[] {
  const kept: Found[] = [];
  for (const contact of contacts.toSorted((a, b) => Math.abs(a.gap) - Math.abs(b.gap) || b.area - a.area)) {
    const { outline } = contact;
    const middle = [0, 1].map(
      (axis) => outline.reduce((total, point) => total + point[axis], 0) / outline.length,
    ) as Point2;
    if (!kept.some((other) => encloses(other.outline, middle))) kept.push(contact);
  }
  return kept;
}
