import { column, type Dataset, type Field, type Table, textColumn } from "../model/dataset.ts";
import { type UnitSystem, unitSymbol } from "../model/units.ts";
import type { DatasetReport, Listing, Report, SubcaseReport, TableReport } from "./report.ts";

export function listingOf(
  { ids, components }: Pick<Field, "ids" | "components">,
  values: Float64Array,
  listed: Int32Array,
): Listing {
  const width = components.length;
  const wanted = new Set(listed);
  const listing: Listing = {};
  for (const [place, id] of ids.entries())
    if (wanted.has(id)) listing[id] = Array.from(values.subarray(place * width, (place + 1) * width));
  return listing;
}

function addField(subcase: SubcaseReport, field: Field): void {
  const frames = field.frames.flatMap(({ number, listed }, i) =>
    listed.length > 0 ? [[number, listingOf(field, field.values[i], listed)] as const] : [],
  );
  const isModal = field.frames[0].frequency !== undefined;
  if (field.name === "displacement" && !isModal) subcase.displacements = frames[0]?.[1] ?? {};
  else if (frames.length === 0) return;
  else if (field.name === "displacement") subcase.modeShapes = Object.fromEntries(frames);
  else if (isModal) subcase.modeFields = { ...subcase.modeFields, [field.name]: Object.fromEntries(frames) };
  else subcase.fields = { ...subcase.fields, [field.name]: frames[0][1] };
}

function addModes(subcase: SubcaseReport, { columns }: Table): void {
  const [frequencies, eigenvalues, masses] = ["frequency", "eigenvalue", "modalMass"].map((name) =>
    Array.from(columns.find((found) => found.name === name)?.values ?? [], Number),
  );
  subcase.frequenciesHz = frequencies;
  subcase.eigenvalueTable = frequencies.map((hz, i) => ({
    mode: i + 1,
    eigenvalue: eigenvalues[i],
    radians: 2 * Math.PI * hz,
    hz,
    generalizedMass: masses[i],
    generalizedStiffness: masses[i] * eigenvalues[i],
  }));
}

/** For each static field of a case, the value of greatest magnitude among the components of its main kind. */
function peakTable(caseId: number | undefined, fields: readonly Field[], units: UnitSystem): Table {
  const peaks = fields.map(({ name, components, ids, values: [values] }) => {
    const equivalent = components.some((component) => /vonMises/i.test(component.name));
    const counts = components.map((component) =>
      equivalent ? /vonMises/i.test(component.name) : component.quantity === components[0].quantity,
    );
    let best = counts.indexOf(true);
    for (let p = 0; p < values.length; p++)
      if (counts[p % counts.length] && Math.abs(values[p]) > Math.abs(values[best])) best = p;
    if (values[best] === 0)
      best = values.reduce((top, value, p) => (Math.abs(value) > Math.abs(values[top]) ? p : top), best);
    const component = components[best % counts.length];
    return {
      name: `${name}.${component.name}`,
      value: values[best],
      unit: unitSymbol(units, component.quantity),
      id: ids[Math.floor(best / counts.length)],
    };
  });
  const columns = [
    textColumn(
      "of",
      "Of",
      peaks.map(({ name }) => name),
    ),
    column(
      "value",
      "Value",
      "number",
      peaks.map(({ value }) => value),
    ),
    ...(units === "SI"
      ? [
          textColumn(
            "unit",
            "Unit",
            peaks.map(({ unit }) => unit),
          ),
        ]
      : []),
    column(
      "at",
      "At id",
      "number",
      peaks.map(({ id }) => id),
    ),
  ];
  return { kind: "table", name: "peaks", title: "Largest values", caseId, columns };
}

export function tableReport({ name, title, caseId, columns }: Table, units: UnitSystem): TableReport {
  const reported = columns.map(({ quantity, values, ...names }) => ({
    ...names,
    unit: unitSymbol(units, quantity),
    values: Array.from<number | string>(values),
  }));
  return { name, title, caseId, columns: reported };
}

function describe(dataset: Dataset): DatasetReport {
  const { name, title, kind, caseId } = dataset;
  if (dataset.kind !== "field") return { name, title, kind, caseId };
  return {
    name,
    title,
    kind,
    caseId,
    components: dataset.components.map((component) => component.name),
    frames: dataset.frames.length,
  };
}

/** What a run's report says of its datasets. If a sequence gives a case the same result twice, the later one counts. */
export function summarise(
  datasets: readonly Dataset[],
  units: UnitSystem,
): Pick<Report, "subcases" | "tables" | "datasets"> {
  const subcases: SubcaseReport[] = [];
  const tables: Table[] = [];
  for (const [id, members] of Map.groupBy(datasets, ({ caseId }) => caseId)) {
    const statical = members.filter(
      (dataset): dataset is Field => dataset.kind === "field" && dataset.frames[0].frequency === undefined,
    );
    tables.push(
      ...members.filter((dataset) => dataset.kind === "table"),
      ...(statical.length > 0 ? [peakTable(id, statical, units)] : []),
    );
    if (id === undefined) continue;
    const subcase: SubcaseReport = { id };
    subcases.push(subcase);
    for (const dataset of members) {
      if (dataset.kind === "field") addField(subcase, dataset);
      else if (dataset.kind === "table" && dataset.name === "modes") addModes(subcase, dataset);
    }
  }
  return { subcases, tables: tables.map((table) => tableReport(table, units)), datasets: datasets.map(describe) };
}
