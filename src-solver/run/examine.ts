import { view } from "../numerics/kernels/blas.ts";
import { blasFor, chosenKernels, type KernelChoice, probeSystemKernels } from "../numerics/kernels/selection.ts";
import { memoryLimit } from "../numerics/memory.ts";
import { findMetis } from "../numerics/ordering/metis.ts";
import type { Machine } from "./protocol.ts";

const SIZE = 400;
const TRIES = 12;

/** The best of a few matrix products, on one thread. */
function gigaflopsOf(kernels: KernelChoice): number {
  const [a, b, c] = [0, 1, 2].map(() => view(new Float64Array(SIZE * SIZE).fill(1), 0, SIZE));
  const times = Array.from({ length: TRIES }, () => {
    const start = performance.now();
    blasFor(kernels).gemm("NT", SIZE, SIZE, SIZE, 1, a, b, 0, c);
    return performance.now() - start;
  });
  return (2 * SIZE ** 3) / Math.min(...times) / 1e6;
}

export function examineMachine(): Machine {
  const blas = probeSystemKernels();
  const gigaflops = { wasm: gigaflopsOf("wasm"), ...("path" in blas ? { system: gigaflopsOf("system") } : {}) };
  const forcedInVain = process.env.SEICHE_KERNELS === "system" && !("path" in blas);
  return {
    kernels: forcedInVain ? "wasm" : chosenKernels(),
    blas,
    metis: findMetis()?.path,
    memoryLimitBytes: memoryLimit(),
    gigaflops,
  };
}
