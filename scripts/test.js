import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ensureBuilt, ensureInstalled, runNode } from "./workspace.js";

ensureInstalled();
ensureBuilt();

const linted = runNode("node_modules/@biomejs/biome/bin/biome", ["check", "--error-on-warnings"]).status === 0;
const typed = runNode("node_modules/typescript/bin/tsc").status === 0;

const folder = mkdtempSync(join(tmpdir(), "seiche-test-"));
const file = join(folder, "results.json");
const reporters = ["--reporter=default", "--reporter=json", `--outputFile.json=${file}`];
const { status } = runNode("node_modules/vitest/vitest.mjs", ["run", ...reporters, ...process.argv.slice(2)]);
const { numPassedTests = 0, numFailedTests = 0 } = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
rmSync(folder, { recursive: true });

// The linter, the type checker, and a test run that breaks outside any test, each count as one failure.
const failed = Math.max(numFailedTests, Number(status !== 0)) + Number(!linted) + Number(!typed);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
