// Operations on element-sized matrices, stored by rows in buffers that the caller reuses.

/**
 * Static condensation of every freedom from `kept` on, last first. Reads and writes the lower triangle only. The
 * condensed rows keep what `recoverTail` needs.
 */
export function condenseTail(matrix: Float64Array, size: number, kept: number): void {
  for (let pivot = size - 1; pivot >= kept; pivot--) {
    const row = pivot * size;
    const inverse = 1 / matrix[row + pivot];
    for (let i = 0; i < pivot; i++) {
      const factor = matrix[row + i] * inverse;
      const target = i * size;
      for (let j = 0; j <= i; j++) matrix[target + j] -= factor * matrix[row + j];
    }
  }
}

/** Fills in the freedoms that `condenseTail` removed, given the first `kept` of `motion`. */
export function recoverTail(matrix: Float64Array, size: number, kept: number, motion: Float64Array): void {
  for (let pivot = kept; pivot < size; pivot++) {
    let force = 0;
    for (let j = 0; j < pivot; j++) force += matrix[pivot * size + j] * motion[j];
    motion[pivot] = -force / matrix[pivot * size + pivot];
  }
}

/** matrix += weight × a bᵀ, on the leading size × size entries. */
export function addOuter(
  matrix: Float64Array,
  size: number,
  weight: number,
  a: ArrayLike<number>,
  b: ArrayLike<number>,
): void {
  for (let i = 0; i < size; i++) {
    const factor = weight * a[i];
    if (factor !== 0) for (let j = 0; j < size; j++) matrix[i * size + j] += factor * b[j];
  }
}

/** Substitutes u[target] → u[target] + factor × u[source] in the quadratic form of a symmetric matrix. */
export function shear(matrix: Float64Array, size: number, target: number, source: number, factor: number): void {
  if (factor === 0) return;
  for (let j = 0; j < size; j++) matrix[source * size + j] += factor * matrix[target * size + j];
  for (let i = 0; i < size; i++) matrix[i * size + source] += factor * matrix[i * size + target];
}

/** Replaces three consecutive values, `step` apart, by their product with the 3 × 3 matrix `turn`. */
export function turnTriple(values: Float64Array, at: number, step: number, turn: ArrayLike<number>): void {
  const x = values[at];
  const y = values[at + step];
  const z = values[at + 2 * step];
  values[at] = turn[0] * x + turn[1] * y + turn[2] * z;
  values[at + step] = turn[3] * x + turn[4] * y + turn[5] * z;
  values[at + 2 * step] = turn[6] * x + turn[7] * y + turn[8] * z;
}

/** Re-expresses freedoms first..first+2 of a symmetric matrix in new axes: new components = `turn` × old. */
export function turnFreedoms(matrix: Float64Array, size: number, first: number, turn: ArrayLike<number>): void {
  for (let j = 0; j < size; j++) turnTriple(matrix, first * size + j, size, turn);
  for (let i = 0; i < size; i++) turnTriple(matrix, i * size + first, 1, turn);
}

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += a[i] * b[i];
  return total;
}
