// The corner between two ladders: cells stretched along both axes, whose mass is the product of the two columns'.
// Axis 0 is x. Offsets are in bytes.
import { advanceNodes, Column, couplingsOf, tie, vectorBytes } from './column';
import { gemm32 } from './gemm';
import { add, mul, sub } from './simd';
import { ACCELERATE, blendLanes, CORRECT, Plan } from './sweep';

@unmanaged
export class Corner {
  columnX: Column;
  columnZ: Column;
  valuesX: usize;
  valuesZ: usize;
  state: usize;
  work: usize;
  k11: f32;
  k13: f32;
  k15: f32;
  k33: f32;
  k35: f32;
  k55: f32;
  kappa: f32;
  ratio: f32;
}

export function cornerAt(first: usize, index: i32): Corner {
  return changetype<Corner>(first + index * offsetof<Corner>());
}

/** From one component to the next. */
function widthOf(plan: Plan): usize {
  return <usize>max(plan.lanes, 16) * 4;
}

/** From one node to the next along an axis. For axis 2 it is the whole vector. */
function stepOf(plan: Plan, corner: Corner, axis: i32): usize {
  return (
    2 * widthOf(plan) * (axis > 0 ? corner.columnX.cells + 1 : 1) * (axis > 1 ? corner.columnZ.cells + 1 : 1)
  );
}

function times(factor: f32, x: v128): v128 {
  return mul(f32x4.splat(factor), x);
}

/** One of the three `factors` of a column's cell. */
function factorOf(plan: Plan, column: Column, which: usize, cell: usize): f32 {
  return load<f32>(column.factors + 4 * (which * column.length + cell * plan.lanes));
}

function addTo(at: usize, value: v128): void {
  v128.store(at, add(v128.load(at), value));
}

/** Adds to one component at a cell's four nodes, given what is dual to its s, gx, gz and h. */
function spread(f: usize, right: usize, down: usize, s: v128, gx: v128, gz: v128, h: v128): void {
  const even = add(s, h),
    odd = sub(s, h),
    p = add(gx, gz),
    q = sub(gx, gz);
  addTo(f, sub(even, p));
  addTo(f + right, add(odd, q));
  addTo(f + down, sub(odd, q));
  addTo(f + down + right, add(even, p));
}

function sumOf(v: usize, right: usize, down: usize): v128 {
  return add(add(v128.load(v), v128.load(v + right)), add(v128.load(v + down), v128.load(v + down + right)));
}

/** `work` += K x + E v of the cell n along x and m along z. */
function cellForces(plan: Plan, k: Corner, n: usize, m: usize): void {
  const width = widthOf(plan),
    right = width * 2,
    down = stepOf(plan, k, 1),
    size = stepOf(plan, k, 2);
  const slopeX = factorOf(plan, k.columnX, 0, n),
    rootX = factorOf(plan, k.columnX, 1, n) * 2;
  const slopeZ = factorOf(plan, k.columnZ, 0, m),
    rootZ = factorOf(plan, k.columnZ, 1, m) * 2;
  const onX = slopeX * rootZ,
    onZ = rootX * slopeZ,
    kappa = k.kappa * slopeX * slopeZ * slopeX * slopeZ;
  const damped = plan.stage !== CORRECT;
  const rate: f32 = damped
    ? (factorOf(plan, k.columnX, 2, n) * rootZ * rootZ + factorOf(plan, k.columnZ, 2, m) * rootX * rootX) / 4
    : 0;
  const first = m * down + n * right;
  for (let at = first; at < first + <usize>plan.lanes * 4; at += 16) {
    let x = k.state + (damped ? 0 : 2 * size) + at;
    let a = v128.load(x),
      b = v128.load(x + right),
      c = v128.load(x + down),
      d = v128.load(x + down + right);
    const gxx = times(onX, add(sub(d, a), sub(b, c))),
      gzx = times(onZ, sub(sub(d, a), sub(b, c))),
      hx = times(kappa, sub(add(a, d), add(b, c)));
    x += width;
    a = v128.load(x);
    b = v128.load(x + right);
    c = v128.load(x + down);
    d = v128.load(x + down + right);
    const gxz = times(onX, add(sub(d, a), sub(b, c))),
      gzz = times(onZ, sub(sub(d, a), sub(b, c))),
      hz = times(kappa, sub(add(a, d), add(b, c)));
    const shear = add(times(k.ratio, gzx), gxz);
    const sxx = add(add(times(k.k11, gxx), times(k.k13, gzz)), times(k.k15, shear));
    const szz = add(add(times(k.k13, gxx), times(k.k33, gzz)), times(k.k35, shear));
    const sxz = add(add(times(k.k15, gxx), times(k.k35, gzz)), times(k.k55, shear));
    const v = k.state + size + at;
    spread(
      k.work + at,
      right,
      down,
      times(rate, sumOf(v, right, down)),
      times(onX, sxx),
      times(onZ * k.ratio, sxz),
      hx,
    );
    spread(
      k.work + at + width,
      right,
      down,
      times(rate, sumOf(v + width, right, down)),
      times(onX, sxz),
      times(onZ, szz),
      hz,
    );
  }
}

/**
 * Eliminates along one axis, and hands what reaches the edge to the other column. That column takes forces on nodes and
 * eliminates them itself, so the second axis undoes the first one's work on its edge.
 */
function eliminateAlong(plan: Plan, corner: Corner, axis: i32): void {
  const own = axis ? corner.columnZ : corner.columnX,
    other = axis ? corner.columnX : corner.columnZ;
  const step = stepOf(plan, corner, axis),
    aside = stepOf(plan, corner, 1 - axis),
    edge = corner.work + stepOf(plan, corner, 2);
  const lanes = plan.lanes,
    node = <usize>lanes * 4;
  memory.fill(edge, 0, 8 * other.stride);
  for (let component = 0; component < 2; component++) {
    const couplings = couplingsOf(own, component !== axis),
      undo = couplingsOf(other, component === axis);
    for (let m = <usize>axis; m <= other.cells; m++) {
      let at = corner.work + widthOf(plan) * component + m * aside + own.cells * step;
      for (let n = own.cells; n > 0; n--, at -= step)
        blendLanes(at - step, 1, at - step, -load<f32>(couplings + 4 * n), at, lanes);
      const to = edge + 4 * component * other.stride + m * node;
      blendLanes(to, 1, at, 0, at, lanes);
      if (axis) blendLanes(to - node, 1, to - node, load<f32>(undo + 4 * m), at, lanes);
    }
  }
  gemm32(
    <i32>other.modes,
    <i32>other.stride,
    2,
    axis ? corner.valuesX : corner.valuesZ,
    1,
    other.modes,
    edge,
    other.stride,
    other.work,
    other.stride,
    1,
  );
}

export function cornerForces(plan: Plan, corner: Corner): void {
  memory.fill(corner.work, 0, stepOf(plan, corner, 2));
  for (let m: usize = 0; m < corner.columnZ.cells; m++)
    for (let n: usize = 0; n < corner.columnX.cells; n++) cellForces(plan, corner, n, m);
  eliminateAlong(plan, corner, 0);
  eliminateAlong(plan, corner, 1);
}

/** The two edges move with their columns' ends, and the other nodes follow. */
export function advanceCorner(plan: Plan, corner: Corner): void {
  const width = widthOf(plan),
    right = width * 2,
    down = stepOf(plan, corner, 1),
    size = stepOf(plan, corner, 2);
  const u = corner.state,
    forces = corner.work,
    edge = forces + size,
    node = <usize>plan.lanes * 4;
  const change = plan.stage === ACCELERATE ? u + 2 * size : forces;
  for (let axis = 0; axis < 2; axis++) {
    const column = axis ? corner.columnZ : corner.columnX,
      stride = column.stride;
    const x = column.state + (plan.stage === ACCELERATE ? 2 * vectorBytes(column) : 0);
    gemm32(
      2,
      <i32>stride,
      <i32>column.modes,
      axis ? corner.valuesZ : corner.valuesX,
      column.modes,
      1,
      x,
      stride,
      edge,
      stride,
      0,
    );
    for (let i: usize = 0; i < 2 * (column.cells + 1); i++) {
      const at = (i >> 1) * stepOf(plan, corner, axis) + (i & 1) * width;
      tie(plan, change + at, edge + 4 * (i & 1) * stride + (i >> 1) * node, u + at, size);
    }
  }
  const nx = corner.columnX.cells,
    nz = corner.columnZ.cells;
  const factor: f32 = plan.stage === CORRECT ? -1.0 / 12 : -1;
  for (let row: usize = 2; row < 2 * (nz + 1); row++) {
    const m = row >> 1,
      cx = couplingsOf(corner.columnX, (row & 1) === 1),
      cz = couplingsOf(corner.columnZ, (row & 1) === 0) + 4 * m;
    const coupling = load<f32>(cz),
      scale = factor * load<f32>(cz + 4 * (nz + 1));
    for (let i: usize = 0; i < node; i += 16) {
      let at = m * down + (row & 1) * width + i;
      // A node plus the coupling times the one inside it along z.
      let running = add(v128.load(change + at), times(coupling, v128.load(change + at - down)));
      for (let n: usize = 1; n <= nx; n++) {
        at += right;
        running = sub(
          times(scale * load<f32>(cx + 4 * (nx + 1 + n)), v128.load(forces + at)),
          times(load<f32>(cx + 4 * n), running),
        );
        v128.store(change + at, sub(running, times(coupling, v128.load(change + at - down))));
      }
    }
  }
  if (plan.stage !== ACCELERATE)
    for (let at: usize = 0; at < size; at += width) advanceNodes(u + at, size, change + at, node);
}
