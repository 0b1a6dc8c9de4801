import type { Reals } from "../arrays.ts";

/** A column-major matrix inside a larger array: entry (i, j) is `data[offset + i + j * stride]`. */
export interface View {
  data: Reals;
  offset: number;
  stride: number;
}

export function view(data: Reals, offset: number, stride: number): View {
  return { data, offset, stride };
}

/** The part of `matrix` that starts at the given row and column. */
export function corner(matrix: View, row: number, column: number): View {
  return view(matrix.data, matrix.offset + row + column * matrix.stride, matrix.stride);
}

/** Whether each factor of a product is taken as it is (N) or transposed (T). */
export type Transposition = "NN" | "NT" | "TN" | "TT";

/**
 * Dense kernels. Each call runs on the calling thread alone; callers split work between threads.
 * The operands of one call share a precision.
 */
export interface Blas {
  /** C = alpha op(A) op(B) + beta C, with C m × n and an inner size of k. When beta is 0, C is not read. */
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
  ): void;
  /** C = beta C - A Bᵀ on and below the diagonal of the m × n matrix C, m ≥ n. Entries above it become undefined. */
  subtractLower(m: number, n: number, k: number, a: View, b: View, beta: 0 | 1, c: View): void;
  /** X = X op(L)⁻¹, with X m × n and L unit lower triangular. The diagonal and upper part of L are not read. */
  divideByLower(transposed: boolean, m: number, n: number, l: View, x: View): void;
}
