// The terms on a free side: see lib/fine/surface.ts. Its springs reach the cells' pass through `carry`. Its nodes take
// the stretched path, so that their accelerations wait in `out`, where they are scaled to their true mass.
import { Plan, shift } from './fine-cells';
import { add, mul, sub } from './simd';

/** Adds the forces of the springs that join ux along a row of `z` bytes. */
export function pullAlongRow(springs: usize, top: usize, carry: usize, z: usize): void {
  let before = i32x4(0, 0, 0, 0);
  for (let i: usize = 0; i < z; i += 16) {
    const tension = mul(v128.load(springs + i), sub(v128.load(top + i, 4), v128.load(top + i)));
    v128.store(carry + i, add(v128.load(carry + i), sub(shift(before, tension), tension)));
    before = tension;
  }
}

export function scaleRow(factors: usize, out: usize, z: usize): void {
  for (let i: usize = 0; i < z; i += 16) v128.store(out + i, mul(v128.load(out + i), v128.load(factors + i)));
}

/** Where a row keeps uz on one of the four columns. */
export function surfaceColumn(plan: Plan, k: usize): usize {
  return 4 * (plan.stride + (k < 2 ? k : plan.lastColumn + k - 3));
}

/** Adds the forces on the top row of the springs that join uz down to the bottom one, and keeps their `tensions`. */
export function pullDownColumns(
  plan: Plan,
  springs: usize,
  top: usize,
  bottom: usize,
  carry: usize,
  tensions: usize,
): void {
  for (let k: usize = 0; k < 4; k++) {
    const j = surfaceColumn(plan, k);
    const tension = f32.load(springs + 4 * k) * (f32.load(bottom + j) - f32.load(top + j));
    f32.store(tensions + 4 * k, tension);
    f32.store(carry + j, f32.load(carry + j) - tension);
  }
}

/** After the cells' pass, `carry` belongs to the bottom row, which takes the springs' other ends. */
export function finishColumns(plan: Plan, factors: usize, tensions: usize, carry: usize, out: usize): void {
  for (let k: usize = 0; k < 4; k++) {
    const j = surfaceColumn(plan, k);
    f32.store(carry + j, f32.load(carry + j) + f32.load(tensions + 4 * k));
    f32.store(out + j, f32.load(out + j) * f32.load(factors + 4 * k));
  }
}
