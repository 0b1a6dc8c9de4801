// Compiles the kernels to WebAssembly, and bundles the three programs: the command line, the solver and its threads.
import { mkdirSync, rmSync } from "node:fs";
import asc from "assemblyscript/asc";
import { build } from "esbuild";
import { fingerprint } from "./workspace.js";

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");

const kernels = "src-solver/numerics/kernels/assembly/kernels.ts";
const options = ["-O3", "--runtime", "stub", "--enable", "simd,relaxed-simd", "--noAssert"];
const { error } = await asc.main([kernels, "--outFile", "dist/kernels.wasm", ...options], { stderr: process.stderr });
if (error) throw error;

await build({
  entryPoints: {
    main: "src-main/cli/main.ts",
    "process-entry": "src-solver/process-entry.ts",
    "thread-entry": "src-solver/thread-entry.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node24",
  external: ["better-sqlite3"],
  define: { "process.env.SEICHE_BUILD": JSON.stringify(fingerprint("src-solver")) },
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  logLevel: "warning",
});
