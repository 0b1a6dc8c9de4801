import { InputError } from "../../src-solver/model/diagnostics.ts";
import type { UnitSystem } from "../../src-solver/model/units.ts";
import { listIds, quoted, suggest } from "../../src-solver/model/wording.ts";
import { forEachEntry, fromDense } from "../../src-solver/numerics/sparse/sparse.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { listingOf, tableReport } from "../../src-solver/run/summary.ts";
import { openExisting } from "../jobs/run-job.ts";
import { explainStoreError } from "../store/database.ts";
import type { StoredDataset } from "../store/project.ts";
import type { Answer } from "./answer.ts";
import { formatListing, formatRun, formatTableReport } from "./report-text.ts";
import { formatTable } from "./text-table.ts";

export interface ResultsFlags {
  run?: number;
  dataset?: string;
  case?: number;
  mode?: number;
}

function present(
  { header, frame }: StoredDataset,
  report: Report,
  mode: number | undefined,
): { dataset: object; lines: () => string[] } {
  const { name, title, kind, caseId } = header;
  if (header.kind !== "field" && mode !== undefined)
    throw new InputError(`${name} is a ${kind}, and has no modes to choose from. Leave out --mode.`);
  if (header.kind === "table") {
    const table = tableReport(header, (report.model?.units ?? "unnamed") as UnitSystem);
    return { dataset: { kind, ...table }, lines: () => formatTableReport(table, true) };
  }
  if (header.kind === "matrix") {
    const matrix = header.matrix.kind === "dense" ? fromDense(header.matrix) : header.matrix;
    const { rows, columns, symmetric } = matrix;
    const entries: number[][] = [];
    forEachEntry(matrix, (row, column, value) => value !== 0 && entries.push([row + 1, column + 1, value]));
    const table = ["Row", "Column", "Value"].map((heading, i) => ({
      heading,
      values: entries.map((entry) => entry[i]),
    }));
    const lines = (): string[] => [
      `${title}, ${rows} × ${columns}${symmetric ? ", symmetric: the upper triangle" : ""}`,
      ...formatTable(table),
    ];
    return { dataset: { name, title, kind, rows, columns, symmetric, entries }, lines };
  }
  const components = header.components.map((component) => component.name);
  const frames = header.frames.flatMap(({ number, frequency }, position) =>
    (mode ?? number) === number ? [{ number, frequency, values: listingOf(header, frame(position), header.ids) }] : [],
  );
  if (frames.length === 0)
    throw new InputError(
      `${name} is not stored for mode ${mode}. It is for ${listIds(header.frames.map(({ number }) => number))}.`,
    );
  const lines = (): string[] =>
    frames.flatMap(({ number, frequency, values }) =>
      formatListing(frequency === undefined ? title : `${title}, mode ${number}`, components, values),
    );
  return { dataset: { name, title, kind, caseId, location: header.location, components, frames }, lines };
}

export function resultsCommand(file: string, { run, dataset: name, case: caseId, mode }: ResultsFlags): Answer {
  if (name === undefined && (caseId ?? mode) !== undefined)
    throw new InputError("--case and --mode choose within a dataset. Name one with --dataset.");
  const project = openExisting(file);
  try {
    const report = project.report(run);
    if (name === undefined) return { json: report, lines: () => formatRun(report) };
    const stored = project.dataset(report.run, name, caseId);
    if (!stored) {
      const known = new Set(
        report.datasets?.filter((found) => (caseId ?? found.caseId) === found.caseId).map((found) => found.name),
      );
      throw new InputError(
        `Run ${report.run} has no dataset ${quoted(name)}${caseId ? ` in case ${caseId}` : ""}. ${suggest(name, known)}`,
        { file },
      );
    }
    const { dataset, lines } = present(stored, report, mode);
    const json = { status: "done" as const, run: report.run, diagnostics: [], dataset };
    return { json, lines };
  } catch (error) {
    throw explainStoreError(error, file);
  } finally {
    project.close();
  }
}
