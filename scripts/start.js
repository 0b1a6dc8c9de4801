import { ensureBuilt, ensureInstalled } from "./workspace.js";

ensureInstalled();
ensureBuilt();
// npm runs scripts in the package's folder; the user's paths start from where they typed the command.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../bin/seiche.js");
