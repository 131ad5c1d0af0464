// Time steps of the fine grid.
import { cellSpan, is, Plan } from './fine-cells';
import { addRow, advanceSpan, solveLeft, solveRight } from './fine-ladders';
import { finishColumns, pullAlongRow, pullDownColumns, scaleRow } from './fine-surface';

/** Where a step keeps b on a row. Only one step at a time is at work on a ladder, so they all share its rows. */
function bRow(plan: Plan, step: i32, row: i32): usize {
  const rowBytes = plan.stride * 8;
  const below = row - (plan.rows - plan.bottom);
  if (row < plan.top) return plan.ladderScratch + <usize>row * rowBytes;
  if (below >= 0 && below < plan.bottom) return plan.ladderScratch + <usize>(plan.top + below) * rowBytes;
  return plan.scratch + <usize>(4 * step + 2 + (row & 1)) * rowBytes;
}

/**
 * One pass over a band: the rows that the mass ties together. That is the top or bottom ladder with the row on its
 * edge, or any other row alone. The bytes from `left` up to `right` are ordinary, and need only `cellSpan`.
 */
function passBand<Tilted, Second, Last>(plan: Plan, step: i32, band: i32): void {
  const z = plan.stride * 4,
    rowBytes = z + z;
  const first = band && plan.top ? band + plan.top - 1 : band;
  const count = first < plan.top ? plan.top : first === plan.rows - plan.bottom ? plan.bottom : 1;
  const left = count > 1 || i32.load(plan.surfaceRows + 4 * first) ? z : 4 * plan.left,
    right = max(left, z - 4 * plan.right);
  const out = is<Last>()
    ? plan.ladderScratch + <usize>(plan.top + plan.bottom) * rowBytes
    : bRow(plan, step, first);
  const carry = plan.scratch + <usize>(4 * step + (is<Second>() ? 1 : 0)) * rowBytes;
  const bare = !is<Last>() || (!plan.keep && plan.uniformKeep === 1);
  const stiff = !is<Second>() || plan.order === 4;
  const amplitudes = plan.amplitudes + 8 * step;

  for (let row = first; row < first + count; row++) {
    const top = is<Second>() ? bRow(plan, step, row) : plan.u + <usize>row * rowBytes;
    const bottom = is<Second>() ? bRow(plan, step, row + 1) : top + rowBytes;
    const into = out + <usize>(row - first) * rowBytes;
    const seam = plan.seams;
    const flat = <usize>i32.load(plan.surfaceRows + 4 * row),
      upright = plan.surfaceColumns + 32 * row,
      tensions = seam + 16;
    v128.store(seam, i32x4(0, 0, 0, 0));
    v128.store(tensions, i32x4(0, 0, 0, 0));
    if (flat && stiff) pullAlongRow(flat, top, carry, z);
    if (plan.surfaceColumns && stiff) pullDownColumns(plan, upright, top, bottom, carry, tensions);
    cellSpan<Tilted, Second, Last, i32, i8>(plan, row, top, bottom, carry, into, amplitudes, seam, 0, left);
    if (bare && (is<Second>() ? plan.order === 4 : row < plan.loadFirst || row >= plan.loadEnd))
      cellSpan<Tilted, Second, Last, i8, i32>(
        plan,
        row,
        top,
        bottom,
        carry,
        into,
        amplitudes,
        seam,
        left,
        right,
      );
    else
      cellSpan<Tilted, Second, Last, i8, i8>(
        plan,
        row,
        top,
        bottom,
        carry,
        into,
        amplitudes,
        seam,
        left,
        right,
      );
    cellSpan<Tilted, Second, Last, i32, i8>(plan, row, top, bottom, carry, into, amplitudes, seam, right, z);
    if (flat) scaleRow(flat + z, into, z);
    if (plan.surfaceColumns) finishColumns(plan, upright + 16, tensions, carry, into);
    if (plan.leftScans) solveLeft(plan, into);
    if (plan.rightScans) solveRight(plan, into);
  }

  const inwards = first ? -1 : 1,
    outermost = first ? count - 1 : 0;
  const apart = <usize>inwards * rowBytes;
  const factors = plan.rowFactors + 8 * first;
  for (let depth = 1; depth < count; depth++) {
    const k = outermost + inwards * depth;
    const solved = out + <usize>k * rowBytes;
    addRow(solved, v128.load32_splat(factors + 8 * k), solved - apart, z, 0, z);
  }
  for (let depth = count - 1; depth >= 0; depth--) {
    const k = outermost + inwards * depth;
    const solved = out + <usize>k * rowBytes;
    if (depth < count - 1) addRow(solved, v128.load32_splat(factors + 8 * k, 4), solved + apart, z, 0, z);
    if (!is<Last>()) continue;
    const b = is<Second>() ? bRow(plan, step, first + k) : 0;
    if (left > 0) advanceSpan(plan, first + k, solved, b, 0, left);
    if (right < z) advanceSpan(plan, first + k, solved, b, right, z);
  }
}

/**
 * Each step follows the one before it by a band or two, so that a row is stepped many times while in cache.
 * The last row has no cells, so it leaves each carry at zero for the next call.
 */
function wavefront<Tilted>(plan: Plan, steps: i32): void {
  const lag = plan.order ? 2 : 1;
  const bands = plan.rows - max(0, plan.top - 1) - max(0, plan.bottom - 1);
  for (let front = 0; front < bands + lag * steps; front++) {
    for (let step = 0; step < steps; step++) {
      const band = front - lag * step;
      if (band < 0 || band > bands) continue;
      if (plan.order) {
        if (band < bands) passBand<Tilted, i8, i8>(plan, step, band);
        if (band > 0) passBand<Tilted, i32, i32>(plan, step, band - 1);
      } else if (band < bands) {
        passBand<Tilted, i8, i32>(plan, step, band);
      }
    }
  }
}

export function fineSteps(at: usize, steps: i32): void {
  const plan = changetype<Plan>(at);
  if (plan.tilted) wavefront<i32>(plan, steps);
  else wavefront<i8>(plan, steps);
}
