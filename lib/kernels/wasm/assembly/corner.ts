// The corner between two ladders: cells stretched along both axes, whose mass is the product of the two columns'.
// Axis 0 is x. Offsets are in bytes.
import { advanceNode, Column, vectorBytes } from './column';
import { relax } from './relax';
import { add, mul, sub } from './simd';
import { ACCELERATE, blendLanes, CORRECT, lift, Plan, project } from './sweep';

@unmanaged
export class Corner {
  columnX: Column;
  columnZ: Column;
  valuesX: usize;
  valuesZ: usize;
  factorsX: usize;
  factorsZ: usize;
  state: usize;
  work: usize;
  form: usize;
  lossForm: usize;
  stiffening: f32;
  ratio: f32;
}

@unmanaged
class Form {
  k11: f32;
  k13: f32;
  k15: f32;
  k33: f32;
  k35: f32;
  k55: f32;
  kappa: f32;
}

@unmanaged
class Rung {
  slope: f32;
  root: f32;
  rate: f32;
  couplingX: f32;
  couplingZ: f32;
  inversePivotX: f32;
  inversePivotZ: f32;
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

function rungAt(corner: Corner, axis: i32, node: usize): Rung {
  return changetype<Rung>((axis ? corner.factorsZ : corner.factorsX) + node * offsetof<Rung>());
}

function couplingOf(rung: Rung, component: usize): f32 {
  return component ? rung.couplingZ : rung.couplingX;
}

function inversePivotOf(rung: Rung, component: usize): f32 {
  return component ? rung.inversePivotZ : rung.inversePivotX;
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

/** `work` += `scale` K x of the cell n along x and m along z, for the `field` x. Where that is u, it also gains E v. */
function cellForces(plan: Plan, corner: Corner, k: Form, scale: f32, field: usize, n: usize, m: usize): void {
  const width = widthOf(plan),
    right = width * 2,
    down = stepOf(plan, corner, 1),
    size = stepOf(plan, corner, 2);
  const along = rungAt(corner, 0, n + 1),
    z = rungAt(corner, 1, m + 1);
  const onX = along.slope * z.root,
    onZ = along.root * z.slope,
    twist = along.slope * z.slope,
    kappa = scale * k.kappa * twist * twist;
  const damped = field === corner.state;
  const rate: f32 = damped ? along.rate * z.root * z.root + z.rate * along.root * along.root : 0;
  const first = m * down + n * right;
  for (let at = first; at < first + <usize>plan.lanes * 4; at += 16) {
    let x = field + at;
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
    const shear = add(times(corner.ratio, gzx), gxz);
    const sxx = add(add(times(k.k11, gxx), times(k.k13, gzz)), times(k.k15, shear));
    const szz = add(add(times(k.k13, gxx), times(k.k33, gzz)), times(k.k35, shear));
    const sxz = add(add(times(k.k15, gxx), times(k.k35, gzz)), times(k.k55, shear));
    const v = corner.state + size + at;
    spread(
      corner.work + at,
      right,
      down,
      times(rate, sumOf(v, right, down)),
      times(scale * onX, sxx),
      times(scale * onZ * corner.ratio, sxz),
      hx,
    );
    spread(
      corner.work + at + width,
      right,
      down,
      times(rate, sumOf(v + width, right, down)),
      times(scale * onX, sxz),
      times(scale * onZ, szz),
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
  const width = widthOf(plan);
  for (let n = own.cells; n > 0; n--) {
    for (let row = <usize>axis * 2; row < (other.cells + 1) * 2; row++) {
      const at = corner.work + n * step + (row >> 1) * aside + (row & 1) * width;
      blendLanes(at - step, 1, at - step, -couplingOf(rungAt(corner, axis, n), row & 1), at, lanes);
    }
  }
  for (let m: usize = 0; m <= other.cells; m++) {
    const next = min(m + 1, other.cells);
    for (let component: usize = 0; component < 2; component++) {
      const forces = corner.work + component * width;
      const undo: f32 = axis && next > m ? couplingOf(rungAt(corner, 0, next), component) : 0;
      blendLanes(
        edge + component * node,
        m >= <usize>axis ? 1 : 0,
        forces + m * aside,
        undo,
        forces + next * aside,
        lanes,
      );
    }
    lift(
      other.work + m * other.node * 4,
      axis ? corner.valuesX : corner.valuesZ,
      2,
      other.modes,
      edge,
      lanes,
    );
  }
}

function addCells(plan: Plan, corner: Corner, form: usize, scale: f32, field: usize): void {
  for (let m: usize = 0; m < corner.columnZ.cells; m++)
    for (let n: usize = 0; n < corner.columnX.cells; n++)
      cellForces(plan, corner, changetype<Form>(form), scale, field, n, m);
}

export function cornerForces(plan: Plan, corner: Corner): void {
  const u = corner.state,
    size = stepOf(plan, corner, 2);
  memory.fill(corner.work, 0, size);
  if (plan.stage === CORRECT) addCells(plan, corner, corner.form, corner.stiffening, u + size * 2);
  else addCells(plan, corner, corner.form, 1, u);
  if (corner.lossForm && plan.stage !== CORRECT) {
    const filtered = corner.work + size + widthOf(plan) * 4;
    relax(plan.relaxation, filtered, u, u + size, u + size * 3, size, size);
    addCells(plan, corner, corner.lossForm, 1, filtered);
  }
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
  const lanes = plan.lanes;
  for (let axis = 0; axis < 2; axis++) {
    const column = axis ? corner.columnZ : corner.columnX;
    const x = column.state + (plan.stage === ACCELERATE ? vectorBytes(column) * 2 : 0);
    for (let n: usize = 0; n <= column.cells; n++) {
      project(edge, axis ? corner.valuesZ : corner.valuesX, 2, column.modes, x + n * column.node * 4, lanes);
      for (let component: usize = 0; component < 2; component++) {
        const at = n * stepOf(plan, corner, axis) + component * width;
        blendLanes(change + at, 1, edge + component * node, 0, u + at, lanes);
        // As at a column's node 0, the change is measured from where the node would otherwise go.
        for (let part: usize = 0; plan.stage !== ACCELERATE && part < 3; part++)
          blendLanes(change + at, 1, change + at, -1, u + at + part * size, lanes);
      }
    }
  }
  const factor: f32 = plan.stage === CORRECT ? -1.0 / 12 : -1;
  for (let row: usize = 2; row < (corner.columnZ.cells + 1) * 2; row++) {
    const z = rungAt(corner, 1, row >> 1),
      coupling = couplingOf(z, row & 1),
      scale = factor * inversePivotOf(z, row & 1);
    for (let i: usize = 0; i < node; i += 16) {
      let at = (row >> 1) * down + (row & 1) * width + i;
      // A node plus the coupling times the one inside it along z.
      let running = add(v128.load(change + at), times(coupling, v128.load(change + at - down)));
      for (let n: usize = 1; n <= corner.columnX.cells; n++) {
        const x = rungAt(corner, 0, n);
        at += right;
        running = sub(
          times(scale * inversePivotOf(x, row & 1), v128.load(forces + at)),
          times(couplingOf(x, row & 1), running),
        );
        v128.store(change + at, sub(running, times(coupling, v128.load(change + at - down))));
      }
    }
  }
  if (plan.stage === ACCELERATE) return;
  for (let at: usize = 0; at < size; at += width)
    for (let i = at; i < at + node; i += 16) advanceNode(u + i, size, v128.load(change + i));
}
