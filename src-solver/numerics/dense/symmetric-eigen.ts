import { NumericalFailure } from "../memory.ts";

export interface SmallEigensystem {
  /** Ascending. */
  values: Float64Array;
  vectors: Float64Array[];
}

/** Householder reduction to tridiagonal form (Golub and Van Loan, algorithm 8.3.1). Returns the rows of Qᵀ. */
function tridiagonalise(a: Float64Array[], diagonal: Float64Array, beside: Float64Array): Float64Array[] {
  const n = a.length;
  const w = new Float64Array(n);
  const reflectors: { v: Float64Array; first: number }[] = [];
  for (let k = 0; k < n; k++) {
    const v = a[k];
    diagonal[k] = v[k];
    let tail = 0;
    for (let i = k + 2; i < n; i++) tail += v[i] * v[i];
    beside[k] = k + 1 < n ? v[k + 1] : 0;
    if (tail < 1e-280) continue;

    const length = Math.sqrt(tail + v[k + 1] ** 2);
    beside[k] = v[k + 1] > 0 ? -length : length;
    v[k + 1] -= beside[k];
    const scale = Math.sqrt(2 / (tail + v[k + 1] ** 2));
    for (let i = k + 1; i < n; i++) v[i] *= scale; // The reflector is now I - v vᵀ.
    let projection = 0;
    for (let i = k + 1; i < n; i++) {
      w[i] = tailDot(a[i], v, k + 1);
      projection += w[i] * v[i];
    }
    for (let i = k + 1; i < n; i++) w[i] -= 0.5 * projection * v[i];
    for (let i = k + 1; i < n; i++) {
      const row = a[i];
      for (let j = k + 1; j < n; j++) row[j] -= v[i] * w[j] + w[i] * v[j];
    }
    reflectors.push({ v, first: k + 1 });
  }
  return Array.from({ length: n }, (_, index) => {
    const row = new Float64Array(n);
    row[index] = 1;
    for (let r = reflectors.length - 1; r >= 0; r--) {
      const { v, first } = reflectors[r];
      if (first > index) continue;
      const along = tailDot(row, v, first);
      for (let j = first; j < n; j++) row[j] -= along * v[j];
    }
    return row;
  });
}

function tailDot(a: Float64Array, b: Float64Array, first: number): number {
  let total = 0;
  for (let i = first; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** One implicit QR step with Wilkinson's shift on rows low..high (Golub and Van Loan, algorithm 8.3.2). */
function chaseBulge(d: Float64Array, e: Float64Array, vectors: Float64Array[], low: number, high: number): void {
  const half = (d[high - 1] - d[high]) / 2;
  const last = e[high - 1];
  const shift = d[high] - (last * last) / (half + (half < 0 ? -1 : 1) * Math.hypot(half, last));
  let x = d[low] - shift;
  let bulge = e[low];
  for (let k = low; k < high; k++) {
    const radius = Math.hypot(x, bulge);
    const c = radius === 0 ? 1 : x / radius;
    const s = radius === 0 ? 0 : bulge / radius;
    if (k > low) e[k - 1] = radius;
    const [first, second, between] = [d[k], d[k + 1], e[k]];
    d[k] = c * c * first + 2 * c * s * between + s * s * second;
    d[k + 1] = s * s * first - 2 * c * s * between + c * c * second;
    e[k] = c * s * (second - first) + (c * c - s * s) * between;
    x = e[k];
    if (k + 1 < high) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    const [p, q] = [vectors[k], vectors[k + 1]];
    for (let i = 0; i < p.length; i++) {
      const old = p[i];
      p[i] = c * old + s * q[i];
      q[i] = c * q[i] - s * old;
    }
  }
}

/** All eigenpairs of a small symmetric matrix, given by a function that is asked for row ≤ column only. */
export function symmetricEigen(size: number, entry: (row: number, column: number) => number): SmallEigensystem {
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  let scale = Number.MIN_VALUE;
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      rows[i][j] = entry(i, j);
      rows[j][i] = rows[i][j];
      scale = Math.max(scale, Math.abs(rows[i][j]));
    }
  }
  for (const row of rows) for (let j = 0; j < size; j++) row[j] /= scale;

  const d = new Float64Array(size);
  const e = new Float64Array(size);
  const vectors = tridiagonalise(rows, d, e);
  const negligible = (k: number): boolean =>
    Math.abs(e[k]) <= Number.EPSILON * (Math.abs(d[k]) + Math.abs(d[k + 1]) + 1e-4);
  let steps = 0;
  for (let high = size - 1; high > 0; ) {
    if (negligible(high - 1)) {
      high--;
      continue;
    }
    let low = high - 1;
    while (low > 0 && !negligible(low - 1)) low--;
    if (++steps > 60 * size)
      throw new NumericalFailure("A matrix holds values that are not finite. Check the input for extreme numbers.");
    chaseBulge(d, e, vectors, low, high);
  }
  const order = Array.from(d.keys()).sort((a, b) => d[a] - d[b]);
  return { values: Float64Array.from(order, (k) => d[k] * scale), vectors: order.map((k) => vectors[k]) };
}
