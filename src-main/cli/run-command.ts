import { basename, dirname, extname, resolve } from "node:path";
import { counted } from "../../src-solver/model/wording.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { isProject, type RunOptions, runJob } from "../jobs/run-job.ts";
import type { Answer } from "./answer.ts";
import { ProgressBar } from "./progress-bar.ts";
import { formatModel, formatRun } from "./report-text.ts";

export interface ModelFlags {
  sequence?: string;
  set?: Record<string, string>;
  units?: string;
}

/** Runs a job with a progress bar, and cancels it on an interrupt. */
export async function runInForeground(options: RunOptions): Promise<Report> {
  const bar = new ProgressBar();
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) process.on(signal, cancel);
  try {
    return await runJob({
      ...options,
      signal: controller.signal,
      onProgress: (module, fraction) => bar.update(module, fraction),
    });
  } finally {
    bar.clear();
    for (const signal of signals) process.off(signal, cancel);
  }
}

/** The project itself, or else one named after the file; or after its folder, if it is a plain model.yaml. */
function defaultProject(input: string): string {
  if (isProject(input)) return input;
  const isPlain = /^model\.ya?ml$/i.test(basename(input));
  return `${(isPlain && basename(dirname(resolve(input)))) || basename(input, extname(input))}.seiche`;
}

export async function runCommand(
  input: string,
  { out, threads, set, sequence, units }: ModelFlags & { out?: string; threads?: number },
): Promise<Answer> {
  const report = await runInForeground({
    input,
    out: out ?? defaultProject(input),
    threads,
    overrides: set,
    sequence,
    units,
  });
  return { json: report, lines: () => formatRun(report) };
}

export async function checkCommand(input: string, { set, sequence, units }: ModelFlags): Promise<Answer> {
  const report = await runInForeground({ input, overrides: set, sequence, units });
  const count = (wanted: string): string =>
    counted(report.diagnostics.filter(({ severity }) => severity === wanted).length, wanted);
  return { json: report, lines: () => [...formatModel(report), `${input}: ${count("error")}, ${count("warning")}.`] };
}
