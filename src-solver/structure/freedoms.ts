// Every grid of the structure has six freedoms, in its own axes: grid n owns rows 6n to 6n + 5 of the full matrices.

export const DIRECTIONS = ["x", "y", "z", "rx", "ry", "rz"] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const freedomOf = (node: number, direction: Direction): number => 6 * node + DIRECTIONS.indexOf(direction);
export const nodeOfFreedom = (freedom: number): number => Math.floor(freedom / 6);

export function describeDirection(freedom: number): string {
  return `${freedom % 6 < 3 ? "along" : "about"} ${"xyz"[freedom % 3]}`;
}

/** "grid 12 along z". */
export function describeFreedom(nodeIds: Int32Array, freedom: number): string {
  return `grid ${nodeIds[nodeOfFreedom(freedom)]} ${describeDirection(freedom)}`;
}
