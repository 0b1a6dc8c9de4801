import type { Request } from "./execute.ts";
import type { DatasetReport, Report } from "./report.ts";

// What the main process and a solver process say to each other. Messages are small and plain; anything large is
// encoded into a file in the run's scratch folder, which the receiver deletes.

/** Encoded values, one after the other in one file. */
export interface Parcel {
  file: string;
  sizes: number[];
}

export interface Job extends Omit<Request, "input"> {
  input: string | Parcel;
  threads: number;
  scratchFolder: string;
  /** What the project has cached, so that the solver need not wait on the store to learn of a miss. */
  cachedKeys: string[];
}

export interface Machine {
  kernels: "wasm" | "system";
  blas: { path: string } | { problem: string };
  metis: string | undefined;
  memoryLimitBytes: number;
  gigaflops: Partial<Record<"wasm" | "system", number>>;
}

export type ToSolver = { type: "job"; job: Job } | { type: "examine" } | { type: "answer"; value: Parcel | undefined };

export type FromSolver =
  | { type: "begin"; model: Parcel; modelHash: string; sequence: { name: string; text: string; shipped: boolean } }
  | { type: "progress"; module: string; fraction: number }
  /** The dataset without its frames, then each frame. */
  | { type: "dataset"; about: Pick<DatasetReport, "name" | "title" | "kind" | "caseId">; parcel: Parcel }
  | { type: "cacheHit"; keys: string[] }
  | { type: "cacheLoad"; key: string }
  | { type: "cacheSave"; key: string; parcel: Parcel }
  | { type: "finished"; report: Report; machine?: Machine };
