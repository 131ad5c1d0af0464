// The fine grid's forces along one row.
import { add, flush, mul, sub } from './simd';

@unmanaged
export class Plan {
  rows: i32;
  stride: usize;
  lines: usize;
  tilted: i32;
  u: usize;
  v: usize;
  keep: usize;
  uniformKeep: f32;
  load: usize;
  loadFirst: i32;
  loadEnd: i32;
  amplitudes: usize;
  scratch: usize;
  corrected: i32;
  ratio: f32;
  fourth: f32;
  left: usize;
  right: usize;
  leftScans: usize;
  rightScans: usize;
  top: i32;
  bottom: i32;
  rowFactors: usize;
  ladderScratch: usize;
  seams: usize;
}

// Byte offsets of the planes in a line.
const K11 = 0,
  K13 = 64,
  K33 = 128,
  K55 = 192,
  KAPPA = 256,
  MASS = 320,
  INVERSE_MASS = 384,
  K15 = 448,
  K35 = 512;
// And of the stretched planes, from the first of them.
const RATIO = 0,
  MASS_Z = 64,
  MASS_H = 128,
  DRAG = 192;

// Type arguments are AssemblyScript's only way to compile a function twice: i32 is yes, and i8 is no.
export function is<Flag>(): bool {
  return sizeof<Flag>() === 4;
}

/** Each lane's left neighbour. */
function shift(previous: v128, current: v128): v128 {
  return v128.shuffle<f32>(previous, current, 3, 4, 5, 6);
}

/** The two loads, `apart` bytes apart, times their amplitudes. */
function blend(load: usize, apart: usize, amplitudes: usize): v128 {
  const first = mul(v128.load32_splat(amplitudes), v128.load(load));
  return add(first, mul(v128.load32_splat(amplitudes, 4), v128.load(load + apart)));
}

/** The sum over each cell's corners, in a field whose rows are `apart` bytes apart. */
function cornerSum(at: usize, apart: usize): v128 {
  return add(add(v128.load(at), v128.load(at, 4)), add(v128.load(at + apart), v128.load(at + apart, 4)));
}

/** v ← keep (keep v + acceleration), u ← u + v. */
export function advance(u: usize, v: usize, keep: v128, acceleration: v128): void {
  const next = flush(mul(keep, add(mul(keep, v128.load(v)), acceleration)));
  v128.store(v, next);
  v128.store(u, add(v128.load(u), next));
}

/**
 * The cells between the node rows `top` and `bottom`, from byte `from` up to `to`. Their forces complete the top row,
 * whose share from the cells above waits in `carry`, and start the bottom one. The four numbers at `seam` hand the
 * last cell's forces on its right corners to the next span.
 *
 * The first pass gives b = L⁻¹ (f − K u − E v); the `Second` gives b + L⁻¹ (L − M − K / 12) b.
 * The `Last` pass of a step advances the top row; any other writes it to `out`.
 * `Stretched` cells only divide their forces by the diagonal of L's factors, and always write them to `out`.
 */
export function cellSpan<Tilted, Second, Last, Stretched>(
  plan: Plan,
  row: i32,
  top: usize,
  bottom: usize,
  carry: usize,
  out: usize,
  amplitudes: usize,
  seam: usize,
  from: usize,
  to: usize,
): void {
  if (from >= to) return;
  const z = plan.stride * 4;
  const offset = <usize>row * 2 * z;
  const u = plan.u + offset,
    v = plan.v + offset,
    keep = plan.keep ? plan.keep + offset : 0;
  const loaded = row >= plan.loadFirst && row < plan.loadEnd;
  const load = plan.load + <usize>(row - plan.loadFirst) * 4 * z;
  const zero = i32x4(0, 0, 0, 0);
  const lines = plan.lines + <usize>row * (z >> 4);
  const plainRatio = f32x4.splat(plan.ratio);
  const fourth = f32x4.splat(plan.fourth);
  const uniformKeep = f32x4.splat(plan.uniformKeep);
  let topX = v128.load32_splat(seam),
    topZ = v128.load32_splat(seam, 4),
    bottomX = v128.load32_splat(seam, 8),
    bottomZ = v128.load32_splat(seam, 12);

  for (let i = from; i < to; i += 16) {
    const cell = <usize>i32.load(lines + ((i >> 6) << 2)) + (i & 63);
    const extra = cell + (is<Tilted>() ? 576 : 448);
    const j = i + z;
    let a = v128.load(top + i),
      b = v128.load(top + i, 4),
      c = v128.load(bottom + i),
      d = v128.load(bottom + i, 4);
    let p = sub(d, a),
      q = sub(b, c);
    const gxx = add(p, q),
      gzx = sub(p, q),
      hx = sub(add(a, d), add(b, c));
    a = v128.load(top + j);
    b = v128.load(top + j, 4);
    c = v128.load(bottom + j);
    d = v128.load(bottom + j, 4);
    p = sub(d, a);
    q = sub(b, c);
    const gxz = add(p, q),
      gzz = sub(p, q),
      hz = sub(add(a, d), add(b, c));

    const ratio = is<Stretched>() ? v128.load(extra, RATIO) : plainRatio;
    const shear = add(mul(ratio, gzx), gxz);
    const k13 = v128.load(cell, K13);
    let sxx = add(mul(v128.load(cell, K11), gxx), mul(k13, gzz));
    let szz = add(mul(k13, gxx), mul(v128.load(cell, K33), gzz));
    let sxz = mul(v128.load(cell, K55), shear);
    if (is<Tilted>()) {
      const k15 = v128.load(cell, K15),
        k35 = v128.load(cell, K35);
      sxx = add(sxx, mul(k15, shear));
      szz = add(szz, mul(k35, shear));
      sxz = add(sxz, add(mul(k15, gxx), mul(k35, gzz)));
    }
    let szx = mul(ratio, sxz);
    let kappa = v128.load(cell, KAPPA);
    if (is<Second>()) {
      // The plane holds the cell's mass / 48, which is L − M on a difference; on the hourglass it is 5/3 of that.
      const mass = v128.load(cell, MASS);
      const massZ = is<Stretched>() ? v128.load(extra, MASS_Z) : mass;
      sxx = sub(mul(fourth, sxx), mul(mass, gxx));
      szx = sub(mul(fourth, szx), mul(massZ, gzx));
      sxz = sub(mul(fourth, sxz), mul(mass, gxz));
      szz = sub(mul(fourth, szz), mul(massZ, gzz));
      kappa = sub(
        mul(fourth, kappa),
        is<Stretched>() ? v128.load(extra, MASS_H) : mul(mass, f32x4(5.0 / 3, 5.0 / 3, 5.0 / 3, 5.0 / 3)),
      );
    }
    const inverseMass = v128.load(cell, INVERSE_MASS);

    let even = mul(kappa, hx);
    let odd = even;
    if (is<Stretched>() && !is<Second>()) {
      const drag = mul(v128.load(extra, DRAG), cornerSum(v + i, z + z));
      even = add(even, drag);
      odd = sub(odd, drag);
    }
    p = add(sxx, szx);
    q = sub(sxx, szx);
    b = sub(q, odd);
    d = add(even, p);
    let force = add(add(v128.load(carry + i), sub(even, p)), shift(topX, b));
    v128.store(carry + i, sub(shift(bottomX, d), add(q, odd)));
    topX = b;
    bottomX = d;
    if (is<Second>()) a = is<Stretched>() ? zero : v128.load(top + i);
    else a = loaded ? blend(load + i, z + z, amplitudes) : zero;
    a = sub(a, mul(inverseMass, force));
    if (is<Last>() && !is<Stretched>()) advance(u + i, v + i, keep ? v128.load(keep + i) : uniformKeep, a);
    else v128.store(out + i, a);

    even = mul(kappa, hz);
    odd = even;
    if (is<Stretched>() && !is<Second>()) {
      const drag = mul(v128.load(extra, DRAG), cornerSum(v + j, z + z));
      even = add(even, drag);
      odd = sub(odd, drag);
    }
    p = add(sxz, szz);
    q = sub(sxz, szz);
    b = sub(q, odd);
    d = add(even, p);
    force = add(add(v128.load(carry + j), sub(even, p)), shift(topZ, b));
    v128.store(carry + j, sub(shift(bottomZ, d), add(q, odd)));
    topZ = b;
    bottomZ = d;
    if (is<Second>()) a = is<Stretched>() ? zero : v128.load(top + j);
    else a = loaded ? blend(load + j, z + z, amplitudes) : zero;
    a = sub(a, mul(inverseMass, force));
    if (is<Last>() && !is<Stretched>()) advance(u + j, v + j, keep ? v128.load(keep + j) : uniformKeep, a);
    else v128.store(out + j, a);
  }
  v128.store32_lane(seam, topX, 3);
  v128.store32_lane(seam + 4, topZ, 3);
  v128.store32_lane(seam + 8, bottomX, 3);
  v128.store32_lane(seam + 12, bottomZ, 3);
}
