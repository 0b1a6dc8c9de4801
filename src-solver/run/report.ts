import type { Diagnostic } from "../model/diagnostics.ts";
import type { Step } from "../sequence/interpreter.ts";

export type Status = "done" | "invalid" | "failed" | "cancelled";

/** Values by grid or element id. */
export type Listing = Record<string, number[]>;

export interface SubcaseReport {
  id: number;
  frequenciesHz?: number[];
  eigenvalueTable?: {
    mode: number;
    eigenvalue: number;
    radians: number;
    hz: number;
    generalizedMass: number;
    generalizedStiffness: number;
  }[];
  displacements?: Listing;
  modeShapes?: Record<string, Listing>;
  /** Other listed fields, by name: those of a static case, and those of each mode. */
  fields?: Record<string, Listing>;
  modeFields?: Record<string, Record<string, Listing>>;
}

export interface TableReport {
  name: string;
  title: string;
  caseId?: number;
  columns: { name: string; label: string; unit: string; detail?: boolean; values: (number | string)[] }[];
}

export interface DatasetReport {
  name: string;
  title: string;
  kind: "field" | "table" | "matrix";
  caseId?: number;
  components?: string[];
  frames?: number;
}

/** What a command answers. It is the JSON that `--json` prints, and what a project keeps of a run. */
export interface Report {
  status: Status;
  /** Set if the failure is a fault of the program, not of the input or the analysis. */
  fault?: boolean;
  title?: string;
  sequence?: string;
  kernels?: "wasm" | "system";
  threads?: number;
  seconds?: number;
  peakMemoryBytes?: number;
  project?: string;
  run?: number;
  model?: { grids: number; elements: number; extent: number; units: string };
  diagnostics: Diagnostic[];
  outputs?: Record<string, number | null>;
  subcases?: SubcaseReport[];
  tables?: TableReport[];
  datasets?: DatasetReport[];
  steps?: Step[];
}
