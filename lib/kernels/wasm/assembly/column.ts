// One column of a ladder. Its mass is Σ pivot (uₙ + coupling · uₙ₋₁)², so forces are eliminated from the outside in
// and handed to the element, and the element's motion is then carried from the inside out. Offsets are in bytes.
import { gemm32 } from './gemm';
import { add, flush, mul, sub } from './simd';
import { ACCELERATE, blendLanes, CORRECT, Face, Plan, postShare } from './sweep';

@unmanaged
export class Column {
  modes: usize;
  across: usize;
  cells: usize;
  length: usize;
  stride: usize;
  state: usize;
  work: usize;
  matrix: usize;
  tilted: i32;
  factors: usize;
  masses: usize;
  projection: usize;
  mixing: usize;
}

const FACE_ROWS: usize = 4,
  CHUNK = 32,
  ROW: usize = 4 * CHUNK;

export function columnAt(first: usize, index: i32): Column {
  return changetype<Column>(first + index * (offsetof<Column>() + 2 * offsetof<Face>()));
}

export function columnFace(column: Column, end: usize): Face {
  return changetype<Face>(changetype<usize>(column) + offsetof<Column>() + end * offsetof<Face>());
}

export function vectorBytes(column: Column): usize {
  return 4 * column.modes * column.stride;
}

/** The couplings of the component across the side, or of the one along it. One over each pivot follows them. */
export function couplingsOf(column: Column, along: bool): usize {
  return column.masses + (along ? 8 * (column.cells + 1) : 0);
}

function chunkOf(column: Column): usize {
  return column.work + 2 * vectorBytes(column);
}

function groupBytes(column: Column): usize {
  return (column.modes + FACE_ROWS) * ROW;
}

/** Puts d / √σ and √σ m of some cells in their rows of the chunk. */
function fillChunk(column: Column, x: usize, at: usize, lanes: i32): void {
  const slopes = column.factors + at,
    roots = slopes + 4 * column.length,
    group = groupBytes(column),
    next = <usize>lanes * 4;
  x += at;
  for (let j: usize = 0, row = chunkOf(column); j < column.modes; j++, row += ROW, x += 4 * column.stride) {
    const d = j < column.across ? row : row + group,
      m = j < column.across ? row + group : row;
    for (let i: usize = 0; i < ROW; i += 16) {
      const inner = v128.load(x + i),
        outer = v128.load(x + i + next);
      v128.store(d + i, mul(v128.load(slopes + i), sub(outer, inner)));
      v128.store(m + i, mul(v128.load(roots + i), add(outer, inner)));
    }
  }
}

/** In each group, `rows` of the matrix from the `first`, times that many of the chunk's rows as `depth`. */
function multiplyChunk(column: Column, first: usize, rows: usize, depth: usize): void {
  const height = column.modes + FACE_ROWS,
    chunk = chunkOf(column);
  for (let start: usize = 0; start <= height; start += height) {
    const skip: usize = column.tilted ? 0 : start;
    gemm32(
      <i32>rows,
      CHUNK,
      <i32>(column.tilted ? height + depth : depth),
      column.matrix + 4 * ((start + first) * 2 * height + skip),
      2 * height,
      1,
      chunk + skip * ROW,
      CHUNK,
      chunk + (2 * height + start + first) * ROW,
      CHUNK,
      0,
    );
  }
}

/** Puts (γ j − g, −j) of both ends in their rows of the chunk. */
function fillFluxes(plan: Plan, column: Column, at: usize): void {
  const length = column.length * 4;
  for (let row: usize = 0; row < 4; row++) {
    const face = columnFace(column, row & 1);
    const j = plan.facesIn + face.offset + (row & 2) * length + at;
    const to = chunkOf(column) + (row >> 1) * groupBytes(column) + (column.modes + 2 * (row & 1)) * ROW;
    if (!face.modes) memory.fill(to, 0, 2 * ROW);
    for (let i: usize = 0; face.modes && i < ROW; i += 16) {
      v128.store(to + i, sub(mul(f32x4.splat(face.gamma), v128.load(j + i)), v128.load(j + length + i)));
      v128.store(to + ROW + i, f32x4.neg(v128.load(j + i)));
    }
  }
}

/** K x + E v of each cell: on its inner node in the first vector of `work`, and on its outer node in the second. */
export function columnForces(plan: Plan, column: Column): void {
  const size = vectorBytes(column),
    length = column.length * 4,
    stride = column.stride * 4,
    group = groupBytes(column);
  const damped = plan.stage !== CORRECT,
    next = <usize>plan.lanes * 4,
    work = column.work,
    v = column.state + size;
  for (let at: usize = 0; at < length; at += ROW) {
    fillChunk(column, damped ? column.state : v + size, at, plan.lanes);
    fillFluxes(plan, column, at);
    multiplyChunk(column, 0, column.modes, column.modes + FACE_ROWS);
    const slopes = column.factors + at,
      roots = slopes + length,
      rates = roots + length;
    for (let j: usize = 0, row = chunkOf(column) + 2 * group; j < column.modes; j++, row += ROW) {
      const d = j < column.across ? row : row + group,
        m = j < column.across ? row + group : row;
      const inner = work + j * stride + at,
        outer = inner + size,
        moving = v + j * stride + at;
      for (let i: usize = 0; i < ROW; i += 16) {
        const difference = mul(v128.load(slopes + i), v128.load(d + i));
        let mean = mul(v128.load(roots + i), v128.load(m + i));
        if (damped)
          mean = add(
            mean,
            mul(v128.load(rates + i), add(v128.load(moving + i), v128.load(moving + i + next))),
          );
        v128.store(inner + i, sub(mean, difference));
        v128.store(outer + i, add(mean, difference));
      }
    }
  }
  for (let j: usize = 0; j < column.modes; j++) memory.fill(work + j * stride + length, 0, stride - length);
}

/** Sums each node's forces and passes them inwards. What reaches node 0 goes to `edge`, as [mode, lane]. */
export function eliminateColumn(column: Column, edge: usize, lanes: i32): void {
  const node = <usize>lanes * 4,
    size = vectorBytes(column);
  for (let j: usize = 0; j < column.modes; j++) {
    const couplings = couplingsOf(column, j >= column.across);
    let at = column.work + 4 * j * column.stride + column.cells * node;
    for (let n = column.cells; n > 0; n--, at -= node) {
      blendLanes(at, 1, at, 1, at - node + size, lanes);
      blendLanes(at - node, 1, at - node, -load<f32>(couplings + 4 * n), at, lanes);
    }
    blendLanes(edge + j * node, 1, at, 0, at, lanes);
  }
}

/**
 * The change that takes a node to `target`: a itself in the first stage, or else what is to be added to v with a.
 * Since it is measured from u, rounding cannot part a ladder from what it is tied to.
 */
export function tie(plan: Plan, change: usize, target: usize, u: usize, size: usize): void {
  for (let i: usize = 0; i < <usize>plan.lanes * 4; i += 4) {
    let value = load<f32>(target + i);
    if (plan.stage !== ACCELERATE)
      value = value - load<f32>(u + i) - load<f32>(u + size + i) - load<f32>(u + 2 * size + i);
    store<f32>(change + i, value);
  }
}

/** v ← v + a + change, u ← u + v, over `bytes` of vectors that are `size` apart. */
export function advanceNodes(u: usize, size: usize, change: usize, bytes: usize): void {
  const v = u + size,
    a = v + size;
  for (let i: usize = 0; i < bytes; i += 16) {
    const next = flush(add(v128.load(v + i), add(v128.load(a + i), v128.load(change + i))));
    v128.store(v + i, next);
    v128.store(u + i, add(v128.load(u + i), next));
  }
}

/** Node 0 moves to `edge` and the others follow. Then the faces get the new vector's shares. */
export function advanceColumn(plan: Plan, column: Column, edge: usize): void {
  const lanes = plan.lanes,
    node = <usize>lanes * 4,
    size = vectorBytes(column),
    stride = column.stride,
    modes = column.modes;
  const u = column.state,
    a = u + 2 * size,
    length = column.length * 4;
  let forces = column.work;
  if (column.mixing) {
    gemm32(
      <i32>modes,
      <i32>stride,
      <i32>modes,
      column.mixing,
      modes,
      1,
      forces,
      stride,
      forces + size,
      stride,
      0,
    );
    forces += size;
  }
  const change = plan.stage === ACCELERATE ? a : forces;
  const factor: f32 = plan.stage === CORRECT ? -1.0 / 12 : -1;
  for (let j: usize = 0; j < modes; j++) {
    const couplings = couplingsOf(column, j >= column.across),
      scales = couplings + 4 * (column.cells + 1);
    let at = j * stride * 4;
    tie(plan, change + at, edge + j * node, u + at, size);
    for (let n: usize = 1; n <= column.cells; n++) {
      at += node;
      blendLanes(
        change + at,
        factor * load<f32>(scales + 4 * n),
        forces + at,
        -load<f32>(couplings + 4 * n),
        change + at - node,
        lanes,
      );
    }
  }
  if (plan.stage !== ACCELERATE) advanceNodes(u, size, change, size);

  const group = groupBytes(column),
    shares = chunkOf(column) + 2 * group + modes * ROW;
  for (let at: usize = 0; at < length; at += ROW) {
    fillChunk(column, plan.stage === ACCELERATE ? a : u, at, lanes);
    multiplyChunk(column, modes, FACE_ROWS, modes);
    for (let row: usize = 0; row < 8; row++) {
      const face = columnFace(column, row >> 2);
      const from = shares + ((row >> 1) & 1) * group + (2 * (row >> 2) + (row & 1)) * ROW;
      if (face.modes) postShare(plan, face, plan.facesOut + face.offset + (row & 3) * length + at, from, ROW);
    }
  }
}
