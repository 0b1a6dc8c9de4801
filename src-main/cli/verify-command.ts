import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "yaml";
import { type Diagnostic, InputError } from "../../src-solver/model/diagnostics.ts";
import { quoted, suggest } from "../../src-solver/model/wording.ts";
import { resourcePath } from "../../src-solver/run/installation.ts";
import type { Report } from "../../src-solver/run/report.ts";
import type { Answer } from "./answer.ts";
import { runInForeground } from "./run-command.ts";
import { formatTable } from "./text-table.ts";

/** An example's expected.yaml. Tolerances are fractions of the reference value. */
interface Expected {
  source: string;
  cases: {
    parameters?: Record<string, number | string>;
    outputs: Record<string, { value: number; tolerance: number }>;
  }[];
}

interface Comparison {
  output: string;
  parameters: Record<string, string>;
  found: number | null;
  expected: number;
  tolerance: number;
  passed: boolean;
}

async function verifyExample(
  name: string,
  folder: string,
  diagnostics: Diagnostic[],
): Promise<{ name: string; source: string; cancelled: boolean; comparisons: Comparison[] }> {
  const { source, cases } = parse(readFileSync(resourcePath("examples", name, "expected.yaml"), "utf8")) as Expected;
  const comparisons: Comparison[] = [];
  for (const { parameters: given = {}, outputs } of cases) {
    const parameters = Object.fromEntries(Object.entries(given).map(([key, value]) => [key, String(value)]));
    const report = await runInForeground({
      input: resourcePath("examples", name, "model.yaml"),
      out: join(folder, `${name}.seiche`),
      overrides: parameters,
    });
    if (report.status === "cancelled") return { name, source, cancelled: true, comparisons };
    diagnostics.push(...report.diagnostics.filter(({ severity }) => severity === "error"));
    for (const [output, { value, tolerance }] of Object.entries(outputs)) {
      const found = report.outputs?.[output] ?? null;
      comparisons.push({
        output,
        parameters,
        found,
        expected: value,
        tolerance,
        passed: found !== null && Math.abs(found / value - 1) <= tolerance,
      });
    }
  }
  return { name, source, cancelled: false, comparisons };
}

function formatComparisons(comparisons: readonly Comparison[]): string[] {
  const percent = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;
  const columns: [string, (comparison: Comparison) => number | string][] = [
    [
      "Output",
      ({ output, parameters }) => [output, ...Object.entries(parameters).map((pair) => pair.join("="))].join(" "),
    ],
    ["Found", ({ found }) => found ?? "none"],
    ["Reference", ({ expected }) => expected],
    ["Off by", ({ found, expected }) => (found === null ? "" : percent(Math.abs(found / expected - 1)))],
    ["Allowed", ({ tolerance }) => percent(tolerance)],
    ["", ({ passed }) => (passed ? "ok" : "FAILED")],
  ];
  return formatTable(columns.map(([heading, valueIn]) => ({ heading, values: comparisons.map(valueIn) })));
}

export async function verifyCommand(names: readonly string[]): Promise<Answer> {
  const shipped = readdirSync(resourcePath("examples"));
  const unknown = names.find((name) => !shipped.includes(name));
  if (unknown !== undefined)
    throw new InputError(`There is no example named ${quoted(unknown)}. ${suggest(unknown, shipped)}`);
  const folder = mkdtempSync(join(tmpdir(), "seiche-verify-"));
  const examples: Awaited<ReturnType<typeof verifyExample>>[] = [];
  const diagnostics: Diagnostic[] = [];
  try {
    for (const name of names.length > 0 ? names : shipped)
      if (!examples.at(-1)?.cancelled) examples.push(await verifyExample(name, folder, diagnostics));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const all = examples.flatMap(({ comparisons }) => comparisons);
  const passed = all.filter((comparison) => comparison.passed).length;
  const status: Report["status"] = examples.at(-1)?.cancelled ? "cancelled" : passed === all.length ? "done" : "failed";
  const json = {
    status,
    diagnostics,
    examples: examples.map(({ name, source, comparisons }) => ({ name, source, comparisons })),
  };
  const lines = (): string[] => [
    ...examples.flatMap(({ name, source, comparisons }) => [
      `${name}: ${source}`,
      ...formatComparisons(comparisons),
      "",
    ]),
    `${passed} of ${all.length} agree.`,
  ];
  return { json, lines };
}
