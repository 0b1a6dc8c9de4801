import * as z from "zod";
import { InputError } from "../model/diagnostics.ts";
import { name, quantity } from "../model/fields.ts";
import type { Model } from "../model/model.ts";
import { dimensionOf, toSiFactor, type UnitSystem } from "../model/units.ts";
import { quoted, rounded } from "../model/wording.ts";

export const materialSchema = z.strictObject({
  name: name({ label: "Name" }),
  youngsModulus: quantity("pressure", { label: "Young's modulus", min: 0 }),
  poissonsRatio: quantity("number", { label: "Poisson's ratio", min: -0.999, max: 0.5 }),
  shearModulus: quantity("pressure", {
    label: "Shear modulus",
    help: "For beams and shells. By default E / 2(1 + ν).",
    min: 0,
  }).optional(),
  density: quantity("density", { label: "Density", min: 0 }).default(0),
});

export type MaterialEntry = z.output<typeof materialSchema>;
export type Material = Required<Omit<MaterialEntry, "name">>;

/** In SI. Steel is that of EN 1993-1-1, stainless steel of EN 1993-1-4, aluminium of EN 1999-1-1. */
export const BUILT_IN_MATERIALS: readonly MaterialEntry[] = [
  { name: "steel", youngsModulus: 210e9, poissonsRatio: 0.3, density: 7850 },
  { name: "stainless steel", youngsModulus: 200e9, poissonsRatio: 0.3, density: 7900 },
  { name: "aluminium", youngsModulus: 70e9, poissonsRatio: 0.3, density: 2700 },
];

/** The speed of sound in solids, from soft rubber to diamond, in m/s. */
const PLAUSIBLE_SPEEDS = [10, 25_000];

function complete({ youngsModulus, poissonsRatio, shearModulus, density }: MaterialEntry): Material {
  return {
    youngsModulus,
    poissonsRatio,
    density,
    shearModulus: shearModulus ?? youngsModulus / (2 + 2 * poissonsRatio),
  };
}

function inUnits(entry: MaterialEntry, units: UnitSystem): MaterialEntry {
  const [pressure, density] = [toSiFactor(units, dimensionOf("pressure")), toSiFactor(units, dimensionOf("density"))];
  return { ...entry, youngsModulus: entry.youngsModulus / pressure, density: entry.density / density };
}

/** The model's materials by name, with the built-in ones where it has none of that name and its units are known. */
export function resolveMaterials(
  model: Model<{ materials: MaterialEntry[] }>,
  massFactor: number,
): Map<string, Material> {
  const { units, materials } = model.tree;
  const own = model.named(materials, ["materials"], (entry, path) => {
    const material = complete(entry);
    if (material.youngsModulus === 0 && material.shearModulus === 0)
      throw new InputError("The material has no stiffness. Give it a modulus.");
    const speed =
      Math.sqrt(entry.youngsModulus / (massFactor * entry.density)) * toSiFactor(units, dimensionOf("length"));
    if (units !== "unnamed" && entry.density > 0 && (speed < PLAUSIBLE_SPEEDS[0] || speed > PLAUSIBLE_SPEEDS[1])) {
      const message = `Sound would travel at ${rounded(speed, 3)} m/s in ${quoted(entry.name)}, unlike any solid. Check the units of its modulus and density.`;
      model.diagnostics.warning(message, { path });
    }
    return material;
  });
  const builtIn =
    units === "unnamed"
      ? []
      : BUILT_IN_MATERIALS.map((entry) => [entry.name, complete(inUnits(entry, units))] as const);
  return new Map([...builtIn, ...own]);
}
