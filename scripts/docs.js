import { ensureBuilt, ensureInstalled, runNode } from "./workspace.js";

ensureInstalled();
ensureBuilt();
process.exit(runNode("tests/support/write-references.ts", process.argv.slice(2)).status ?? 1);
