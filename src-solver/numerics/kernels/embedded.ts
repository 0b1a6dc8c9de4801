import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bytesPerNumber, type Precision, precisionOf, type Reals } from "../arrays.ts";
import { type Blas, corner, type Transposition, type View, view } from "./blas.ts";

// Operands live outside WebAssembly memory, which stops at 4 GB. Cache-sized blocks are copied in and out;
// a product does hundreds of operations on each number copied, so the copies cost little.

type Kernel = (...parameters: number[]) => void;
interface Exports {
  memory: WebAssembly.Memory;
  packStrips: Kernel;
  multiplyStrips: Kernel;
  substitute: Kernel;
}

const BLOCK_ROWS = 200;
const BLOCK_COLUMNS = 240;
const BLOCK_DEPTH = 240;
const TRIANGLE = 128;
/** Room for any one block with its padding, in numbers. */
const REGION = 256 * 256;
const [STAGED_A, STRIPS, STAGED_B, STAGED_C] = [1, 2, 3, 4].map((index) => index * REGION);
const PAGES = (5 * REGION * 8) / 65536;
const NO_TRIANGLE = 2 ** 30;
/** Shorter columns are copied number by number, which beats making a subarray. */
const SHORT_COLUMN = 32;

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

function copyBlock(rows: number, columns: number, from: View, to: View): void {
  const source = from.data;
  const target = to.data;
  if (from.stride === rows && to.stride === rows) {
    target.set(source.subarray(from.offset, from.offset + rows * columns), to.offset);
    return;
  }
  for (let column = 0; column < columns; column++) {
    const start = from.offset + column * from.stride;
    const end = to.offset + column * to.stride;
    if (rows >= SHORT_COLUMN) target.set(source.subarray(start, start + rows), end);
    else for (let row = 0; row < rows; row++) target[end + row] = source[start + row];
  }
}

class EmbeddedBlas implements Blas {
  readonly #kernels: Exports;
  readonly #heap: Reals;
  readonly #bytes: number;
  readonly #single: number;

  constructor(kernels: Exports, precision: Precision) {
    this.#kernels = kernels;
    this.#bytes = bytesPerNumber(precision);
    this.#single = Number(precision === "single");
    this.#heap = this.#single ? new Float32Array(kernels.memory.buffer) : new Float64Array(kernels.memory.buffer);
  }

  gemm(
    form: Transposition,
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: View,
    b: View,
    beta: 0 | 1,
    c: View,
  ): void {
    this.#multiply(form, m, n, k, alpha, a, b, beta, c, false);
  }

  subtractLower(m: number, n: number, k: number, a: View, b: View, beta: 0 | 1, c: View): void {
    this.#multiply("NT", m, n, k, -1, a, b, beta, c, true);
  }

  divideByLower(transposed: boolean, m: number, n: number, l: View, x: View): void {
    if (n <= 1) return;
    if (n <= TRIANGLE) {
      this.#substitute(transposed, m, n, l, x);
      return;
    }
    const half = n >> 1;
    const below = corner(l, half, 0);
    const later = corner(x, 0, half);
    if (transposed) {
      this.divideByLower(true, m, half, l, x);
      this.gemm("NT", m, n - half, half, -1, x, below, 1, later);
    }
    this.divideByLower(transposed, m, n - half, corner(l, half, half), later);
    if (!transposed) {
      this.gemm("NN", m, half, n - half, -1, later, below, 1, x);
      this.divideByLower(false, m, half, l, x);
    }
  }

  /** Copies a block in. Columns that lie close together go in one piece, gaps included. */
  #stage(rows: number, columns: number, source: View, region: number): View {
    const span = (columns - 1) * source.stride + rows;
    if (source.stride <= rows + SHORT_COLUMN && span + 5 * source.stride <= REGION) {
      this.#heap.set(source.data.subarray(source.offset, source.offset + span), region);
      return view(this.#heap, region, source.stride);
    }
    const staged = view(this.#heap, region, rows | 1); // An odd stride keeps columns out of each other's cache sets.
    copyBlock(rows, columns, source, staged);
    return staged;
  }

  /** Stages a rows × columns block of op(matrix); returns the steps, in bytes, down a column and along a row. */
  #stageFactor(transposed: boolean, rows: number, columns: number, matrix: View, region: number): [number, number] {
    if (transposed) return [this.#bytes * this.#stage(columns, rows, matrix, region).stride, this.#bytes];
    return [this.#bytes, this.#bytes * this.#stage(rows, columns, matrix, region).stride];
  }

  #multiply(
    form: Transposition,
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: View,
    b: View,
    beta: 0 | 1,
    c: View,
    lowerOnly: boolean,
  ): void {
    const { packStrips, multiplyStrips } = this.#kernels;
    const transposeA = form[0] === "T";
    const transposeB = form[1] === "T";
    if (k === 0 && beta === 0) {
      for (let j = 0; j < n; j++) c.data.fill(0, c.offset + j * c.stride, c.offset + j * c.stride + m);
    }
    for (let j = 0; j < n; j += BLOCK_COLUMNS) {
      const columns = Math.min(BLOCK_COLUMNS, n - j);
      for (let p = 0; p < k; p += BLOCK_DEPTH) {
        const depth = Math.min(BLOCK_DEPTH, k - p);
        const bBlock = transposeB ? corner(b, j, p) : corner(b, p, j);
        const [bDown, bAlong] = this.#stageFactor(transposeB, depth, columns, bBlock, STAGED_B);
        for (let i = lowerOnly ? j : 0; i < m; i += BLOCK_ROWS) {
          const rows = Math.min(BLOCK_ROWS, m - i);
          const aBlock = transposeA ? corner(a, p, i) : corner(a, i, p);
          const [aDown, aAlong] = this.#stageFactor(transposeA, rows, depth, aBlock, STAGED_A);
          packStrips(this.#single, this.#bytes * STAGED_A, aDown, aAlong, rows, depth, alpha, this.#bytes * STRIPS);

          const cBlock = corner(c, i, j);
          const staged = view(this.#heap, STAGED_C, roundUp(rows, 32 / this.#bytes));
          if (beta === 0 && p === 0) this.#heap.fill(0, STAGED_C, STAGED_C + staged.stride * columns);
          else copyBlock(rows, columns, cBlock, staged);
          const shift = lowerOnly ? i - j : NO_TRIANGLE;
          const [strips, right, target] = [this.#bytes * STRIPS, this.#bytes * STAGED_B, this.#bytes * STAGED_C];
          multiplyStrips(
            this.#single,
            rows,
            columns,
            depth,
            strips,
            right,
            bDown,
            bAlong,
            target,
            this.#bytes * staged.stride,
            shift,
          );
          copyBlock(rows, columns, staged, cBlock);
        }
      }
    }
  }

  #substitute(transposed: boolean, m: number, n: number, l: View, x: View): void {
    const { substitute } = this.#kernels;
    const lStep = this.#bytes * this.#stage(n, n, l, STAGED_B).stride;
    for (let i = 0; i < m; i += BLOCK_ROWS) {
      const rows = Math.min(BLOCK_ROWS, m - i);
      const staged = view(this.#heap, STAGED_C, roundUp(rows, 64 / this.#bytes));
      const xStep = this.#bytes * staged.stride;
      copyBlock(rows, n, corner(x, i, 0), staged);
      if (transposed) {
        substitute(this.#single, rows, n, this.#bytes * STAGED_C, xStep, this.#bytes * STAGED_B, lStep, this.#bytes);
      } else {
        const lastColumn = this.#bytes * STAGED_C + (n - 1) * xStep;
        const lastEntry = this.#bytes * STAGED_B + (n - 1) * (lStep + this.#bytes);
        substitute(this.#single, rows, n, lastColumn, -xStep, lastEntry, -this.#bytes, -lStep);
      }
      copyBlock(rows, n, staged, corner(x, i, 0));
    }
  }
}

export function loadEmbeddedBlas(): Blas {
  const binary = readFileSync(createRequire(import.meta.url).resolve("#kernels.wasm"));
  const kernels = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports as unknown as Exports;
  kernels.memory.grow(PAGES);
  const both = { double: new EmbeddedBlas(kernels, "double"), single: new EmbeddedBlas(kernels, "single") };
  return {
    gemm: (form, m, n, k, alpha, a, b, beta, c) => both[precisionOf(c.data)].gemm(form, m, n, k, alpha, a, b, beta, c),
    subtractLower: (m, n, k, a, b, beta, c) => both[precisionOf(c.data)].subtractLower(m, n, k, a, b, beta, c),
    divideByLower: (transposed, m, n, l, x) => both[precisionOf(x.data)].divideByLower(transposed, m, n, l, x),
  };
}
