import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { stringify } from "yaml";
import { decodeChunks, encodedSize } from "../../src-solver/model/codec.ts";
import { execute } from "../../src-solver/run/execute.ts";

export const folder = mkdtempSync(join(tmpdir(), "seiche test "));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function write(name, contents) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents);
  return file;
}

/** Runs a file in this process. `stored` is the cache, which a test may carry from run to run. */
export async function runFile(input, { stored = new Map(), ...request } = {}) {
  const datasets = [];
  const cache = {
    hasAll: (keys) => keys.every((key) => stored.has(key)),
    save: (key, pieces) =>
      stored.set(
        key,
        pieces.map((piece) => piece.slice()),
      ),
    load: async (key) => decodeChunks(encodedSize(stored.get(key)), stored.get(key).values()),
  };
  const report = await execute(
    { input, ...request },
    { cache, begin: async () => {}, progress() {}, dataset: (dataset) => datasets.push(dataset) },
  );
  const messages = (severity) =>
    report.diagnostics.filter((found) => found.severity === severity).map(({ line, message }) => `${line}: ${message}`);
  return {
    ...report,
    errors: messages("error"),
    warnings: messages("warning"),
    notes: messages("note"),
    hz: report.subcases.at(-1)?.frequenciesHz,
    reused: (report.steps ?? []).filter(({ cached }) => cached).map(({ module }) => module),
    dataset: (name) => datasets.findLast((dataset) => dataset.name === name),
    column(table, name) {
      return Array.from(this.dataset(table).columns.find((column) => column.name === name).values);
    },
    /** One component of a field, by id. */
    field(name, component, frame = 0) {
      const { ids, components, values } = this.dataset(name);
      const index = components.findIndex((found) => found.name === component);
      return new Map(Array.from(ids, (id, place) => [id, values[frame][place * components.length + index]]));
    },
  };
}

export const runModel = (model, request) =>
  runFile(write("model.yaml", typeof model === "string" ? model : stringify(model)), request);
export const runDeck = (lines, request) => runFile(write("deck.bdf", [lines].flat(2).join("\n")), request);

export async function solved(model, request) {
  const result = await (Array.isArray(model) ? runDeck : runModel)(model, request);
  if (result.status !== "done") throw new Error(result.errors.join("\n"));
  return result;
}

export const hertz = (omegaSquared) => Math.sqrt(omegaSquared) / (2 * Math.PI);
export const STEEL = { modulus: 210e9, poisson: 0.3, density: 7850, shear: 210e9 / 2.6 };
