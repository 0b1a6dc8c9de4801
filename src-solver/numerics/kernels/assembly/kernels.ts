// AssemblyScript: the inner loops of the embedded back end. Addresses and steps are in bytes.
// The caller pads every operand to whole tiles, so no loop here has a remainder.

/** Copies A into strips two vectors high, each stored depth by depth, scaled by alpha. */
function packStripsOf<T>(
  source: i32,
  rowStep: i32,
  depthStep: i32,
  rows: i32,
  depth: i32,
  alpha: f64,
  target: i32,
): void {
  const size = <i32>sizeof<T>();
  const scale = v128.splat<T>(<T>alpha);
  let to = target;
  for (let row = 0; row < rows; row += 32 / size) {
    let from = source + row * rowStep;
    for (let p = 0; p < depth; p++) {
      if (rowStep !== size) for (let i = 0; i < 32 / size; i++) store<T>(to + i * size, load<T>(from + i * rowStep));
      const gathered = rowStep === size ? from : to;
      v128.store(to, v128.mul<T>(v128.load(gathered), scale));
      v128.store(to, v128.mul<T>(v128.load(gathered, 16), scale), 16);
      from += depthStep;
      to += 32;
    }
  }
}

function addColumn<T>(c: i32, upper: v128, lower: v128): void {
  v128.store(c, v128.add<T>(v128.load(c), upper));
  v128.store(c, v128.add<T>(v128.load(c, 16), lower), 16);
}

/** Adds a strip of A times five columns of B to a tile of C, which stays in ten registers meanwhile. */
function multiplyTile<T>(depth: i32, strip: i32, b: i32, depthStep: i32, step: i32, c: i32, cStep: i32): void {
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
    let factor = v128.load_splat<T>(from);
    u0 = v128.relaxed_madd<T>(upper, factor, u0);
    l0 = v128.relaxed_madd<T>(lower, factor, l0);
    factor = v128.load_splat<T>(from + step);
    u1 = v128.relaxed_madd<T>(upper, factor, u1);
    l1 = v128.relaxed_madd<T>(lower, factor, l1);
    factor = v128.load_splat<T>(from + 2 * step);
    u2 = v128.relaxed_madd<T>(upper, factor, u2);
    l2 = v128.relaxed_madd<T>(lower, factor, l2);
    factor = v128.load_splat<T>(from + 3 * step);
    u3 = v128.relaxed_madd<T>(upper, factor, u3);
    l3 = v128.relaxed_madd<T>(lower, factor, l3);
    factor = v128.load_splat<T>(from + 4 * step);
    u4 = v128.relaxed_madd<T>(upper, factor, u4);
    l4 = v128.relaxed_madd<T>(lower, factor, l4);
    from += depthStep;
  }
  addColumn<T>(c, u0, l0);
  addColumn<T>(c + cStep, u1, l1);
  addColumn<T>(c + 2 * cStep, u2, l2);
  addColumn<T>(c + 3 * cStep, u3, l3);
  addColumn<T>(c + 4 * cStep, u4, l4);
}

/** C += A B, leaving out tiles in which row + `lowerShift` is less than the column throughout. */
function multiplyStripsOf<T>(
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
  const size = <i32>sizeof<T>();
  for (let column = 0; column < columns; column += 5) {
    for (let row = max(0, column - lowerShift) & -(32 / size); row < rows; row += 32 / size) {
      const tile = c + size * row + column * cStep;
      multiplyTile<T>(depth, strips + size * row * depth, b + column * columnStep, depthStep, columnStep, tile, cStep);
    }
  }
}

/**
 * Substitution on four vectors of rows of X at a time: column j loses the earlier columns p times T(p, j).
 * Negative steps make it run backwards.
 */
function substituteOf<T>(rows: i32, columns: i32, x: i32, xStep: i32, t: i32, pStep: i32, jStep: i32): void {
  const size = <i32>sizeof<T>();
  for (let row = 0; row < rows; row += 64 / size) {
    for (let j = 1; j < columns; j++) {
      let known = x + size * row;
      const target = known + j * xStep;
      let coefficient = t + j * jStep;
      let x0 = v128.load(target);
      let x1 = v128.load(target, 16);
      let x2 = v128.load(target, 32);
      let x3 = v128.load(target, 48);
      for (let p = 0; p < j; p++) {
        const factor = v128.load_splat<T>(coefficient);
        x0 = v128.relaxed_nmadd<T>(v128.load(known), factor, x0);
        x1 = v128.relaxed_nmadd<T>(v128.load(known, 16), factor, x1);
        x2 = v128.relaxed_nmadd<T>(v128.load(known, 32), factor, x2);
        x3 = v128.relaxed_nmadd<T>(v128.load(known, 48), factor, x3);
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

// WebAssembly exports cannot be generic, so one flag chooses the precision.

export function packStrips(
  single: bool,
  source: i32,
  rowStep: i32,
  depthStep: i32,
  rows: i32,
  depth: i32,
  alpha: f64,
  target: i32,
): void {
  if (single) packStripsOf<f32>(source, rowStep, depthStep, rows, depth, alpha, target);
  else packStripsOf<f64>(source, rowStep, depthStep, rows, depth, alpha, target);
}

export function multiplyStrips(
  single: bool,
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
  if (single) multiplyStripsOf<f32>(rows, columns, depth, strips, b, depthStep, columnStep, c, cStep, lowerShift);
  else multiplyStripsOf<f64>(rows, columns, depth, strips, b, depthStep, columnStep, c, cStep, lowerShift);
}

export function substitute(
  single: bool,
  rows: i32,
  columns: i32,
  x: i32,
  xStep: i32,
  t: i32,
  pStep: i32,
  jStep: i32,
): void {
  if (single) substituteOf<f32>(rows, columns, x, xStep, t, pStep, jStep);
  else substituteOf<f64>(rows, columns, x, xStep, t, pStep, jStep);
}
