// What the parts of a coarse sweep share.
import { gemm32 } from './gemm';
import { add, mul, sub } from './simd';

@unmanaged
export class Plan {
  stage: i32;
  lanes: i32;
  facesIn: usize;
  facesOut: usize;
  readings: usize;
  scratch: usize;
  scratchStride: usize;
  amplitude: f32;
  secondAmplitude: f32;
  eta: f32;
  floor: f32;
  relaxation: usize;
}

@unmanaged
export class Element {
  size: i32;
  faceMatrix: usize;
  diagonal: usize;
  state: usize;
  loss: usize;
  tractionMatrix: usize;
  compliance: usize;
  damping: usize;
  load: usize;
  probeMatrix: usize;
  probes: i32;
  readingOffset: usize;
  ladder: usize;
  awake: i32;
}

@unmanaged
export class Face {
  modes: i32;
  offset: usize;
  adds: i32;
  gamma: f32;
}

export const TRACE = 0,
  ACCELERATE = 1,
  CORRECT = 2;

export function faceOf(element: Element, side: i32): Face {
  return changetype<Face>(changetype<usize>(element) + offsetof<Element>() + side * offsetof<Face>());
}

/** y += Aᵀ x, for A of `rows` × `size`. */
export function lift(y: usize, matrix: usize, rows: i32, size: i32, x: usize, lanes: i32): void {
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
export function project(y: usize, matrix: usize, rows: i32, size: i32, x: usize, lanes: i32): void {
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

/** Writes a share to its face, or adds it to the one that is there. */
export function postShare(plan: Plan, face: Face, to: usize, from: usize, bytes: usize): void {
  const floor = f32x4.splat(plan.floor);
  if (bytes === 4)
    store<f32>(to, (face.adds ? load<f32>(to) : 0) + (load<f32>(from) + plan.floor - plan.floor));
  else if (face.adds)
    for (let i: usize = 0; i < bytes; i += 16)
      v128.store(to + i, add(v128.load(to + i), sub(add(v128.load(from + i), floor), floor)));
  else
    for (let i: usize = 0; i < bytes; i += 16)
      v128.store(to + i, sub(add(v128.load(from + i), floor), floor));
}

/** to = a · x + b · y, for each lane of one node. */
export function blendLanes(to: usize, a: f32, x: usize, b: f32, y: usize, lanes: i32): void {
  if (lanes === 1) {
    store<f32>(to, a * load<f32>(x) + b * load<f32>(y));
    return;
  }
  const first = f32x4.splat(a),
    second = f32x4.splat(b);
  for (let i: usize = 0; i < <usize>lanes * 4; i += 16)
    v128.store(to + i, add(mul(first, v128.load(x + i)), mul(second, v128.load(y + i))));
}
