import { afterAll, beforeAll, describe } from "vitest";
import { probeSystemKernels, useKernels } from "../../src-solver/numerics/kernels/selection.ts";
import { SparseBuilder } from "../../src-solver/numerics/sparse/sparse.ts";
import { startThreads, stopThreads } from "../../src-solver/numerics/threads/pool.ts";

export const availableKernels = "path" in probeSystemKernels() ? ["wasm", "system"] : ["wasm"];

/** Runs the same tests on every back end that this machine has. */
export function describeKernels(body) {
  describe.each(availableKernels)("%s kernels", (kernels) => {
    beforeAll(() => useKernels(kernels));
    body();
  });
}

export function withThreads(count) {
  beforeAll(() => startThreads(count, new URL("../../src-solver/thread-entry.ts", import.meta.url)));
  afterAll(stopThreads);
}

export function symmetricFrom(size, entries) {
  const builder = new SparseBuilder(size, size, true);
  for (const [i, j, value] of entries) builder.add(Math.min(i, j), Math.max(i, j), value);
  return builder.build();
}

/** The seven-point Laplacian with fixed boundaries, less `shift` on the diagonal, and its eigenvalues, ascending. */
export function gridLaplacian(nx, ny, nz, shift = 0) {
  const entries = [];
  const eigenvalues = [];
  const wave = (index, count) => 2 - 2 * Math.cos((Math.PI * (index + 1)) / (count + 1));
  for (let row = 0; row < nx * ny * nz; row++) {
    const [i, j, k] = [row % nx, Math.floor(row / nx) % ny, Math.floor(row / (nx * ny))];
    entries.push([row, row, 6 - shift]);
    if (i > 0) entries.push([row, row - 1, -1]);
    if (j > 0) entries.push([row, row - nx, -1]);
    if (k > 0) entries.push([row, row - nx * ny, -1]);
    eigenvalues.push(wave(i, nx) + wave(j, ny) + wave(k, nz) - shift);
  }
  return { matrix: symmetricFrom(nx * ny * nz, entries), eigenvalues: eigenvalues.sort((a, b) => a - b) };
}

export function largestDifference(a, b) {
  return a.reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0);
}
