import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const load = createRequire(import.meta.url);

export const VERSION = (load("#package") as { version: string }).version;
/** A hash of the solver's source, put here by the build. */
export const BUILD = process.env.SEICHE_BUILD ?? VERSION;

export function resourcePath(...names: string[]): string {
  return join(dirname(load.resolve("#package")), "resources", ...names);
}
