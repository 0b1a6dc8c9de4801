// AssemblyScript: the inner loops of the embedded back end. Addresses and steps are in bytes.
// The caller pads every operand to whole tiles, so no loop here has a remainder.

/** Copies A into strips of four rows, each stored depth by depth, scaled by alpha. */
export function packStrips(
  source: i32,
  rowStep: i32,
  depthStep: i32,
  rows: i32,
  depth: i32,
  alpha: f64,
  target: i32,
): void {
  const scale = f64x2.splat(alpha);
  let to = target;
  for (let row = 0; row < rows; row += 4) {
    let from = source + row * rowStep;
    for (let p = 0; p < depth; p++) {
      const upper = v128.load64_lane(from + rowStep, v128.load64_zero(from), 1);
      const lower = v128.load64_lane(from + 3 * rowStep, v128.load64_zero(from + 2 * rowStep), 1);
      v128.store(to, f64x2.mul(upper, scale));
      v128.store(to, f64x2.mul(lower, scale), 16);
      from += depthStep;
      to += 32;
    }
  }
}

function addColumn(c: i32, upper: v128, lower: v128): void {
  v128.store(c, f64x2.add(v128.load(c), upper));
  v128.store(c, f64x2.add(v128.load(c, 16), lower), 16);
}

/** Adds a strip of A times five columns of B to a 4 × 5 tile of C, which stays in ten registers meanwhile. */
function multiplyTile(depth: i32, strip: i32, b: i32, depthStep: i32, step: i32, c: i32, cStep: i32): void {
  let u0 = f64x2.splat(0);
  let u1 = u0;
  let u2 = u0;
  let u3 = u0;
  let u4 = u0;
  let l0 = u0;
  let l1 = u0;
  let l2 = u0;
  let l3 = u0;
  let l4 = u0;
  let from = b;
  const end = strip + 32 * depth;
  for (let a = strip; a < end; a += 32) {
    const upper = v128.load(a);
    const lower = v128.load(a, 16);
    let factor = v128.load64_splat(from);
    u0 = f64x2.relaxed_madd(upper, factor, u0);
    l0 = f64x2.relaxed_madd(lower, factor, l0);
    factor = v128.load64_splat(from + step);
    u1 = f64x2.relaxed_madd(upper, factor, u1);
    l1 = f64x2.relaxed_madd(lower, factor, l1);
    factor = v128.load64_splat(from + 2 * step);
    u2 = f64x2.relaxed_madd(upper, factor, u2);
    l2 = f64x2.relaxed_madd(lower, factor, l2);
    factor = v128.load64_splat(from + 3 * step);
    u3 = f64x2.relaxed_madd(upper, factor, u3);
    l3 = f64x2.relaxed_madd(lower, factor, l3);
    factor = v128.load64_splat(from + 4 * step);
    u4 = f64x2.relaxed_madd(upper, factor, u4);
    l4 = f64x2.relaxed_madd(lower, factor, l4);
    from += depthStep;
  }
  addColumn(c, u0, l0);
  addColumn(c + cStep, u1, l1);
  addColumn(c + 2 * cStep, u2, l2);
  addColumn(c + 3 * cStep, u3, l3);
  addColumn(c + 4 * cStep, u4, l4);
}

/** C += A B, leaving out tiles in which row + `lowerShift` is less than the column throughout. */
export function multiplyStrips(
  rows: i32,
  columns: i32,
  depth: i32,
  strips: i32,
  b: i32,
  depthStep: i32,
  columnStep: i32,
  c: i32,
  cStep: i32,
  lowerShift: i32,
): void {
  for (let column = 0; column < columns; column += 5) {
    for (let row = max(0, column - lowerShift) & ~3; row < rows; row += 4) {
      const tile = c + 8 * row + column * cStep;
      multiplyTile(depth, strips + 8 * row * depth, b + column * columnStep, depthStep, columnStep, tile, cStep);
    }
  }
}

/**
 * Substitution on eight rows of X at a time: column j loses the earlier columns p times T(p, j).
 * Negative steps make it run backwards.
 */
export function substitute(rows: i32, columns: i32, x: i32, xStep: i32, t: i32, pStep: i32, jStep: i32): void {
  for (let row = 0; row < rows; row += 8) {
    for (let j = 1; j < columns; j++) {
      let known = x + 8 * row;
      const target = known + j * xStep;
      let coefficient = t + j * jStep;
      let x0 = v128.load(target);
      let x1 = v128.load(target, 16);
      let x2 = v128.load(target, 32);
      let x3 = v128.load(target, 48);
      for (let p = 0; p < j; p++) {
        const factor = v128.load64_splat(coefficient);
        x0 = f64x2.relaxed_nmadd(v128.load(known), factor, x0);
        x1 = f64x2.relaxed_nmadd(v128.load(known, 16), factor, x1);
        x2 = f64x2.relaxed_nmadd(v128.load(known, 32), factor, x2);
        x3 = f64x2.relaxed_nmadd(v128.load(known, 48), factor, x3);
        known += xStep;
        coefficient += pStep;
      }
      v128.store(target, x0);
      v128.store(target, x1, 16);
      v128.store(target, x2, 32);
      v128.store(target, x3, 48);
    }
  }
}
