import { gemm32 } from './gemm';
import { add, flush, mul, sub } from './simd';

@unmanaged
class Plan {
  stage: i32;
  lanes: i32;
  facesIn: usize;
  facesOut: usize;
  readings: usize;
  scratch: usize;
  scratchStride: usize;
  amplitude: f32;
  eta: f32;
}

@unmanaged
class Element {
  size: i32;
  faceMatrix: usize;
  diagonal: usize;
  state: usize;
  damping: usize;
  load: usize;
  probeMatrix: usize;
  probes: i32;
  readingOffset: usize;
}

@unmanaged
class Face {
  modes: i32;
  offset: usize;
  adds: i32;
  gamma: f32;
}

const TRACE = 0,
  ACCELERATE = 1,
  CORRECT = 2;

function faceOf(element: Element, side: i32): Face {
  return changetype<Face>(changetype<usize>(element) + offsetof<Element>() + side * offsetof<Face>());
}

/** y += Aᵀ x, for A of `rows` × `size`. */
function lift(y: usize, matrix: usize, rows: i32, size: i32, x: usize, lanes: i32): void {
  const stride = (size + 3) & ~3;
  if (lanes > 1) return gemm32(size, lanes, rows, matrix, 1, stride, x, lanes, y, lanes, 1);
  const bytes = <usize>stride * 4;
  for (let row = 0; row < rows; row += 4, x += 16, matrix += 4 * bytes) {
    const x0 = v128.load32_splat(x),
      x1 = v128.load32_splat(x, 4),
      x2 = v128.load32_splat(x, 8),
      x3 = v128.load32_splat(x, 12);
    const m1 = matrix + bytes,
      m2 = m1 + bytes,
      m3 = m2 + bytes;
    for (let i: usize = 0; i < bytes; i += 16) {
      const upper = add(mul(x0, v128.load(matrix + i)), mul(x1, v128.load(m1 + i)));
      const lower = add(mul(x2, v128.load(m2 + i)), mul(x3, v128.load(m3 + i)));
      v128.store(y + i, add(v128.load(y + i), add(upper, lower)));
    }
  }
}

/** (a0 + a1, a2 + a3, b0 + b1, b2 + b3). */
function addPairs(a: v128, b: v128): v128 {
  return add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** y = A x. With one lane, y is written up to a multiple of four rows. */
function project(y: usize, matrix: usize, rows: i32, size: i32, x: usize, lanes: i32): void {
  const stride = (size + 3) & ~3;
  if (lanes > 1) return gemm32(rows, lanes, size, matrix, stride, 1, x, lanes, y, lanes, 0);
  const bytes = <usize>stride * 4;
  for (let row = 0; row < rows; row += 4, y += 16, matrix += 4 * bytes) {
    let y0 = i32x4(0, 0, 0, 0),
      y1 = y0,
      y2 = y0,
      y3 = y0;
    const m1 = matrix + bytes,
      m2 = m1 + bytes,
      m3 = m2 + bytes;
    for (let i: usize = 0; i < bytes; i += 16) {
      const value = v128.load(x + i);
      y0 = add(y0, mul(value, v128.load(matrix + i)));
      y1 = add(y1, mul(value, v128.load(m1 + i)));
      y2 = add(y2, mul(value, v128.load(m2 + i)));
      y3 = add(y3, mul(value, v128.load(m3 + i)));
    }
    v128.store(y, addPairs(addPairs(y0, y1), addPairs(y2, y3)));
  }
}

/** Writes each face's fluxes (γ j − g, −η j) one after another. A vector may spill into what is written next. */
function gatherFluxes(plan: Plan, element: Element, to: usize): void {
  const eta = f32x4.splat(-plan.eta);
  for (let side = 0; side < 4; side++) {
    const face = faceOf(element, side);
    const bytes = <usize>(face.modes * plan.lanes) * 4;
    const j = plan.facesIn + face.offset;
    const gamma = f32x4.splat(face.gamma);
    for (let i: usize = 0; i < bytes; i += 16)
      v128.store(to + i, sub(mul(gamma, v128.load(j + i)), v128.load(j + bytes + i)));
    to += bytes;
    for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, mul(eta, v128.load(j + i)));
    to += bytes;
  }
}

/** Adds this element's share to its faces. Each face's slot is padded to whole lines. */
function scatterShares(plan: Plan, element: Element, from: usize): void {
  for (let side = 0; side < 4; side++) {
    const face = faceOf(element, side);
    const bytes = <usize>(face.modes * plan.lanes) * 8;
    const to = plan.facesOut + face.offset;
    if (face.adds)
      for (let i: usize = 0; i < bytes; i += 16)
        v128.store(to + i, add(v128.load(to + i), v128.load(from + i)));
    else for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, v128.load(from + i));
    from += bytes;
  }
}

/** y = the diagonal times x. */
function scaleRows(y: usize, element: Element, x: usize, lanes: i32, bytes: usize): void {
  if (lanes === 1) {
    for (let i: usize = 0; i < bytes; i += 16)
      v128.store(y + i, mul(v128.load(element.diagonal + i), v128.load(x + i)));
    return;
  }
  let diagonal = element.diagonal;
  for (let i: usize = 0; i < bytes; diagonal += 4) {
    const factor = v128.load32_splat(diagonal);
    for (const end = i + <usize>lanes * 4; i < end; i += 16) v128.store(y + i, mul(factor, v128.load(x + i)));
  }
}

/** v ← (I + D / 2)⁻¹ (2 v + acceleration) − v, u ← u + v. */
function advance(plan: Plan, element: Element, acceleration: usize, bytes: usize): void {
  const u = element.state,
    v = u + bytes;
  if (element.damping) {
    for (let i: usize = 0; i < bytes; i += 16) {
      const old = v128.load(v + i);
      v128.store(acceleration + i, add(add(old, old), v128.load(acceleration + i)));
      v128.store(v + i, f32x4.neg(old));
    }
    lift(v, element.damping, element.size, element.size, acceleration, plan.lanes);
    memory.fill(acceleration, 0, bytes);
  }
  for (let i: usize = 0; i < bytes; i += 16) {
    const next = flush(add(v128.load(v + i), v128.load(acceleration + i)));
    v128.store(v + i, next);
    v128.store(u + i, add(v128.load(u + i), next));
  }
}

function sweepElement(plan: Plan, element: Element): void {
  const lanes = plan.lanes,
    size = element.size,
    stage = plan.stage;
  const bytes = <usize>((size * lanes + 15) & ~15) * 4;
  const u = element.state,
    a = u + 2 * bytes;
  const faces = plan.scratch,
    y = faces + plan.scratchStride;
  let rows = 0;
  for (let side = 0; side < 4; side++) rows += 2 * faceOf(element, side).modes;

  if (stage !== TRACE) {
    gatherFluxes(plan, element, faces);
    scaleRows(y, element, stage === CORRECT ? a : u, lanes, bytes);
    lift(y, element.faceMatrix, rows, size, faces, lanes);
    const to = stage === ACCELERATE ? a : y;
    const from = stage === CORRECT ? a : element.load;
    const weight = f32x4.splat(stage === CORRECT ? 1.0 / 12 : 1);
    const amplitude = f32x4.splat(stage === CORRECT ? 1 : plan.amplitude);
    if (from)
      for (let i: usize = 0; i < bytes; i += 16)
        v128.store(to + i, sub(mul(amplitude, v128.load(from + i)), mul(weight, v128.load(y + i))));
    else for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, f32x4.neg(v128.load(y + i)));
    if (stage !== ACCELERATE) {
      advance(plan, element, y, bytes);
      if (element.probes)
        project(plan.readings + element.readingOffset, element.probeMatrix, element.probes, size, u, lanes);
    }
  }
  project(faces, element.faceMatrix, rows, size, stage === ACCELERATE ? a : u, lanes);
  scatterShares(plan, element, faces);
}

export function coarseSweep(plan: usize, records: usize, count: i32): void {
  for (let e = 0; e < count; e++, records += offsetof<Element>() + 4 * offsetof<Face>()) {
    sweepElement(changetype<Plan>(plan), changetype<Element>(records));
  }
}
