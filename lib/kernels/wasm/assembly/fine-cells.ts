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
  taps: usize;
  scratch: usize;
  order: i32;
  ratio: f32;
  left: usize;
  right: usize;
  leftScans: usize;
  rightScans: usize;
  top: i32;
  bottom: i32;
  rowFactors: usize;
  ladderScratch: usize;
  seams: usize;
  surfaceRows: usize;
  surfaceColumns: usize;
  lastColumn: usize;
  rowKinds: usize;
  edges: usize;
  inverseMassZ: usize;
  relaxation: usize;
  memories: usize;
  memoryLength: usize;
  lossScratch: usize;
  lossLines: usize;
  lossRows: usize;
  lossColumns: usize;
}

/** Where a step keeps b on a row. Only one step at a time is at work on a ladder, so they all share its rows. */
export function bRow(plan: Plan, step: i32, row: i32): usize {
  const rowBytes = plan.stride * 8;
  const below = row - (plan.rows - plan.bottom);
  if (row < plan.top) return plan.ladderScratch + <usize>row * rowBytes;
  if (below >= 0 && below < plan.bottom) return plan.ladderScratch + <usize>(plan.top + below) * rowBytes;
  return plan.scratch + <usize>(4 * step + 2 + (row & 1)) * rowBytes;
}

/** Where a pass leaves a band's accelerations. */
export function solvedRows(plan: Plan, last: bool, step: i32, first: i32): usize {
  return last ? plan.ladderScratch + plan.stride * 8 * (plan.top + plan.bottom) : bRow(plan, step, first);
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
export function shift(previous: v128, current: v128): v128 {
  return v128.shuffle<f32>(previous, current, 3, 4, 5, 6);
}

/** The two loads, `apart` bytes apart, times their amplitudes. */
export function blend(load: usize, apart: usize, amplitudes: usize): v128 {
  const first = mul(v128.load32_splat(amplitudes), v128.load(load));
  return add(first, mul(v128.load32_splat(amplitudes, 4), v128.load(load + apart)));
}

/** The sum over each cell's corners, in a field whose rows are `apart` bytes apart. */
function cornerSum(at: usize, apart: usize): v128 {
  return add(add(v128.load(at), v128.load(at, 4)), add(v128.load(at + apart), v128.load(at + apart, 4)));
}

/** v ← keep (keep v + acceleration), u ← u + v. */
export function advance<Bare>(u: usize, v: usize, keep: v128, acceleration: v128): void {
  const next = flush(
    is<Bare>() ? add(v128.load(v), acceleration) : mul(keep, add(mul(keep, v128.load(v)), acceleration)),
  );
  v128.store(v, next);
  v128.store(u, add(v128.load(u), next));
}

/**
 * The cells between the node rows `top` and `bottom`, from byte `from` up to `to`. Their forces complete the top row,
 * whose share from the cells above waits in `carry`, and start the bottom one. They are gathered as forces on each
 * column's sum, bottom + top, and its rise, bottom − top: gx is the change in the sum across a cell, gz the total of
 * its two rises, and h their change. The four numbers at `seam` hand the last cell's share to the next span.
 *
 * The first pass gives b = L⁻¹ (f − K u − E v); the `Second` gives b − L⁻¹ (K − 12 (L − M)) b / 12, without K at order 2.
 * The `Last` pass of a step advances the top row; any other writes it to `out`.
 * `Stretched` cells only divide their forces by the diagonal of L's factors, and always write them to `out`.
 * `Bare` ones are known to need the stiffness, and to have no load or `keep`, which saves the tests for those.
 */
export function cellSpan<Tilted, Second, Last, Stretched, Bare>(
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
  let lines = plan.lines + <usize>row * (z >> 4) + (from >> 4);
  let cell: usize = 0;
  const inverseMassZ = plan.inverseMassZ << 2;
  const plainRatio = f32x4.splat(plan.ratio);
  const stiff = !is<Second>() || plan.order === 4;
  const uniformKeep = f32x4.splat(plan.uniformKeep);
  let sumX = v128.load32_splat(seam),
    sumZ = v128.load32_splat(seam, 4),
    riseX = v128.load32_splat(seam, 8),
    riseZ = v128.load32_splat(seam, 12);

  for (let i = from; i < to; i += 16) {
    if (i & 63) cell += 16;
    else {
      cell = <usize>i32.load(lines);
      lines += 4;
    }
    const extra = cell + (is<Tilted>() ? 576 : 448);
    const j = i + z;
    let a = v128.load(top + i);
    let b = v128.load(top + i, 4);
    let c = v128.load(bottom + i);
    let d = v128.load(bottom + i, 4);
    const gxx = sub(add(d, b), add(c, a));
    c = sub(c, a);
    d = sub(d, b);
    const gzx = add(d, c),
      hx = sub(d, c);
    a = v128.load(top + j);
    b = v128.load(top + j, 4);
    c = v128.load(bottom + j);
    d = v128.load(bottom + j, 4);
    const gxz = sub(add(d, b), add(c, a));
    c = sub(c, a);
    d = sub(d, b);
    const gzz = add(d, c),
      hz = sub(d, c);

    let sxx = zero,
      szx = zero,
      sxz = zero,
      szz = zero,
      kappa = zero;
    if (is<Bare>() || stiff) {
      const ratio = is<Stretched>() ? v128.load(extra, RATIO) : plainRatio;
      const shear = add(mul(ratio, gzx), gxz);
      const k13 = v128.load(cell, K13);
      sxx = add(mul(v128.load(cell, K11), gxx), mul(k13, gzz));
      szz = add(mul(k13, gxx), mul(v128.load(cell, K33), gzz));
      sxz = mul(v128.load(cell, K55), shear);
      if (is<Tilted>()) {
        const k15 = v128.load(cell, K15),
          k35 = v128.load(cell, K35);
        sxx = add(sxx, mul(k15, shear));
        szz = add(szz, mul(k35, shear));
        sxz = add(sxz, add(mul(k15, gxx), mul(k35, gzz)));
      }
      szx = mul(ratio, sxz);
      kappa = v128.load(cell, KAPPA);
    }
    if (is<Second>()) {
      // In an ordinary cell, L − M on the hourglass is 5/3 of that on a difference.
      const mass = v128.load(cell, MASS);
      const massZ = is<Stretched>() ? v128.load(extra, MASS_Z) : mass;
      sxx = sub(sxx, mul(mass, gxx));
      szx = sub(szx, mul(massZ, gzx));
      sxz = sub(sxz, mul(mass, gxz));
      szz = sub(szz, mul(massZ, gzz));
      kappa = sub(kappa, is<Stretched>() ? v128.load(extra, MASS_H) : mul(mass, f32x4.splat(5.0 / 3)));
    }

    let drag = is<Stretched>() && !is<Second>() ? mul(v128.load(extra, DRAG), cornerSum(v + i, z + z)) : zero;
    b = is<Stretched>() && !is<Second>() ? add(sxx, drag) : sxx;
    let onSum = sub(shift(sumX, b), is<Stretched>() && !is<Second>() ? sub(sxx, drag) : sxx);
    sumX = b;
    let twist = mul(kappa, hx);
    d = add(szx, twist);
    let onRise = add(shift(riseX, d), sub(szx, twist));
    riseX = d;
    a = v128.load(cell, INVERSE_MASS);
    a = mul(is<Second>() ? mul(a, f32x4.splat(1.0 / 12)) : a, sub(sub(onRise, onSum), v128.load(carry + i)));
    v128.store(carry + i, add(onSum, onRise));
    if (is<Second>() && !is<Stretched>()) a = add(a, v128.load(top + i));
    if (!is<Second>() && !is<Bare>() && loaded) a = add(a, blend(load + i, z + z, amplitudes));
    if (is<Last>() && !is<Stretched>())
      advance<Bare>(u + i, v + i, !is<Bare>() && keep ? v128.load(keep + i) : uniformKeep, a);
    else v128.store(out + i, a);

    drag = is<Stretched>() && !is<Second>() ? mul(v128.load(extra, DRAG), cornerSum(v + j, z + z)) : zero;
    b = is<Stretched>() && !is<Second>() ? add(sxz, drag) : sxz;
    onSum = sub(shift(sumZ, b), is<Stretched>() && !is<Second>() ? sub(sxz, drag) : sxz);
    sumZ = b;
    twist = mul(kappa, hz);
    d = add(szz, twist);
    onRise = add(shift(riseZ, d), sub(szz, twist));
    riseZ = d;
    a = v128.load(cell + inverseMassZ);
    a = mul(is<Second>() ? mul(a, f32x4.splat(1.0 / 12)) : a, sub(sub(onRise, onSum), v128.load(carry + j)));
    v128.store(carry + j, add(onSum, onRise));
    if (is<Second>() && !is<Stretched>()) a = add(a, v128.load(top + j));
    if (!is<Second>() && !is<Bare>() && loaded) a = add(a, blend(load + j, z + z, amplitudes));
    if (is<Last>() && !is<Stretched>())
      advance<Bare>(u + j, v + j, !is<Bare>() && keep ? v128.load(keep + j) : uniformKeep, a);
    else v128.store(out + j, a);
  }
  v128.store32_lane(seam, sumX, 3);
  v128.store32_lane(seam + 4, sumZ, 3);
  v128.store32_lane(seam + 8, riseX, 3);
  v128.store32_lane(seam + 12, riseZ, 3);
}
