import { blockType, type Part } from "../model/module.ts";
import type { Vector3 } from "../numerics/vector3.ts";
import type { ModesEntry, ResultsEntry } from "./case-schema.ts";
import type { Constraints } from "./constraints/constraints.ts";
import type { Loading } from "./loads.ts";

/** Not computed; stored; stored and listed whole; or stored, with these ids listed. */
export type Request = "none" | "store" | "all" | Int32Array;
export type ResultKind = keyof ResultsEntry;
export type Requests = Record<ResultKind, Request>;

/** What one case wants to see. */
export interface CaseOutput {
  id: number | undefined;
  label: string | undefined;
  requests: Requests;
  /** Runs of modes, from the first on, with requests of their own. */
  byMode: { modes: number; requests: Requests }[];
  /** The centre of the rotations in effective masses. */
  reference: Vector3;
}

export interface ModeRequest extends Pick<ModesEntry, "count" | "from" | "to" | "normalise"> {
  /** For messages. None for a basis of dry modes that no case asked for. */
  caseId: number | undefined;
  /** For scaling at a point. */
  freedom: number | undefined;
}

export interface Case {
  output: CaseOutput;
  constraints: Constraints;
  loading: Loading;
  modes: ModeRequest;
  /** Undefined for the default case, which suits any analysis. */
  modal: boolean | undefined;
  dry: boolean;
}

export interface Cases {
  cases: Case[];
  prestress: Case | undefined;
}

export const CASES_PART: Part<Cases> = { name: "cases" };
export const CASE_OUTPUTS = blockType<CaseOutput[]>("requests");
export const MODE_REQUEST = blockType<ModeRequest>("method");

export const NOTHING: Requests = {
  displacement: "none",
  reaction: "none",
  load: "none",
  force: "none",
  stress: "none",
  liquid: "none",
};

/** The request that governs a mode, counted from 0. */
export function requestFor({ requests, byMode }: CaseOutput, kind: ResultKind, mode: number): Request {
  let end = 0;
  for (const run of byMode) {
    end += run.modes;
    if (mode < end) return run.requests[kind];
  }
  return requests[kind];
}
