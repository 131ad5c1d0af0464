// An element of lossy rock: see lib/coarse/loss.ts. Its rows of j and of g are two matrices, J and G. Each mechanism keeps
// its memory less the latest input, so that F ũ = instant · ũ + past, with `past` known a step ahead.
import { apply, factorAt } from './column';
import { add, flush, mul, sub } from './simd';
import { ACCELERATE, CORRECT, Element, faceOf, lift, Plan, postShare, project } from './sweep';

// Byte offsets in a `RELAXATION_RECORD`.
const INSTANT = 8,
  MECHANISMS = 12;

function modeCount(element: Element): i32 {
  let modes = 0;
  for (let side = 0; side < 4; side++) modes += faceOf(element, side).modes;
  return modes;
}

/** Writes each face's γ j − g one after another, and likewise its −j. */
function gatherFluxes(plan: Plan, element: Element, onJumps: usize, onTractions: usize): void {
  for (let side = 0; side < 4; side++) {
    const face = faceOf(element, side);
    const bytes = <usize>(face.modes * plan.lanes) * 4,
      j = plan.facesIn + face.offset;
    for (let i: usize = 0; i < bytes; i += 16) {
      const jump = v128.load(j + i);
      v128.store(onJumps + i, sub(mul(f32x4.splat(face.gamma), jump), v128.load(j + bytes + i)));
      v128.store(onTractions + i, f32x4.neg(jump));
    }
    onJumps += bytes;
    onTractions += bytes;
  }
}

/** y += the faces' forces, and in every stage but `CORRECT`, K_Q F ũ for ũ = u − Λ⁻¹ Gᵀ j. A vector has so many `bytes`. */
export function addLossyForces(plan: Plan, element: Element, y: usize, bytes: usize): void {
  const lanes = plan.lanes,
    size = element.size,
    modes = modeCount(element);
  const onTractions = plan.scratch + 2 * plan.scratchStride,
    w = onTractions + plan.scratchStride;
  gatherFluxes(plan, element, plan.scratch, onTractions);
  lift(y, element.faceMatrix, modes, size, plan.scratch, lanes);
  if (plan.stage === CORRECT) return lift(y, element.tractionMatrix, modes, size, onTractions, lanes);
  apply(w, element.tractionMatrix, modes, size, onTractions, lanes, 0);
  const past = element.state + 3 * bytes,
    first = plan.relaxation + MECHANISMS,
    last = first + 8 * <usize>i32.load(plan.relaxation);
  const instant = v128.load32_splat(plan.relaxation, INSTANT);
  for (let row = 0; row < size; row += lanes === 1 ? 4 : 1) {
    const compliance = factorAt(element.compliance + 4 * row, lanes);
    for (let i = <usize>(row * lanes) * 4; i < <usize>((row + 1) * lanes) * 4; i += 16) {
      const pull = v128.load(w + i),
        lifted = add(v128.load(element.state + i), mul(compliance, pull));
      v128.store(y + i, add(v128.load(y + i), pull));
      v128.store(w + i, add(mul(instant, lifted), v128.load(past + i)));
      let sum = i32x4(0, 0, 0, 0);
      for (let mechanism = first, at = past + bytes + i; mechanism < last; mechanism += 8, at += bytes) {
        const next = flush(sub(v128.load(at), mul(v128.load32_splat(mechanism), add(v128.load(at), lifted))));
        v128.store(at, next);
        sum = add(sum, mul(v128.load32_splat(mechanism, 4), next));
      }
      v128.store(past + i, sum);
    }
  }
  lift(y, element.loss, size, size, w, lanes);
}

/** Posts the shares of a, or else those of the new u, whose traction is G (u + Λ⁻¹ K_Q (instant · u + past)). */
export function postLossyShares(plan: Plan, element: Element, bytes: usize): void {
  const lanes = plan.lanes,
    size = element.size,
    modes = modeCount(element);
  const x = element.state + (plan.stage === ACCELERATE ? 2 * bytes : 0);
  let jumps = plan.scratch,
    tractions = jumps + 2 * plan.scratchStride,
    stressed = x;
  if (plan.stage !== ACCELERATE) {
    const w = jumps + plan.scratchStride,
      instant = v128.load32_splat(plan.relaxation, INSTANT);
    stressed = tractions + plan.scratchStride;
    for (let i: usize = 0; i < bytes; i += 16)
      v128.store(w + i, add(mul(instant, v128.load(x + i)), v128.load(x + 3 * bytes + i)));
    apply(stressed, element.loss, size, size, w, lanes, 0);
    for (let row = 0; row < size; row += lanes === 1 ? 4 : 1) {
      const compliance = factorAt(element.compliance + 4 * row, lanes);
      for (let i = <usize>(row * lanes) * 4; i < <usize>((row + 1) * lanes) * 4; i += 16)
        v128.store(stressed + i, add(v128.load(x + i), mul(compliance, v128.load(stressed + i))));
    }
  }
  project(jumps, element.faceMatrix, modes, size, x, lanes);
  project(tractions, element.tractionMatrix, modes, size, stressed, lanes);
  for (let side = 0; side < 4; side++) {
    const face = faceOf(element, side);
    const length = <usize>(face.modes * lanes) * 4,
      to = plan.facesOut + face.offset;
    // With one lane, a whole vector of j would run into g.
    const run: usize = lanes === 1 ? 4 : length;
    for (let i: usize = 0; i < length; i += run) {
      postShare(plan, face, to + i, jumps + i, run);
      postShare(plan, face, to + length + i, tractions + i, run);
    }
    jumps += length;
    tractions += length;
  }
}
