// What every script of a checkout needs first. It runs on any Node from 20, before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findRuntime } from "../bin/runtime.js";

export const root = fileURLToPath(new URL("..", import.meta.url));
/** Standard output is left to the command that the user asked for. */
const TO_STDERR = ["ignore", 2, 2];

/** A hash of files and whole folders, by their paths from the root. */
export function fingerprint(...paths) {
  const hash = createHash("sha256");
  const add = (path) => {
    if (statSync(join(root, path)).isFile()) hash.update(path).update(readFileSync(join(root, path)));
    else for (const name of readdirSync(join(root, path)).sort()) add(`${path}/${name}`);
  };
  for (const path of paths) add(path);
  return hash.digest("hex");
}

/** Does `work` unless the stamp file shows that it was done for the same inputs. */
function unlessStamped(stamp, inputs, work) {
  const file = join(root, stamp);
  if (existsSync(file) && readFileSync(file, "utf8") === inputs) return;
  const { status } = work();
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(file, inputs);
}

/** Runs a script, given by its path from the root, on a Node that is new enough. */
export function runNode(script, args = [], options = {}) {
  return spawnSync(findRuntime(), [join(root, script), ...args], { cwd: root, stdio: "inherit", ...options });
}

/** Every package that we use brings its binaries with it, so none needs its install script. */
export function ensureInstalled() {
  const command = "npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error";
  unlessStamped("node_modules/.seiche-installed", fingerprint("package-lock.json"), () =>
    spawnSync(command, { cwd: root, shell: true, stdio: TO_STDERR }),
  );
}

export function ensureBuilt() {
  const inputs = fingerprint("src-solver", "src-main", "scripts/compile.js", "package.json");
  unlessStamped("dist/.built", inputs, () => runNode("scripts/compile.js", [], { stdio: TO_STDERR }));
}
