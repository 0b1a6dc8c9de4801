import { existsSync } from "node:fs";
import { join } from "node:path";
import { ensureBuilt, ensureInstalled, root } from "./workspace.js";

// npm prepares the package during an install, which must not be started again, but also before packing a bare clone.
const npmHasInstalled = process.argv.includes("--preparing") && existsSync(join(root, "node_modules", "esbuild"));
if (!npmHasInstalled) ensureInstalled();
ensureBuilt();
