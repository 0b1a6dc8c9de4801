import type { Point2 } from "../../../mesh/polygons.ts";
import { suggest } from "../../../model/wording.ts";
import type { SectionShape } from "../../../structure/section-shapes.ts";
import type { Card } from "../card.ts";
import type { Materials } from "./materials.ts";

type Flanged = Exclude<Extract<SectionShape, { webThickness: number }>["shape"], "i">;

const flanged = (
  shape: Flanged | "i",
  height: number,
  width: number,
  webThickness: number,
  flangeThickness: number,
): SectionShape => ({ shape, height, width, webThickness, flangeThickness }) as SectionShape;
/** For the types that give the flange's overhang, the web, the clear height and the whole height. */
const byOverhang =
  (shape: Flanged | "i") =>
  ([overhang, web, clear, height]: number[]): SectionShape =>
    flanged(shape, height, overhang + web, web, (height - clear) / 2);

/** For each type of PBARL and PBEAML: how many dimensions it has, and the section that they make. */
const SHAPES = new Map<string, [number, (dimensions: number[]) => SectionShape]>([
  ["ROD", [1, ([radius]) => ({ shape: "rod", radius })]],
  ["TUBE", [2, ([radius, inner]) => ({ shape: "tube", radius, thickness: radius - inner })]],
  ["TUBE2", [2, ([radius, thickness]) => ({ shape: "tube", radius, thickness })]],
  ["BAR", [2, ([width, height]) => ({ shape: "bar", width, height })]],
  ["BOX", [4, ([width, height, flange, web]) => flanged("box", height, width, web, flange)]],
  [
    "I",
    [
      6,
      ([height, width, topWidth, webThickness, flangeThickness, topThickness]) => ({
        shape: "i",
        height,
        width,
        topWidth,
        webThickness,
        flangeThickness,
        topThickness,
      }),
    ],
  ],
  ["I1", [4, byOverhang("i")]],
  ["H", [4, ([clear, flanges, width, web]) => flanged("h", clear + flanges, width, web, flanges / 2)]],
  ["CHAN", [4, ([width, height, web, flange]) => flanged("channel", height, width, web, flange)]],
  ["CHAN1", [4, byOverhang("channel")]],
  ["T", [4, ([width, height, flange, web]) => flanged("tee", height, width, web, flange)]],
  ["T2", [4, ([width, height, flange, web]) => flanged("invertedTee", height, width, web, flange)]],
  ["L", [4, ([width, height, flange, web]) => flanged("angle", height, width, web, flange)]],
  ["Z", [4, byOverhang("zed")]],
]);

export const LIBRARY_SHAPES = Array.from(SHAPES.keys());
const TAPERED = "changes along the beam, and tapered beams are not supported. Use several prismatic elements.";
const isStation = (text: string): boolean => /^(YESA?|NO)$/.test(text);

function stressPoints(card: Card, first: number, [y, z]: Point2 = [0, 0]): Point2[] {
  return [0, 2, 4, 6].map((i) => [
    card.real(first + i, "a stress point", 0) - y,
    card.real(first + i + 1, "a stress point", 0) - z,
  ]);
}

/** Refuses fields that are neither blank nor the same as at end A. */
function sameAs(card: Card, first: number, values: readonly number[]): void {
  if (values.some((value, i) => card.real(first + i, "a section value", value) !== value)) card.fail(TAPERED);
}

function readLibrary(card: Card): object {
  const group = card.text(2);
  if (group !== "" && !/^MSCBML[0O]$/.test(group))
    card.fail(`uses the section library ${group}, which is not supported. Leave GROUP blank.`);
  const type = card.text(3);
  const [count, make] =
    SHAPES.get(type) ??
    card.fail(`has the section type ${type}, which is not supported. ${suggest(type, LIBRARY_SHAPES)}`);
  const dimensions = Array.from({ length: count }, (_, i) => card.real(8 + i, `DIM${i + 1}`));
  const addedMass = card.real(8 + count, "NSM", 0);
  for (let first = 9 + count; card.name === "PBEAML" && first < card.fields.length; first += count + 3) {
    if (isStation(card.peek(first))) card.text(first);
    card.real(first + 1, "X/XB", 1);
    sameAs(card, first + 2, [...dimensions, addedMass]);
  }
  return { section: make(dimensions), addedMass };
}

function readPbar(card: Card): object {
  const [area, izz, iyy, torsionConstant, addedMass] = ["A", "I1", "I2", "J", "NSM"].map((name, i) =>
    card.real(2 + i, name, 0),
  );
  const [k1, k2, iyz] = ["K1", "K2", "I12"].map((name, i) => card.real(16 + i, name, 0));
  const shearFactors = iyz === 0 ? [k1, k2] : [0, 0];
  return {
    addedMass,
    section: {
      shape: "general",
      area,
      izz,
      iyy,
      iyz,
      torsionConstant,
      shearFactors,
      stressPoints: stressPoints(card, 8),
    },
  };
}

function readPbeam(card: Card): object {
  const values = ["A", "I1", "I2", "I12", "J", "NSM"].map((name, i) => card.real(2 + i, name, 0));
  const [area, izz, iyy, iyz, torsionConstant, addedMass] = values;
  const hasPoints = !isStation(card.peek(8));
  let next = hasPoints ? 16 : 8;
  while (isStation(card.peek(next))) {
    const ownPoints = card.text(next) === "YES" && !isStation(card.peek(next + 8));
    card.real(next + 1, "X/XB", 1);
    sameAs(card, next + 2, values);
    if (ownPoints) card.skip(next + 8, next + 16);
    next += ownPoints ? 16 : 8;
  }
  const shearFactors = [card.real(next, "K1", 1), card.real(next + 1, "K2", 1)];
  sameAs(card, next + 2, [0, 0]);
  const addedTwistInertia = card.real(next + 4, "NSI(A)", 0);
  sameAs(card, next + 5, [addedTwistInertia]);
  card.skip(next + 6, next + 8); // Warping constants, which act only through warping points.
  const [massCentre, centroid] = [next + 8, next + 12].map((first): Point2 => {
    const point: Point2 = [card.real(first, "an offset", 0), card.real(first + 1, "an offset", 0)];
    sameAs(card, first + 2, point);
    return point;
  });
  if (addedMass !== 0 && `${massCentre}` !== `${centroid}`)
    card.fail("has its non-structural mass off the neutral axis, which is not supported. Use CONM2 for that mass.");
  const points = hasPoints ? stressPoints(card, 8, centroid) : [];
  return {
    addedMass,
    addedTwistInertia,
    section: { shape: "general", area, izz, iyy, iyz, torsionConstant, shearFactors, centroid, stressPoints: points },
  };
}

/** A bar lies on its centroid and has no inertia in twist; a beam lies on its shear centre and has. */
export function readBeamProperty(card: Card, materials: Materials): object {
  const isBeam = card.name.startsWith("PBEAM");
  const material = materials.nameOf(card, card.id(1, "MID"), "beam");
  const read = card.name.endsWith("L") ? readLibrary : isBeam ? readPbeam : readPbar;
  return { material, ...read(card), axis: isBeam ? "shearCentre" : "centroid", twistInertia: isBeam };
}

/** From the MID field on, for PROD and CONROD. */
export function readRodProperty(card: Card, first: number, materials: Materials): object {
  const material = materials.nameOf(card, card.id(first, "MID"), "beam");
  const [area, torsionConstant, stressRadius, addedMass] = ["A", "J", "C", "NSM"].map((name, i) =>
    card.real(first + 1 + i, name, 0),
  );
  return { material, area, torsionConstant, stressRadius, addedMass };
}
