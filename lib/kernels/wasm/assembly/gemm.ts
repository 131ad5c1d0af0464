/** The depth of one pass, so that its panel of B stays in the first-level cache. */
const DEPTH = 192;

function madd<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

/** Two rows of C by one line, held in eight of the sixteen registers. Strides are in bytes. */
function block<T>(
  k: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  accumulate: bool,
): void {
  const d = c + cStride;
  let c0 = i32x4(0, 0, 0, 0),
    c1 = c0,
    c2 = c0,
    c3 = c0,
    d0 = c0,
    d1 = c0,
    d2 = c0,
    d3 = c0;
  if (accumulate) {
    c0 = v128.load(c);
    c1 = v128.load(c, 16);
    c2 = v128.load(c, 32);
    c3 = v128.load(c, 48);
    d0 = v128.load(d);
    d1 = v128.load(d, 16);
    d2 = v128.load(d, 32);
    d3 = v128.load(d, 48);
  }
  const end = b + <usize>k * bStride;
  let lowerRow = a + aRow;
  while (b !== end) {
    const upper = v128.load_splat<T>(a);
    const lower = v128.load_splat<T>(lowerRow);
    let x = v128.load(b);
    c0 = madd<T>(c0, upper, x);
    d0 = madd<T>(d0, lower, x);
    x = v128.load(b, 16);
    c1 = madd<T>(c1, upper, x);
    d1 = madd<T>(d1, lower, x);
    x = v128.load(b, 32);
    c2 = madd<T>(c2, upper, x);
    d2 = madd<T>(d2, lower, x);
    x = v128.load(b, 48);
    c3 = madd<T>(c3, upper, x);
    d3 = madd<T>(d3, lower, x);
    a += aColumn;
    lowerRow += aColumn;
    b += bStride;
  }
  v128.store(c, c0);
  v128.store(c, c1, 16);
  v128.store(c, c2, 32);
  v128.store(c, c3, 48);
  v128.store(d, d0);
  v128.store(d, d1, 16);
  v128.store(d, d2, 32);
  v128.store(d, d3, 48);
}

function gemm<T>(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  accumulate: i32,
): void {
  const size = sizeof<T>();
  let done = 0;
  do {
    const depth = min(DEPTH, k - done);
    for (let line: usize = 0; line < <usize>n * size; line += 64) {
      for (let i = 0; i < m; i += 2) {
        // An odd last row stands in for both of the block's rows.
        const next: usize = i + 1 < m ? size : 0;
        block<T>(
          depth,
          a + (<usize>i * aRow + <usize>done * aColumn) * size,
          aRow * next,
          aColumn * size,
          b + <usize>done * bStride * size + line,
          bStride * size,
          c + <usize>i * cStride * size + line,
          cStride * next,
          accumulate !== 0 || done > 0,
        );
      }
    }
    done += depth;
  } while (done < k);
}

export function gemm32(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  accumulate: i32,
): void {
  gemm<f32>(m, n, k, a, aRow, aColumn, b, bStride, c, cStride, accumulate);
}

export function gemm64(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  accumulate: i32,
): void {
  gemm<f64>(m, n, k, a, aRow, aColumn, b, bStride, c, cStride, accumulate);
}
