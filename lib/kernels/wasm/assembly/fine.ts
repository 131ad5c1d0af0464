import { add, flush, mul, sub } from './simd';

@unmanaged
class Plan {
  rows: i32;
  stride: usize;
  planes: usize;
  tilted: i32;
  u: usize;
  v: usize;
  keep: usize;
  keepVaries: usize;
  load: usize;
  loadFirst: i32;
  loadEnd: i32;
  amplitudes: usize;
  scratch: usize;
  corrected: i32;
  ratio: f32;
  fourth: f32;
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

// Type arguments are AssemblyScript's only way to compile a function twice: i32 is yes, and i8 is no.
function is<Flag>(): bool {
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

/** v ← keep (keep v + acceleration), u ← u + v. */
function advance(u: usize, v: usize, keep: usize, acceleration: v128): void {
  const q = v128.load(keep);
  const next = flush(mul(q, add(mul(q, v128.load(v)), acceleration)));
  v128.store(v, next);
  v128.store(u, add(v128.load(u), next));
}

/**
 * One row of cells, between the node rows `top` and `bottom`. Their forces complete the top row, whose share
 * from the cells above waits in `carry`, and start the bottom one.
 * The first pass gives b = L⁻¹ (f − K u); the `Second` gives b + L⁻¹ (L − M − K / 12) b.
 * The `Last` pass of a step advances the top row; any other writes it to `out`.
 */
function cellRow<Tilted, Second, Last>(
  plan: Plan,
  row: i32,
  top: usize,
  bottom: usize,
  carry: usize,
  out: usize,
  amplitudes: usize,
): void {
  const z = plan.stride * 4;
  const lineBytes: usize = is<Tilted>() ? 576 : 448;
  const offset = <usize>row * 2 * z;
  const u = plan.u + offset,
    v = plan.v + offset,
    keep = plan.keep + offset * plan.keepVaries;
  const loaded = row >= plan.loadFirst && row < plan.loadEnd;
  const load = plan.load + <usize>(row - plan.loadFirst) * 4 * z;
  const zero = i32x4(0, 0, 0, 0);
  const planes = plan.planes + <usize>row * (z >> 6) * lineBytes;
  const ratio = f32x4.splat(plan.ratio);
  const fourth = f32x4.splat(plan.fourth);
  let topX = zero,
    bottomX = topX,
    topZ = topX,
    bottomZ = topX;

  for (let i: usize = 0; i < z; i += 16) {
    const cell = planes + (i >> 6) * lineBytes + (i & 63);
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
      sxx = sub(mul(fourth, sxx), mul(mass, gxx));
      szx = sub(mul(fourth, szx), mul(mass, gzx));
      sxz = sub(mul(fourth, sxz), mul(mass, gxz));
      szz = sub(mul(fourth, szz), mul(mass, gzz));
      kappa = sub(mul(fourth, kappa), mul(mass, f32x4(5.0 / 3, 5.0 / 3, 5.0 / 3, 5.0 / 3)));
    }
    const inverseMass = v128.load(cell, INVERSE_MASS);

    let h = mul(kappa, hx);
    p = add(sxx, szx);
    q = sub(sxx, szx);
    b = sub(q, h);
    d = add(h, p);
    let force = add(add(v128.load(carry + i), sub(h, p)), shift(topX, b));
    v128.store(carry + i, sub(shift(bottomX, d), add(q, h)));
    topX = b;
    bottomX = d;
    let next = sub(
      is<Second>() ? v128.load(top + i) : loaded ? blend(load + i, z + z, amplitudes) : zero,
      mul(inverseMass, force),
    );
    if (is<Last>()) advance(u + i, v + i, keep + i, next);
    else v128.store(out + i, next);

    h = mul(kappa, hz);
    p = add(sxz, szz);
    q = sub(sxz, szz);
    b = sub(q, h);
    d = add(h, p);
    force = add(add(v128.load(carry + j), sub(h, p)), shift(topZ, b));
    v128.store(carry + j, sub(shift(bottomZ, d), add(q, h)));
    topZ = b;
    bottomZ = d;
    next = sub(
      is<Second>() ? v128.load(top + j) : loaded ? blend(load + j, z + z, amplitudes) : zero,
      mul(inverseMass, force),
    );
    if (is<Last>()) advance(u + j, v + j, keep + j, next);
    else v128.store(out + j, next);
  }
}

/** Each step follows the one before it by a row or two, so that a row is stepped many times while in cache. */
function wavefront<Tilted>(plan: Plan, steps: i32): void {
  const rowBytes = plan.stride * 8;
  const lag = plan.corrected ? 2 : 1;
  memory.fill(plan.scratch, 0, <usize>steps * 4 * rowBytes);
  for (let front = 0; front < plan.rows + lag * steps; front++) {
    for (let step = 0; step < steps; step++) {
      const row = front - lag * step;
      if (row < 0 || row > plan.rows) continue;
      const work = plan.scratch + <usize>(4 * step) * rowBytes;
      const u = plan.u + <usize>row * rowBytes;
      const amplitudes = plan.amplitudes + 8 * step;
      if (plan.corrected) {
        const b = work + <usize>(2 + (row & 1)) * rowBytes;
        const above = work + <usize>(3 - (row & 1)) * rowBytes;
        if (row < plan.rows) cellRow<Tilted, i8, i8>(plan, row, u, u + rowBytes, work, b, amplitudes);
        if (row > 0) cellRow<Tilted, i32, i32>(plan, row - 1, above, b, work + rowBytes, 0, 0);
      } else if (row < plan.rows) {
        cellRow<Tilted, i8, i32>(plan, row, u, u + rowBytes, work, 0, amplitudes);
      }
    }
  }
}

export function fineSteps(at: usize, steps: i32): void {
  const plan = changetype<Plan>(at);
  if (plan.tilted) wavefront<i32>(plan, steps);
  else wavefront<i8>(plan, steps);
}
