import type { Dense } from "../numerics/dense/dense.ts";
import type { Sparse } from "../numerics/sparse/sparse.ts";
import type { Quantity } from "./units.ts";

// Every result is one of these three, so the store, the printer and the formulas need know no discipline.

export interface Component {
  /** How formulas refer to it. */
  name: string;
  quantity: Quantity;
}

interface Named {
  name: string;
  title: string;
  /** The case that it belongs to, if any. */
  caseId?: number;
}

export interface Frame {
  /** The mode's number, or 1 for a static result. */
  number: number;
  /** The mode's frequency in hertz. */
  frequency?: number;
  /** The ids that the user asked to see in the run's listing. */
  listed: Int32Array;
}

export interface FieldHeader extends Named {
  kind: "field";
  location: "nodes" | "cells";
  ids: Int32Array;
  components: Component[];
  frames: Frame[];
}

export interface Field extends FieldHeader {
  /** One array a frame, holding all components of the first id, then of the second, and so on. */
  values: Float64Array[];
}

export interface Column extends Component {
  label: string;
  /** Left out where room is short, as in a terminal. */
  detail?: boolean;
  values: Float64Array | string[];
}

export interface Table extends Named {
  kind: "table";
  columns: Column[];
}

export interface MatrixDataset extends Named {
  kind: "matrix";
  matrix: Sparse | Dense;
}

export type Dataset = Field | Table | MatrixDataset;

export const components = (quantity: Quantity, ...names: string[]): Component[] =>
  names.map((name) => ({ name, quantity }));

export function column(name: string, label: string, quantity: Quantity, values: ArrayLike<number>): Column {
  return { name, label, quantity, values: Float64Array.from(values) };
}

export function textColumn(name: string, label: string, values: string[]): Column {
  return { name, label, quantity: "number", values };
}
