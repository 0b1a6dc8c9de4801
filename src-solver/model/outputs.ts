import type { Component, Dataset, Field } from "./dataset.ts";
import { type Diagnostics, InputError } from "./diagnostics.ts";
import { evaluateText, type Scope } from "./formula/evaluate.ts";
import { listOf, single, type Value } from "./formula/functions.ts";
import type { Model } from "./model.ts";
import { type Dimension, dimensionOf, toSiFactor } from "./units.ts";
import { quoted } from "./wording.ts";

/** `case2.mode3.displacement.z`: a case and a mode, both optional, then a dataset and one of its components. */
const REFERENCE = /^(?:case(\d+)\.)?(?:mode(\d+)\.)?(\w+)\.(\w+)$/;

const componentsOf = (dataset: Dataset): Component[] =>
  dataset.kind === "field" ? dataset.components : dataset.kind === "table" ? dataset.columns : [];

function fieldComponent(field: Field, component: number, mode: string | undefined): Pick<Value, "numbers" | "owners"> {
  if (mode === undefined && field.frames[0]?.frequency !== undefined) {
    throw new InputError(`${field.name} has a value for each mode. Name one, as in mode1.${field.name}.`);
  }
  const values = field.values[field.frames.findIndex(({ number }) => number === Number(mode ?? 1))];
  if (!values) throw new InputError(`${field.name} was not computed for mode ${mode}. Ask for more modes or results.`);
  const numbers = Float64Array.from(field.ids.keys(), (i) => values[i * field.components.length + component]);
  return { numbers, owners: { kind: field.location, ids: field.ids } };
}

function resultScope(model: Model, datasets: readonly Dataset[]): Scope {
  const inSi = (value: Omit<Value, "dimension">, dimension: Dimension): Value => {
    const factor = toSiFactor(model.tree.units, dimension);
    const numbers =
      typeof value.numbers === "number"
        ? value.numbers * factor
        : listOf({ ...value, dimension }).map((entry) => entry * factor);
    return { ...value, numbers, dimension };
  };
  return {
    units: model.tree.units === "unnamed" ? "unnamed" : "SI",
    lookUp(name) {
      const parameter = model.scope.lookUp(name);
      if (parameter) return inSi(parameter, parameter.dimension);
      const [, caseId, mode, datasetName, componentName] = REFERENCE.exec(name) ?? [];
      const dataset = datasets.findLast(
        (found) => found.name === datasetName && (caseId === undefined || found.caseId === Number(caseId)),
      );
      const index = dataset ? componentsOf(dataset).findIndex((component) => component.name === componentName) : -1;
      if (!dataset || dataset.kind === "matrix" || index < 0) return undefined;
      const dimension = dimensionOf(componentsOf(dataset)[index].quantity);
      if (dataset.kind === "field") return inSi(fieldComponent(dataset, index, mode), dimension);
      const { values } = dataset.columns[index];
      return values instanceof Float64Array && mode === undefined ? inSi({ numbers: values }, dimension) : undefined;
    },
    names: () =>
      new Set(
        datasets.flatMap((dataset) => componentsOf(dataset).map((component) => `${dataset.name}.${component.name}`)),
      ),
    idsInGroup: (name, kind) =>
      kind === "nodes"
        ? model.nodes([name]).map((node) => model.mesh.nodeIds[node])
        : model.cells([name]).map((cell) => model.mesh.cellIds[cell]),
  };
}

/** The model's `outputs`. One that cannot be computed is null and gets a warning, so that the run's results are kept. */
export function evaluateOutputs(
  model: Model,
  datasets: readonly Dataset[],
  diagnostics: Diagnostics,
): Record<string, number | null> {
  const scope = resultScope(model, datasets);
  const entries = Object.entries(model.tree.outputs).map(([name, formula]) => {
    try {
      return [name, single(evaluateText(formula, scope))];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.warning(`Output ${quoted(name)} has no value. ${error.message}`, { path: ["outputs", name] });
      return [name, null];
    }
  });
  return Object.fromEntries(entries);
}
