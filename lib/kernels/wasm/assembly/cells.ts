function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** The `index`-th number of a cell's form, times x. */
function weigh(form: usize, index: usize, x: v128): v128 {
  return f64x2.mul(v128.load64_splat(form + 8 * index), x);
}

/** Adds to one component at a cell's four corners, given what is dual to its s, gx, gz and h. */
function spread(y: usize, right: usize, down: usize, s: v128, gx: v128, gz: v128, h: v128): void {
  const even = add(s, h),
    odd = sub(s, h),
    p = add(gx, gz),
    q = sub(gx, gz);
  v128.store(y, add(v128.load(y), sub(even, p)));
  v128.store(y + right, add(v128.load(y + right), add(odd, q)));
  v128.store(y + down, add(v128.load(y + down), sub(odd, q)));
  v128.store(y + down + right, add(v128.load(y + down + right), add(even, p)));
}

export function applyCells(
  forms: usize,
  nx: i32,
  nz: i32,
  ratio: f64,
  x: usize,
  y: usize,
  columns: i32,
): void {
  const z = <usize>columns * 8,
    right = z + z,
    down = <usize>(nx + 1) * right;
  const r = f64x2.splat(ratio);
  for (let iz = 0; iz < nz; iz++) {
    for (let ix = 0; ix < nx; ix++, forms += 96) {
      const corner = <usize>iz * down + <usize>ix * right;
      for (let i = corner; i < corner + z; i += 16) {
        let at = x + i;
        let a = v128.load(at),
          b = v128.load(at + right),
          c = v128.load(at + down),
          d = v128.load(at + down + right);
        const sx = add(add(a, d), add(b, c)),
          hx = sub(add(a, d), add(b, c));
        const gxx = add(sub(d, a), sub(b, c)),
          gzx = sub(sub(d, a), sub(b, c));
        at += z;
        a = v128.load(at);
        b = v128.load(at + right);
        c = v128.load(at + down);
        d = v128.load(at + down + right);
        const sz = add(add(a, d), add(b, c)),
          hz = sub(add(a, d), add(b, c));
        const gxz = add(sub(d, a), sub(b, c)),
          gzz = sub(sub(d, a), sub(b, c));
        const shear = add(f64x2.mul(r, gzx), gxz);
        const sxx = add(add(weigh(forms, 0, gxx), weigh(forms, 1, gzz)), weigh(forms, 2, shear));
        const szz = add(add(weigh(forms, 1, gxx), weigh(forms, 3, gzz)), weigh(forms, 4, shear));
        const sxz = add(add(weigh(forms, 2, gxx), weigh(forms, 4, gzz)), weigh(forms, 5, shear));
        spread(
          y + i,
          right,
          down,
          weigh(forms, 9, sx),
          add(sxx, weigh(forms, 10, gxx)),
          add(f64x2.mul(r, sxz), weigh(forms, 10, gzx)),
          add(add(weigh(forms, 6, hx), weigh(forms, 7, hz)), weigh(forms, 11, hx)),
        );
        spread(
          y + i + z,
          right,
          down,
          weigh(forms, 9, sz),
          add(sxz, weigh(forms, 10, gxz)),
          add(szz, weigh(forms, 10, gzz)),
          add(add(weigh(forms, 7, hx), weigh(forms, 8, hz)), weigh(forms, 11, hz)),
        );
      }
    }
  }
}

export function widenTransposed(
  rows: i32,
  columns: i32,
  from: usize,
  fromStride: usize,
  to: usize,
  toStride: usize,
): void {
  // Two columns at a time make whole vectors. An odd last column is paired with zero, which is padding.
  for (let j = 0; j < columns; j += 2) {
    const left = from + <usize>j * fromStride * 4,
      right = left + fromStride * 4;
    let at = to + <usize>j * 8;
    for (let i: usize = 0; i < <usize>rows * 4; i += 4, at += toStride * 8) {
      const first = v128.load32_zero(left + i);
      v128.store(
        at,
        f64x2.promote_low_f32x4(j + 1 < columns ? v128.load32_lane(right + i, first, 1) : first),
      );
    }
  }
}

export function narrowRows(rows: i32, columns: usize, from: usize, fromStride: usize, to: usize): void {
  for (let i = 0; i < rows; i++, from += fromStride * 8, to += columns * 4) {
    // An odd last column brings a number of padding, which the next row overwrites.
    for (let j: usize = 0; j < columns; j += 2)
      v128.store64_lane(to + j * 4, f32x4.demote_f64x2_zero(v128.load(from + j * 8)), 0);
  }
}

export function copyLines(from: usize, to: usize, length: usize): void {
  for (let i: usize = 0; i < length * 4; i += 32) {
    v128.store(to + i, v128.load(from + i));
    v128.store(to + i, v128.load(from + i, 16), 16);
  }
}
