/** Powers of length, mass, time and temperature. */
export type Dimension = readonly [number, number, number, number];

export interface Unit {
  /** Its size in SI. */
  factor: number;
  dimension: Dimension;
}

const QUANTITIES = {
  number: ["", [0, 0, 0, 0]],
  angle: ["rad", [0, 0, 0, 0]],
  length: ["m", [1, 0, 0, 0]],
  area: ["m^2", [2, 0, 0, 0]],
  volume: ["m^3", [3, 0, 0, 0]],
  secondMoment: ["m^4", [4, 0, 0, 0]],
  mass: ["kg", [0, 1, 0, 0]],
  massPerLength: ["kg/m", [-1, 1, 0, 0]],
  massPerArea: ["kg/m^2", [-2, 1, 0, 0]],
  density: ["kg/m^3", [-3, 1, 0, 0]],
  inertia: ["kg*m^2", [2, 1, 0, 0]],
  inertiaPerLength: ["kg*m", [1, 1, 0, 0]],
  time: ["s", [0, 0, 1, 0]],
  frequency: ["Hz", [0, 0, -1, 0]],
  angularFrequency: ["rad/s", [0, 0, -1, 0]],
  eigenvalue: ["rad^2/s^2", [0, 0, -2, 0]],
  acceleration: ["m/s^2", [1, 0, -2, 0]],
  force: ["N", [1, 1, -2, 0]],
  moment: ["N*m", [2, 1, -2, 0]],
  forcePerLength: ["N/m", [0, 1, -2, 0]],
  pressure: ["Pa", [-1, 1, -2, 0]],
  pressurePerVolume: ["Pa/m^3", [-4, 1, -2, 0]],
  temperature: ["K", [0, 0, 0, 1]],
} as const satisfies Record<string, readonly [string, Dimension]>;

export type Quantity = keyof typeof QUANTITIES;

export const dimensionOf = (quantity: Quantity): Dimension => QUANTITIES[quantity][1];
export const siSymbol = (quantity: Quantity): string => QUANTITIES[quantity][0];
export const NO_DIMENSION = dimensionOf("number");
export const sameDimension = (a: Dimension, b: Dimension): boolean =>
  a.every((power, i) => Math.abs(power - b[i]) < 1e-9);

/** The dimension of a × b to the given power. */
export function combineDimensions(a: Dimension, b: Dimension, power: number): Dimension {
  return [a[0] + power * b[0], a[1] + power * b[1], a[2] + power * b[2], a[3] + power * b[3]];
}

export function describeDimension(dimension: Dimension): string {
  const named = Object.values(QUANTITIES).find(([, known]) => sameDimension(known, dimension));
  if (named) return named[0] || "a plain number";
  return ["m", "kg", "s", "K"].flatMap((base, i) => (dimension[i] ? [`${base}^${dimension[i]}`] : [])).join("*");
}

export const STANDARD_GRAVITY = 9.80665;
const INCH = 0.0254;
const FOOT = 12 * INCH;
const POUND = 0.45359237;
const POUND_FORCE = POUND * STANDARD_GRAVITY;

const SYMBOLS: Partial<Record<Quantity, Record<string, number>>> = {
  angle: { rad: 1, deg: Math.PI / 180, "°": Math.PI / 180, "%": 0.01 },
  length: { m: 1, km: 1e3, cm: 1e-2, mm: 1e-3, um: 1e-6, µm: 1e-6, in: INCH, ft: FOOT },
  volume: { L: 1e-3, l: 1e-3 },
  mass: { kg: 1, g: 1e-3, t: 1e3, lb: POUND, lbm: POUND, slug: POUND_FORCE / FOOT },
  time: { s: 1, ms: 1e-3, min: 60, h: 3600 },
  frequency: { Hz: 1, kHz: 1e3, MHz: 1e6 },
  acceleration: { gn: STANDARD_GRAVITY },
  force: { N: 1, kN: 1e3, MN: 1e6, lbf: POUND_FORCE, kip: 1e3 * POUND_FORCE },
  moment: { Nm: 1, kNm: 1e3, Nmm: 1e-3, J: 1 },
  pressure: {
    Pa: 1,
    kPa: 1e3,
    MPa: 1e6,
    GPa: 1e9,
    bar: 1e5,
    atm: 101325,
    psi: POUND_FORCE / INCH ** 2,
    ksi: (1e3 * POUND_FORCE) / INCH ** 2,
  },
  temperature: { K: 1 },
};

export const UNITS: ReadonlyMap<string, Unit> = new Map(
  Object.entries(SYMBOLS).flatMap(([quantity, symbols]) =>
    Object.entries(symbols).map(
      ([symbol, factor]) => [symbol, { factor, dimension: dimensionOf(quantity as Quantity) }] as const,
    ),
  ),
);

/** The units of length and mass in SI. Time is always in seconds. */
const SYSTEMS = {
  SI: [1, 1],
  "mm-t-s": [1e-3, 1e3],
  "mm-kg-s": [1e-3, 1],
  "cm-g-s": [1e-2, 1e-3],
  "in-lbf-s": [INCH, POUND_FORCE / INCH],
  "ft-lbf-s": [FOOT, POUND_FORCE / FOOT],
} as const;

/** `unnamed` is any consistent set, as in a deck that does not say which. */
export type UnitSystem = keyof typeof SYSTEMS | "unnamed";
export const UNIT_SYSTEMS = [...Object.keys(SYSTEMS), "unnamed"] as unknown as [UnitSystem, ...UnitSystem[]];

/** The size in SI of the system's unit for a dimension; 1 if the system is unnamed. */
export function toSiFactor(system: UnitSystem, dimension: Dimension): number {
  const [length, mass] = system === "unnamed" ? SYSTEMS.SI : SYSTEMS[system];
  return length ** dimension[0] * mass ** dimension[1];
}

/** What to print beside a number. Outside SI, only units that every system shares are known. */
export function unitSymbol(system: UnitSystem, quantity: Quantity): string {
  const [length, mass] = dimensionOf(quantity);
  return system === "SI" || (length === 0 && mass === 0) ? siSymbol(quantity) : "";
}
