import { ensureBuilt, ensureInstalled, runNode } from "./workspace.js";

ensureInstalled();
ensureBuilt();
process.exit(runNode("tests/bench/solver-speed.ts", process.argv.slice(2)).status ?? 1);
