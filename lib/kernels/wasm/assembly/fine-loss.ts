// K_Q F u along one row. A step's first pass steps the memories of the row below, whose F u then waits in one of two working
// rows. The cells' forces reach that pass through its carry, as a free side's springs do.
import { Plan, shift } from './fine-cells';
import { pullAlongRow, surfaceColumn } from './fine-surface';
import { relax } from './relax';
import { add, mul, sub } from './simd';

// Byte offsets of the planes in a line.
const K11 = 0,
  K13 = 64,
  K33 = 128,
  K55 = 192,
  KAPPA = 256,
  RATIO = 320,
  K15 = 384,
  K35 = 448;

/** Where a step keeps F u on a row. */
export function filteredRow(plan: Plan, step: i32, row: i32): usize {
  return plan.lossScratch + <usize>(3 * step + (row & 1)) * plan.stride * 8;
}

/** Makes F u ready on both sides of a row of cells. Rows that lack this `kind` of unknown have no cell that reads it. */
export function relaxRows(plan: Plan, kind: i32, step: i32, row: i32): void {
  const rowBytes = plan.stride * 8;
  for (let next = row ? row + 1 : 0; next <= row + 1 && next < plan.rows; next++) {
    if (!(i32.load(plan.rowKinds + 4 * next) & kind)) continue;
    const offset = <usize>next * rowBytes;
    relax(
      plan.relaxation,
      filteredRow(plan, step, next),
      plan.u + offset,
      plan.v + offset,
      plan.memories + offset,
      plan.memoryLength * 4,
      rowBytes,
    );
  }
}

/** Completes the top row's forces on one component, and starts the bottom row's: see `cellSpan`. */
function deposit(forces: usize, carry: usize, onSum: v128, onRise: v128): void {
  v128.store(forces, add(v128.load(forces), add(v128.load(carry), sub(onSum, onRise))));
  v128.store(carry, add(onSum, onRise));
}

/** Adds the solid cells' K_Q F u on a row of nodes to `forces`. */
export function lossRow(plan: Plan, step: i32, row: i32, forces: usize): void {
  const z = plan.stride * 4;
  const top = filteredRow(plan, step, row),
    bottom = filteredRow(plan, step, row + 1),
    carry = plan.lossScratch + <usize>(3 * step + 2) * 2 * z;
  const lines = plan.lossLines + <usize>row * (z >> 4),
    flat = <usize>i32.load(plan.lossRows + 4 * row);
  const tilted = plan.tilted;
  if (flat) pullAlongRow(flat, top, forces, z);
  let sumX = i32x4(0, 0, 0, 0),
    sumZ = sumX,
    riseX = sumX,
    riseZ = sumX;
  for (let i: usize = 0; i < z; i += 16) {
    const cell = <usize>i32.load(lines + ((i >> 6) << 2)) + (i & 63),
      j = i + z;
    let down = sub(v128.load(bottom + i, 4), v128.load(top + i)),
      up = sub(v128.load(top + i, 4), v128.load(bottom + i));
    const gxx = add(down, up),
      gzx = sub(down, up),
      hx = sub(
        sub(v128.load(bottom + i, 4), v128.load(top + i, 4)),
        sub(v128.load(bottom + i), v128.load(top + i)),
      );
    down = sub(v128.load(bottom + j, 4), v128.load(top + j));
    up = sub(v128.load(top + j, 4), v128.load(bottom + j));
    const gzz = sub(down, up),
      hz = sub(
        sub(v128.load(bottom + j, 4), v128.load(top + j, 4)),
        sub(v128.load(bottom + j), v128.load(top + j)),
      );
    const shear = add(mul(v128.load(cell, RATIO), gzx), add(down, up));
    let sxx = add(mul(v128.load(cell, K11), gxx), mul(v128.load(cell, K13), gzz)),
      szz = add(mul(v128.load(cell, K13), gxx), mul(v128.load(cell, K33), gzz)),
      sxz = mul(v128.load(cell, K55), shear);
    if (tilted) {
      sxx = add(sxx, mul(v128.load(cell, K15), shear));
      szz = add(szz, mul(v128.load(cell, K35), shear));
      sxz = add(sxz, add(mul(v128.load(cell, K15), gxx), mul(v128.load(cell, K35), gzz)));
    }
    const szx = mul(v128.load(cell, RATIO), sxz),
      twistX = mul(v128.load(cell, KAPPA), hx),
      twistZ = mul(v128.load(cell, KAPPA), hz);
    deposit(
      forces + i,
      carry + i,
      sub(shift(sumX, sxx), sxx),
      add(shift(riseX, add(szx, twistX)), sub(szx, twistX)),
    );
    deposit(
      forces + j,
      carry + j,
      sub(shift(sumZ, sxz), sxz),
      add(shift(riseZ, add(szz, twistZ)), sub(szz, twistZ)),
    );
    sumX = sxx;
    sumZ = sxz;
    riseX = add(szx, twistX);
    riseZ = add(szz, twistZ);
  }
  for (let k: usize = 0; plan.lossColumns && k < 4; k++) {
    const j = surfaceColumn(plan, k);
    const tension =
      f32.load(plan.lossColumns + 32 * row + 4 * k) * (f32.load(bottom + j) - f32.load(top + j));
    f32.store(forces + j, f32.load(forces + j) - tension);
    f32.store(carry + j, f32.load(carry + j) + tension);
  }
}
