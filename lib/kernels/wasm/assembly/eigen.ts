// Householder reduction to a tridiagonal matrix, then implicit QR steps with Wilkinson's shift.
// Eigenvectors are kept as rows, so that every inner loop runs along memory.

import { dot, get, put, subtract } from './vectors';

/** (a, b) ← (c a + s b, c b − s a), on rows padded to an even length. */
function rotate(a: usize, b: usize, c: f64, s: f64, n: i32): void {
  const cc = f64x2.splat(c),
    ss = f64x2.splat(s);
  for (let i: usize = 0; i < <usize>n * 8; i += 16) {
    const x = v128.load(a + i),
      y = v128.load(b + i);
    v128.store(a + i, f64x2.add(f64x2.mul(cc, x), f64x2.mul(ss, y)));
    v128.store(b + i, f64x2.sub(f64x2.mul(cc, y), f64x2.mul(ss, x)));
  }
}

/** Leaves reflector k, I − v vᵀ, to the right of the diagonal in row k. */
function tridiagonalise(n: i32, matrix: usize, rowBytes: usize, d: usize, e: usize, p: usize): void {
  for (let k = 0; k < n; k++) {
    const v = matrix + <usize>k * rowBytes + <usize>(k + 1) * 8;
    const m = n - k - 1;
    put(d, k, load<f64>(v - 8));
    if (m === 0) break;
    const norm = sqrt(dot(v, v, m));
    const alpha = get(v, 0) > 0 ? -norm : norm;
    put(e, k, alpha);
    const scale = norm > 1e-100 ? 1 / sqrt(norm * (norm + abs(get(v, 0)))) : 0;
    put(v, 0, get(v, 0) - alpha);
    for (let i = 0; i < m; i++) put(v, i, get(v, i) * scale);
    const block = v + rowBytes;
    for (let i = 0; i < m; i++) put(p, i, dot(block + <usize>i * rowBytes, v, m));
    subtract(p, dot(p, v, m) / 2, v, 0, v, m);
    for (let i = 0; i < m; i++) subtract(block + <usize>i * rowBytes, get(v, i), p, get(p, i), v, m);
  }
}

function accumulateReflectors(n: i32, matrix: usize, vectors: usize, rowBytes: usize): void {
  for (let k = n - 1; k >= 0; k--) {
    const corner = <usize>k * rowBytes + <usize>k * 8;
    store<f64>(vectors + corner, 1);
    const v = matrix + corner + 8;
    for (let i = k + 1; i < n; i++) {
      const row = vectors + <usize>i * rowBytes + <usize>(k + 1) * 8;
      subtract(row, dot(row, v, n - k - 1), v, 0, v, n - k - 1);
    }
  }
}

/** Chases the bulge of one shifted step down rows `low` to `high`. */
function qrStep(low: i32, high: i32, d: usize, e: usize, n: i32, vectors: usize, rowBytes: usize): void {
  const half = (get(d, high - 1) - get(d, high)) / 2,
    last = get(e, high - 1);
  const shift = get(d, high) - (last * last) / (half + copysign(sqrt(half * half + last * last), half));
  let x = get(d, low) - shift,
    bulge = get(e, low);
  for (let k = low; k < high; k++) {
    const r = sqrt(x * x + bulge * bulge);
    const c = r > 0 ? x / r : 1,
      s = r > 0 ? bulge / r : 0;
    if (k > low) put(e, k - 1, r);
    const upper = get(d, k),
      lower = get(d, k + 1),
      between = get(e, k);
    const mixed = s * (lower - upper) + 2 * c * between;
    put(d, k, upper + s * mixed);
    put(d, k + 1, lower - s * mixed);
    x = c * mixed - between;
    put(e, k, x);
    if (k + 1 < high) {
      bulge = s * get(e, k + 1);
      put(e, k + 1, c * get(e, k + 1));
    }
    rotate(vectors + <usize>k * rowBytes, vectors + <usize>(k + 1) * rowBytes, c, s, n);
  }
}

export function eigen(
  n: i32,
  matrix: usize,
  vectors: usize,
  stride: usize,
  values: usize,
  work: usize,
): void {
  const rowBytes = stride * 8;
  tridiagonalise(n, matrix, rowBytes, values, work, work + <usize>n * 8);
  accumulateReflectors(n, matrix, vectors, rowBytes);
  let negligible: f64 = 0;
  for (let i = 0; i < n; i++) negligible = max(negligible, 1e-17 * (abs(get(values, i)) + abs(get(work, i))));
  if (!isFinite(negligible)) return put(values, 0, NaN);
  let budget = 60 * n;
  for (let high = n - 1; high > 0;) {
    let low = high;
    while (
      low > 0 &&
      abs(get(work, low - 1)) > negligible + 1e-16 * (abs(get(values, low - 1)) + abs(get(values, low)))
    )
      low--;
    if (low === high) high--;
    else if (budget-- === 0) return put(values, 0, NaN);
    else qrStep(low, high, values, work, n, vectors, rowBytes);
  }
}
