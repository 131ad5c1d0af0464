// Time steps of the fine grid.
import { bRow, cellSpan, is, Plan, solvedRows } from './fine-cells';
import { finishFluid, fluidRow } from './fine-fluid';
import { advanceSpan, solveBand, solveLeft, solveRight } from './fine-ladders';
import { lossRow, relaxRows } from './fine-loss';
import { finishColumns, pullAlongRow, pullDownColumns, scaleRow } from './fine-surface';

const SOLID_ROW = 1,
  FLUID_ROW = 2;

/** Makes a row's first load for a step, from its taps. */
function tapRow(plan: Plan, step: i32, row: i32): void {
  const ends = plan.taps + 4 * (row - plan.loadFirst);
  const first = <usize>i32.load(ends),
    end = <usize>i32.load(ends + 4);
  for (let tap = first; tap < end; tap += 12) f32.store(<usize>i32.load(tap), 0);
  for (let tap = first; tap < end; tap += 12) {
    const load = <usize>i32.load(tap);
    f32.store(load, f32.load(load) + f32.load(tap + 4) * f32.load(<usize>i32.load(tap + 8) + 4 * step));
  }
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
  const out = solvedRows(plan, is<Last>(), step, first);
  const kind = i32.load(plan.rowKinds + 4 * first);
  const edges = changetype<Plan>(plan.edges);
  const carry = plan.scratch + <usize>(4 * step + (is<Second>() ? 1 : 0)) * rowBytes;
  const bare = !is<Last>() || (!plan.keep && plan.uniformKeep === 1);
  const stiff = !is<Second>() || plan.order === 4;
  const amplitudes = plan.amplitudes + 8 * step;

  for (let row = first; row < first + count; row++) {
    const top = is<Second>() ? bRow(plan, step, row) : plan.u + <usize>row * rowBytes;
    const bottom = is<Second>() ? bRow(plan, step, row + 1) : top + rowBytes;
    const into = out + <usize>(row - first) * rowBytes;
    if (!is<Second>() && plan.taps && row >= plan.loadFirst && row < plan.loadEnd) tapRow(plan, step, row);
    if (!is<Second>() && plan.relaxation) {
      relaxRows(plan, SOLID_ROW, step, row);
      if (plan.edges) relaxRows(edges, FLUID_ROW, step, row);
      if (kind & SOLID_ROW) lossRow(plan, step, row, carry);
    }
    if (kind & FLUID_ROW) {
      const own = solvedRows(edges, is<Last>(), step, first) + <usize>(row - first) * rowBytes;
      fluidRow(is<Second>(), plan, step, row, top, bottom, carry, own);
    }
    if (!(kind & SOLID_ROW)) continue;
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
    if (plan.leftScans) solveLeft(plan, into, 2);
    if (plan.rightScans) solveRight(plan, into, 2);
  }

  if (kind & FLUID_ROW) finishFluid(is<Second>(), is<Last>(), edges, step, first, count);
  if (!(kind & SOLID_ROW)) return;
  if (count > 1) solveBand(plan, out, first, count, 0);
  for (let k = 0; is<Last>() && k < count; k++) {
    const solved = out + <usize>k * rowBytes;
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
