import { type Precision, precisionOf, type Reals } from "../arrays.ts";
import { type Blas, corner, type View } from "./blas.ts";
import { type NativeFunction, type NativeLibrary, openLibrary } from "./native-library.ts";

const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["/System/Library/Frameworks/Accelerate.framework/Accelerate"],
  win32: ["libopenblas.dll", "openblas.dll"],
};
const UNIX_LIBRARIES = ["libopenblas.so.0", "libopenblas.so"];

// The enumerations of cblas.h.
const COLUMN_MAJOR = 102;
const PLAIN = 111;
const TRANSPOSED = 112;
const LOWER = 122;
const UNIT_DIAGONAL = 132;
const RIGHT = 142;

/** A triangle this narrow is computed as a square. */
const SMALL_TRIANGLE = 64;

const pointer = ({ data, offset }: View): Reals => (offset === 0 ? data : data.subarray(offset));

export function openSystemBlas(): NativeLibrary | undefined {
  // Our own threads split the work; the library's would only compete with them.
  process.env.OPENBLAS_NUM_THREADS = "1";
  process.env.VECLIB_MAXIMUM_THREADS = "1";
  const stated = process.env.SEICHE_BLAS;
  return openLibrary(stated ? [stated] : (LIBRARIES[process.platform] ?? UNIX_LIBRARIES));
}

export function bindSystemBlas(library: NativeLibrary): Blas {
  const bindBoth = (routine: string, parameters: string): Record<Precision, NativeFunction> => ({
    double: library.bind(`void cblas_d${routine}(${parameters.replaceAll("real", "double")})`),
    single: library.bind(`void cblas_s${routine}(${parameters.replaceAll("real", "float")})`),
  });
  const gemm = bindBoth("gemm", "int, int, int, int, int, int, real, void *, int, void *, int, real, void *, int");
  const trsm = bindBoth("trsm", "int, int, int, int, int, int, int, real, void *, int, void *, int");

  const blas: Blas = {
    gemm(form, m, n, k, alpha, a, b, beta, c) {
      if (m === 0 || n === 0) return;
      const left = form[0] === "T" ? TRANSPOSED : PLAIN;
      const right = form[1] === "T" ? TRANSPOSED : PLAIN;
      const [lda, ldb] = [Math.max(1, a.stride), Math.max(1, b.stride)];
      const multiply = gemm[precisionOf(c.data)];
      multiply(COLUMN_MAJOR, left, right, m, n, k, alpha, pointer(a), lda, pointer(b), ldb, beta, pointer(c), c.stride);
    },

    subtractLower(m, n, k, a, b, beta, c) {
      if (n <= SMALL_TRIANGLE) {
        blas.gemm("NT", m, n, k, -1, a, b, beta, c);
        return;
      }
      const half = 8 * (n >> 4);
      blas.subtractLower(half, half, k, a, b, beta, c);
      blas.gemm("NT", n - half, half, k, -1, corner(a, half, 0), b, beta, corner(c, half, 0));
      blas.subtractLower(n - half, n - half, k, corner(a, half, 0), corner(b, half, 0), beta, corner(c, half, half));
      blas.gemm("NT", m - n, n, k, -1, corner(a, n, 0), b, beta, corner(c, n, 0));
    },

    divideByLower(transposed, m, n, l, x) {
      if (m === 0 || n <= 1) return;
      const form = transposed ? TRANSPOSED : PLAIN;
      const divide = trsm[precisionOf(x.data)];
      divide(COLUMN_MAJOR, RIGHT, LOWER, form, UNIT_DIAGONAL, m, n, 1, pointer(l), l.stride, pointer(x), x.stride);
    },
  };
  return blas;
}
