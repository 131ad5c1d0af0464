// Float64 vectors of any length.

export function get(vector: usize, i: i32): f64 {
  return load<f64>(vector + <usize>i * 8);
}

export function put(vector: usize, i: i32, value: f64): void {
  store<f64>(vector + <usize>i * 8, value);
}

export function dot(a: usize, b: usize, n: i32): f64 {
  let even = f64x2(0, 0),
    odd = even;
  const whole = <usize>(n & ~3) * 8;
  for (let i: usize = 0; i < whole; i += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a + i), v128.load(b + i)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (let i = n & ~3; i < n; i++) sum += get(a, i) * get(b, i);
  return sum;
}

/** y −= s a + t b. */
export function subtract(y: usize, s: f64, a: usize, t: f64, b: usize, n: i32): void {
  const ss = f64x2.splat(s),
    tt = f64x2.splat(t);
  const whole = <usize>(n & ~1) * 8;
  for (let i: usize = 0; i < whole; i += 16) {
    const change = f64x2.add(f64x2.mul(ss, v128.load(a + i)), f64x2.mul(tt, v128.load(b + i)));
    v128.store(y + i, f64x2.sub(v128.load(y + i), change));
  }
  if (n & 1) put(y, n - 1, get(y, n - 1) - (s * get(a, n - 1) + t * get(b, n - 1)));
}

export function gemv(
  rows: i32,
  columns: i32,
  a: usize,
  stride: usize,
  x: usize,
  y: usize,
  transposed: i32,
): void {
  if (!transposed) {
    for (let i = 0; i < rows; i++) put(y, i, dot(a + <usize>i * stride * 8, x, columns));
    return;
  }
  memory.fill(y, 0, <usize>columns * 8);
  for (let i = 0; i < rows; i += 2, a += stride * 16) {
    const paired = i + 1 < rows;
    subtract(y, -get(x, i), a, paired ? -get(x, i + 1) : 0, paired ? a + stride * 8 : a, columns);
  }
}
