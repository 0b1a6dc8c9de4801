import type { Diagnostic } from "../../src-solver/model/diagnostics.ts";
import { counted } from "../../src-solver/model/wording.ts";
import type { Listing, Report, SubcaseReport, TableReport } from "../../src-solver/run/report.ts";
import { formatNumber, formatTable } from "./text-table.ts";

const MAX_LISTED_ROWS = 24;
const MAX_LISTED_MODES = 3;
const MAX_TABLE_ROWS = 400;

export function formatDiagnostic({ severity, message, file, line }: Diagnostic): string {
  return `${file ? `${file}${line ? `:${line}` : ""}: ` : ""}${severity}: ${message}`;
}

export function formatTableReport({ title, caseId, columns }: TableReport, whole = false): string[] {
  const shown = columns
    .filter(({ detail }) => whole || !detail)
    .map(({ name, label, unit, values }) => ({
      heading: unit ? `${label} (${unit})` : label,
      values:
        /^share[XYZ]$|^slosh$/.test(name) && !whole
          ? values.map((share) => `${(100 * Number(share)).toFixed(1)}%`)
          : values,
    }));
  return [
    "",
    caseId === undefined ? title : `Case ${caseId}. ${title}`,
    ...formatTable(shown, whole ? Infinity : MAX_TABLE_ROWS),
  ];
}

export function formatListing(
  title: string,
  components: readonly string[],
  listing: Listing,
  maxRows = Infinity,
): string[] {
  const rows = Object.entries(listing);
  const columns = components.map((heading, i) => ({ heading, values: rows.map(([, values]) => values[i]) }));
  return rows.length === 0
    ? []
    : ["", title, ...formatTable([{ heading: "Id", values: rows.map(([id]) => Number(id)) }, ...columns], maxRows)];
}

function formatListings(
  { id, displacements, fields, modeShapes, modeFields }: SubcaseReport,
  { datasets = [] }: Report,
): string[] {
  const format = (name: string, listing: Listing, suffix = ""): string[] => {
    const dataset = datasets.findLast((found) => found.name === name && found.caseId === id);
    return formatListing(`Case ${id}. ${dataset?.title}${suffix}`, dataset?.components ?? [], listing, MAX_LISTED_ROWS);
  };
  const statical = Object.entries({ displacement: displacements ?? {}, ...fields }).flatMap(([name, listing]) =>
    format(name, listing),
  );
  const modal = Object.entries({ displacement: modeShapes ?? {}, ...modeFields }).flatMap(([name, modes]) => {
    const all = Object.entries(modes);
    const shown = all.slice(0, MAX_LISTED_MODES).flatMap(([mode, listing]) => format(name, listing, `, mode ${mode}`));
    return all.length > MAX_LISTED_MODES
      ? [...shown, `  ... and ${counted(all.length - MAX_LISTED_MODES, "more mode")}`]
      : shown;
  });
  return [...statical, ...modal];
}

function formatClosing({
  status,
  sequence,
  seconds = 0,
  kernels,
  threads,
  steps = [],
  project,
  run,
  datasets = [],
}: Report): string[] {
  if (run === undefined) return [];
  const reused = new Set(steps.filter(({ cached }) => cached).map(({ module }) => module));
  const how = kernels ? `, ${kernels} kernels, ${counted(threads ?? 1, "thread")}` : "";
  const stored = new Set(datasets.filter(({ kind }) => kind !== "table").map(({ name }) => name));
  return [
    "",
    `Run ${run} ${status === "done" ? "done" : status === "cancelled" ? "cancelled" : "failed"} in ${seconds.toFixed(1)} s (${sequence ?? "no sequence"}${how}), stored in ${project}.`,
    ...(reused.size > 0 ? [`Reused: ${[...reused].join(", ")}.`] : []),
    ...(stored.size > 0
      ? [`To see any of ${[...stored].join(", ")} in full: seiche results PROJECT --dataset NAME`]
      : []),
  ];
}

export function formatModel({ title, model }: Report): string[] {
  if (!model) return [];
  const size = `${formatNumber(model.extent, 4)}${model.units === "SI" ? " m" : ""}`;
  const units = model.units === "unnamed" ? "the deck's own units" : `${model.units} units`;
  return [
    ...(title ? [title] : []),
    `${counted(model.grids, "grid")}, ${counted(model.elements, "element")}, ${size} across, in ${units}.`,
  ];
}

/** A run as it is printed, without its diagnostics. The tables come last, where a terminal leaves them in view. */
export function formatRun(report: Report): string[] {
  if (report.run === undefined) return [];
  const outputs = Object.entries(report.outputs ?? {});
  const outputColumns = [
    { heading: "Name", values: outputs.map(([name]) => name) },
    { heading: "Value", values: outputs.map(([, value]) => value ?? "none") },
  ];
  return [
    ...formatModel(report),
    ...(report.subcases ?? []).flatMap((subcase) => formatListings(subcase, report)),
    ...(report.tables ?? []).flatMap((table) => formatTableReport(table)),
    ...(outputs.length > 0 ? ["", "Outputs", ...formatTable(outputColumns)] : []),
    ...formatClosing(report),
  ];
}
