import type { Reals } from "../arrays.ts";

// A front's update of later rows is a lower triangle. It is stored as strips of columns, each a column-major
// rectangle that starts at its own diagonal: half the memory of a square, and still food for the dense kernels.

export const STRIP = 480;

export interface Contribution {
  /** The steps of its rows: the delayed pivots first, then the front's border. */
  steps: Int32Array;
  /** How many pivots the front could not eliminate stably. */
  delayed: number;
  /** The columns of those pivots, each `steps.length` long. */
  delayedColumns: Reals;
  /** The triangle over the border. */
  strips: Reals;
}

/** Where the strip that starts at `column` is stored, in a triangle of `size` rows. */
export function stripOffset(size: number, column: number): number {
  return column * size - (column * (column - STRIP)) / 2;
}

/** Entry (row, column) is stored at this offset plus `row`. */
export function columnOffset(size: number, column: number): number {
  const first = column - (column % STRIP);
  return stripOffset(size, first) + (column - first) * (size - first) - first;
}

export function stripsLength(size: number): number {
  return size === 0 ? 0 : columnOffset(size, size - 1) + size;
}
