import * as z from "zod";
import type { Point2 } from "../mesh/polygons.ts";
import { InputError } from "../model/diagnostics.ts";
import { about, list, type NumberField, pair, quantity } from "../model/fields.ts";

// A section lies in the beam's y-z plane, with y up and z to the right. Torsion constants and shear areas are the
// thin-wall formulas of Nastran's beam library.

const size = (label: string): NumberField => quantity("length", { label, positive: true });
const webAndFlange = {
  height: size("Height"),
  width: size("Flange width"),
  webThickness: size("Web thickness"),
  flangeThickness: size("Flange thickness"),
};

export const sectionSchema = about(
  z.discriminatedUnion("shape", [
    z.strictObject({ shape: z.literal("rod"), radius: size("Radius") }),
    z.strictObject({ shape: z.literal("tube"), radius: size("Outer radius"), thickness: size("Wall thickness") }),
    z.strictObject({ shape: z.literal("bar"), height: size("Height, along y"), width: size("Width, along z") }),
    z.strictObject({
      shape: z.literal(["box", "channel", "tee", "invertedTee", "angle", "zed", "h"]),
      ...webAndFlange,
    }),
    z.strictObject({
      shape: z.literal("i"),
      ...webAndFlange,
      topWidth: size("Top flange width, if different").optional(),
      topThickness: size("Top flange thickness, if different").optional(),
    }),
    z.strictObject({
      shape: z.literal("general"),
      area: quantity("area", { label: "Area", min: 0 }),
      izz: quantity("secondMoment", { label: "Izz", help: "∫ y² dA: bending in the x-y plane.", min: 0 }).default(0),
      iyy: quantity("secondMoment", { label: "Iyy", help: "∫ z² dA: bending in the x-z plane.", min: 0 }).default(0),
      iyz: quantity("secondMoment", { label: "Iyz", help: "∫ y z dA." }).default(0),
      torsionConstant: quantity("secondMoment", { label: "Torsion constant", min: 0 }).default(0),
      shearFactors: pair("number", {
        label: "Shear factors",
        help: "Shear area over area, along y and z. Zero means no shear deformation.",
      }).default([0, 0]),
      centroid: pair("length", { label: "Centroid", help: "Its y and z from the shear centre." }).default([0, 0]),
      stressPoints: list(pair("length", { label: "Point" }), {
        label: "Stress points",
        help: "Their y and z from the centroid.",
      }),
    }),
  ]),
  { label: "Section" },
);

export type SectionShape = z.output<typeof sectionSchema>;

export interface SectionProperties extends Omit<Extract<SectionShape, { shape: "general" }>, "shape"> {
  /** Of a round section, whose extreme fibre may lie in any direction. */
  radius: number;
}

/** From y0 to y1 and from z0 to z1. */
type Rectangle = [number, number, number, number];

interface Layout {
  solid: Rectangle[];
  torsionConstant: number;
  shearAreas: Point2;
  shearCentre: Point2;
}

function fromRectangles({ solid, torsionConstant, shearAreas, shearCentre }: Layout): SectionProperties {
  if (solid.some(([y0, y1, z0, z1]) => y1 <= y0 || z1 <= z0)) {
    throw new InputError("The walls of the section are thicker than it is high or wide. Correct its dimensions.");
  }
  const integral = (m: number, n: number, [y, z]: Point2): number =>
    solid.reduce(
      (total, [y0, y1, z0, z1]) =>
        total +
        (((y1 - y) ** (m + 1) - (y0 - y) ** (m + 1)) * ((z1 - z) ** (n + 1) - (z0 - z) ** (n + 1))) /
          ((m + 1) * (n + 1)),
      0,
    );
  const area = integral(0, 0, [0, 0]);
  const middle: Point2 = [integral(1, 0, [0, 0]) / area, integral(0, 1, [0, 0]) / area];
  return {
    area,
    izz: integral(2, 0, middle),
    iyy: integral(0, 2, middle),
    iyz: integral(1, 1, middle),
    torsionConstant,
    shearFactors: [shearAreas[0] / area, shearAreas[1] / area],
    centroid: [middle[0] - shearCentre[0], middle[1] - shearCentre[1]],
    stressPoints: solid.flatMap(([y0, y1, z0, z1]) =>
      [y0, y1].flatMap((y) => [z0, z1].map((z): Point2 => [y - middle[0], z - middle[1]])),
    ),
    radius: 0,
  };
}

function round(radius: number, inner: number, shearFactor: number): SectionProperties {
  if (inner < 0) throw new InputError("The tube's wall is thicker than its radius. Correct its dimensions.");
  const inertia = (Math.PI * (radius ** 4 - inner ** 4)) / 4;
  const area = Math.PI * (radius ** 2 - inner ** 2);
  return {
    area,
    izz: inertia,
    iyy: inertia,
    iyz: 0,
    torsionConstant: 2 * inertia,
    shearFactors: [shearFactor, shearFactor],
    centroid: [0, 0],
    stressPoints: [],
    radius,
  };
}

function bar(height: number, width: number): Layout {
  const [long, short] = [Math.max(height, width), Math.min(height, width)];
  const shearArea = (5 / 6) * height * width;
  return {
    solid: [[0, height, 0, width]],
    torsionConstant: long * short ** 3 * (1 / 3 - 0.21 * (short / long) * (1 - (short / long) ** 4 / 12)),
    shearAreas: [shearArea, shearArea],
    shearCentre: [height / 2, width / 2],
  };
}

type Flanged = Extract<SectionShape, { webThickness: number }>;

function iBeam(
  { height: h, width: b, webThickness: tw, flangeThickness: tf }: Flanged,
  topWidth = b,
  topThickness = tf,
): Layout {
  const span = h - (tf + topThickness) / 2;
  const [bottom, top] = [tf * b ** 3, topThickness * topWidth ** 3];
  return {
    solid: [
      [0, tf, -b / 2, b / 2],
      [tf, h - topThickness, -tw / 2, tw / 2],
      [h - topThickness, h, -topWidth / 2, topWidth / 2],
    ],
    torsionConstant: (b * tf ** 3 + topWidth * topThickness ** 3 + span * tw ** 3) / 3,
    shearAreas: [(h - tf - topThickness) * tw, (5 / 6) * (b * tf + topWidth * topThickness)],
    shearCentre: [tf / 2 + (span * top) / (top + bottom), 0],
  };
}

/** The layout mirrored or turned by a map of its points. */
function moved(layout: Layout, map: (point: Point2) => Point2): Layout {
  const solid = layout.solid.map(([y0, y1, z0, z1]): Rectangle => {
    const [a, b] = [map([y0, z0]), map([y1, z1])];
    const valid = y1 > y0 && z1 > z0;
    return valid
      ? [Math.min(a[0], b[0]), Math.max(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[1], b[1])]
      : [0, 0, 0, 0];
  });
  const shearAreas = map(layout.shearAreas).map(Math.abs) as Point2;
  return { ...layout, solid, shearAreas, shearCentre: map(layout.shearCentre) };
}

function flanged(section: Flanged): Layout {
  const { height: h, width: b, webThickness: tw, flangeThickness: tf } = section;
  const [span, reach, clear] = [h - tf, b - tw / 2, h - 2 * tf];
  const twoFlanges = {
    torsionConstant: (2 * reach * tf ** 3 + span * tw ** 3) / 3,
    shearAreas: [clear * tw, (5 / 3) * b * tf] as Point2,
  };
  switch (section.shape) {
    case "i":
      return iBeam(section, section.topWidth, section.topThickness);
    case "h":
      return moved(iBeam(section), ([y, z]) => [z, y]);
    case "box":
      return {
        solid: [
          [0, tf, 0, b],
          [span, h, 0, b],
          [tf, span, 0, tw],
          [tf, span, Math.max(tw, b - tw), b],
        ],
        torsionConstant: (2 * (span * (b - tw)) ** 2) / (span / tw + (b - tw) / tf),
        shearAreas: [2 * clear * tw, 2 * Math.max(0, b - 2 * tw) * tf],
        shearCentre: [h / 2, b / 2],
      };
    case "channel": {
      const behindWeb = (3 * reach ** 2 * tf) / (6 * reach * tf + span * tw);
      return {
        ...twoFlanges,
        solid: [
          [0, h, 0, tw],
          [0, tf, tw, b],
          [Math.max(tf, span), h, tw, b],
        ],
        shearCentre: [h / 2, tw / 2 - behindWeb],
      };
    }
    case "zed":
      return {
        ...twoFlanges,
        solid: [
          [0, h, 0, tw],
          [0, tf, tw, b],
          [Math.max(tf, span), h, tw - b, 0],
        ],
        shearCentre: [h / 2, tw / 2],
      };
    case "angle":
      return {
        solid: [
          [0, tf, 0, b],
          [tf, h, 0, tw],
        ],
        torsionConstant: (reach * tf ** 3 + (h - tf / 2) * tw ** 3) / 3,
        shearAreas: [span * tw, (b - tw) * tf],
        shearCentre: [tf / 2, tw / 2],
      };
    case "invertedTee":
      return {
        solid: [
          [0, tf, -b / 2, b / 2],
          [tf, h, -tw / 2, tw / 2],
        ],
        torsionConstant: (b * tf ** 3 + (h - tf / 2) * tw ** 3) / 3,
        shearAreas: [span * tw, b * tf],
        shearCentre: [tf / 2, 0],
      };
    case "tee":
      return moved(flanged({ ...section, shape: "invertedTee" }), ([y, z]) => [-y, z]);
  }
}

export function sectionProperties(section: SectionShape): SectionProperties {
  if (section.shape === "rod") return round(section.radius, 0, 0.9);
  if (section.shape === "tube") return round(section.radius, section.radius - section.thickness, 0.5);
  if (section.shape === "bar") return fromRectangles(bar(section.height, section.width));
  if (section.shape !== "general") return fromRectangles(flanged(section));
  if (section.iyz ** 2 > section.izz * section.iyy)
    throw new InputError("Iyz² exceeds Izz × Iyy, which no section can do. Correct the moments.");
  if (section.shearFactors.some((factor) => factor < 0))
    throw new InputError("A shear factor is negative. Make it positive, or zero for none.");
  const { shape: _shape, ...properties } = section;
  return { ...properties, radius: 0 };
}
