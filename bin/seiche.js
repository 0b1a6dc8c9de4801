#!/usr/bin/env node
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { findRuntime } from "./runtime.js";

const main = new URL("../dist/main.js", import.meta.url);
if (!existsSync(main)) {
  console.error('Seiche is not built. Run "npm run build" in its folder.');
  process.exit(1);
}

const runtime = findRuntime();
if (runtime === process.execPath) {
  await import(main.href);
} else {
  const child = spawn(runtime, [fileURLToPath(main), ...process.argv.slice(2)], { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
  child.on("exit", (code) => process.exit(code ?? 130));
}
