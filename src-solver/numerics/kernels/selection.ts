import { type Precision, type Reals, sharedReals } from "../arrays.ts";
import { NumericalFailure } from "../memory.ts";
import { randomStream } from "../random.ts";
import { type Blas, view } from "./blas.ts";
import { loadEmbeddedBlas } from "./embedded.ts";
import { bindSystemBlas, openSystemBlas } from "./system.ts";

export type KernelChoice = "wasm" | "system";

/** The library that passed the self-test, or why there is none. */
export type SystemProbe = { path: string } | { problem: string };

const loaded: Partial<Record<KernelChoice, Blas>> = {};
let choice: KernelChoice | undefined;

function load(kernels: KernelChoice): Blas {
  if (kernels === "wasm") return loadEmbeddedBlas();
  const library = openSystemBlas();
  if (!library) throw new NumericalFailure("no OpenBLAS or Accelerate library was found");
  return bindSystemBlas(library);
}

export function blasFor(kernels: KernelChoice): Blas {
  loaded[kernels] ??= load(kernels);
  return loaded[kernels];
}

/** Every kernel on fixed input, at sizes that reach a library's small-matrix code and its blocked code. */
function exercise(kernels: Blas, precision: Precision): Reals[] {
  const stride = 113;
  const random = randomStream(1);
  const [a, b, c] = [0, 1, 2].map(() => sharedReals(stride * stride, precision).map(() => (random() - 0.5) / 8));
  const [left, right] = [view(a, 0, stride), view(b, 0, stride)];
  const results: Reals[] = [];
  const fresh = (): ReturnType<typeof view> => view(results[results.push(c.slice()) - 1], 0, stride);
  for (const [m, n, k] of [
    [7, 29, 13],
    [113, 101, 97],
  ]) {
    for (const form of ["NN", "NT", "TN"] as const) kernels.gemm(form, m, n, k, -1, left, right, 1, fresh());
    for (const transposed of [false, true]) kernels.divideByLower(transposed, m, n, left, fresh());
  }
  return results;
}

/** Old OpenBLAS builds miscompute on processors newer than they are, so a library must first match our own kernels. */
export function agreesWithEmbedded(candidate: Blas): boolean {
  const agreesIn = (precision: Precision, tolerance: number): boolean => {
    const expected = exercise(blasFor("wasm"), precision);
    return exercise(candidate, precision).every((result, index) => {
      for (let i = 0; i < result.length; i++) if (!(Math.abs(result[i] - expected[index][i]) < tolerance)) return false;
      return true;
    });
  };
  return agreesIn("double", 1e-11) && agreesIn("single", 1e-5);
}

export function probeSystemKernels(): SystemProbe {
  const path = openSystemBlas()?.path;
  if (!path) return { problem: "no OpenBLAS or Accelerate library was found" };
  let candidate: Blas;
  try {
    candidate = blasFor("system");
  } catch {
    return { problem: `${path} has no CBLAS interface` };
  }
  return agreesWithEmbedded(candidate) ? { path } : { problem: `${path} gives wrong results on this processor` };
}

function choose(): KernelChoice {
  const forced = process.env.SEICHE_KERNELS;
  if (forced === "wasm") return "wasm";
  if (forced && forced !== "system") {
    throw new NumericalFailure(`SEICHE_KERNELS is "${forced}". Set it to wasm or system, or leave it unset.`);
  }
  const probe = probeSystemKernels();
  if ("path" in probe) return "system";
  if (!forced) return "wasm";
  throw new NumericalFailure(`SEICHE_KERNELS is system, but ${probe.problem}. Run "seiche doctor" for the cure.`);
}

export function chosenKernels(): KernelChoice {
  choice ??= choose();
  return choice;
}

export function useKernels(kernels: KernelChoice): void {
  choice = kernels;
}

export function blas(): Blas {
  return blasFor(chosenKernels());
}
