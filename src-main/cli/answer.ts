import { DamagedData } from "../../src-solver/model/codec.ts";
import { AnalysisError, InputError } from "../../src-solver/model/diagnostics.ts";
import type { Report } from "../../src-solver/run/report.ts";
import { formatDiagnostic } from "./report-text.ts";
import { printable } from "./text-table.ts";

/** What a command has to say, for programs and for people. */
export interface Answer {
  json: Pick<Report, "status" | "fault" | "diagnostics">;
  lines(): string[];
}

const EXIT_CODES = { done: 0, invalid: 2, failed: 3, cancelled: 130 };
const FAULT = 1;
const SEVERITIES = ["note", "warning", "error"];

export function answerOfError(error: unknown): Answer {
  const known =
    error instanceof DamagedData ? new InputError(`The project is damaged: ${error.message}. Restore a copy.`) : error;
  const json: Answer["json"] =
    known instanceof InputError
      ? {
          status: known instanceof AnalysisError ? "failed" : "invalid",
          diagnostics: [{ severity: "error", message: known.message, ...known.subject }],
        }
      : {
          status: "failed",
          fault: true,
          diagnostics: [
            {
              severity: "error",
              message: `Seiche has a fault. Please report it with this text: ${(known as Error).stack ?? known}`,
            },
          ],
        };
  return { json, lines: () => [] };
}

/** Results go to standard output. Diagnostics follow on standard error, the gravest last. Returns the exit status. */
export function deliver({ json, lines }: Answer, asJson: boolean): number {
  const text = asJson ? JSON.stringify(json) : printable(lines().join("\n").replace(/^\n/, ""));
  if (text !== "") process.stdout.write(`${text}\n`);
  for (const diagnostic of json.diagnostics.toSorted(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  )) {
    process.stderr.write(`${printable(formatDiagnostic(diagnostic))}\n`);
  }
  return json.fault ? FAULT : EXIT_CODES[json.status];
}
