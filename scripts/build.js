import { ensureBuilt, ensureInstalled } from "./workspace.js";

// npm passes --installed as it prepares the package, when the dependencies are already in place.
if (!process.argv.includes("--installed")) ensureInstalled();
ensureBuilt();
