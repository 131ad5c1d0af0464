import { advanceColumn, columnAt, columnForces, columnFace, vectorBytes } from './column';
import { advanceCorner, cornerAt, cornerForces } from './corner';
import { addLossyForces, postLossyShares } from './loss';
import { add, flush, mul, sub } from './simd';
import { ACCELERATE, CORRECT, Element, Face, faceOf, lift, Plan, postShare, project, TRACE } from './sweep';

@unmanaged
class Ladder {
  columns: usize;
  columnCount: i32;
  corners: usize;
  cornerCount: i32;
  inverseMass: usize;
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
    postShare(plan, face, plan.facesOut + face.offset, from, bytes);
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

function subtractLoads(plan: Plan, y: usize, loads: usize, bytes: usize): void {
  const first = f32x4.splat(plan.amplitude),
    second = f32x4.splat(plan.secondAmplitude);
  for (let i: usize = 0; i < bytes; i += 16) {
    const load = add(mul(first, v128.load(loads + i)), mul(second, v128.load(loads + bytes + i)));
    v128.store(y + i, sub(v128.load(y + i), load));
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

/** y += the force that the element's ladders put on it, once their own nodes have been eliminated. */
function addLadderForces(plan: Plan, element: Element, y: usize): void {
  const ladder = changetype<Ladder>(element.ladder);
  for (let i = 0; i < ladder.columnCount; i++) {
    const column = columnAt(ladder.columns, i);
    if (column.mixing) memory.fill(column.work, 0, vectorBytes(column));
  }
  for (let i = 0; i < ladder.cornerCount; i++) cornerForces(plan, cornerAt(ladder.corners, i));
  for (let i = 0; i < ladder.columnCount; i++) {
    const column = columnAt(ladder.columns, i);
    columnForces(plan, column);
    lift(y, column.projection, column.modes, element.size, column.work, plan.lanes);
  }
}

/** The ladders follow the element's new vector x. */
function advanceLadder(plan: Plan, element: Element, x: usize): void {
  const ladder = changetype<Ladder>(element.ladder);
  for (let i = 0; i < ladder.columnCount; i++) {
    const column = columnAt(ladder.columns, i);
    project(column.work, column.projection, column.modes, element.size, x, plan.lanes);
    advanceColumn(plan, column);
  }
  for (let i = 0; i < ladder.cornerCount; i++) advanceCorner(plan, cornerAt(ladder.corners, i));
}

/** Whether any of a face's numbers, `length` to a row, is not zero. */
function isStirred(plan: Plan, face: Face, length: usize): bool {
  const numbers = plan.facesIn + face.offset,
    bytes = <usize>face.modes * length * 8;
  let bits = i32x4(0, 0, 0, 0);
  for (let i: usize = 0; i + 16 <= bytes; i += 16) bits = v128.or(bits, v128.load(numbers + i));
  return v128.any_true(bits) || (bytes % 16 !== 0 && load<u64>(numbers + bytes - 8) !== 0);
}

/** A sleeping element need not clear its faces: what they hold, it has already found to be zero. */
function wakes(plan: Plan, element: Element): bool {
  if (plan.floor === 0 || element.load) return true;
  for (let side = 0; side < 4; side++) if (isStirred(plan, faceOf(element, side), plan.lanes)) return true;
  const ladder = changetype<Ladder>(element.ladder);
  for (let i = 0; element.ladder && i < 2 * ladder.columnCount; i++) {
    const column = columnAt(ladder.columns, i >> 1);
    if (isStirred(plan, columnFace(column, i & 1), column.cells * plan.lanes)) return true;
  }
  return false;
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
    scaleRows(y, element, stage === CORRECT ? a : u, lanes, bytes);
    if (element.loss) addLossyForces(plan, element, y, bytes);
    else {
      gatherFluxes(plan, element, faces);
      lift(y, element.faceMatrix, rows, size, faces, lanes);
    }
    if (element.load && stage !== CORRECT) subtractLoads(plan, y, element.load, bytes);
    if (element.ladder) {
      addLadderForces(plan, element, y);
      memory.copy(faces, y, bytes);
      memory.fill(y, 0, bytes);
      lift(y, changetype<Ladder>(element.ladder).inverseMass, size, size, faces, lanes);
    }
    const to = stage === ACCELERATE ? a : y;
    const twelfth = f32x4.splat(1.0 / 12);
    if (stage === CORRECT)
      for (let i: usize = 0; i < bytes; i += 16)
        v128.store(y + i, sub(v128.load(a + i), mul(twelfth, v128.load(y + i))));
    else for (let i: usize = 0; i < bytes; i += 16) v128.store(to + i, f32x4.neg(v128.load(y + i)));
    if (stage !== ACCELERATE) {
      advance(plan, element, y, bytes);
      if (element.probes)
        project(plan.readings + element.readingOffset, element.probeMatrix, element.probes, size, u, lanes);
    }
    if (element.ladder) advanceLadder(plan, element, stage === ACCELERATE ? a : u);
  }
  if (element.loss) return postLossyShares(plan, element, bytes);
  project(faces, element.faceMatrix, rows, size, stage === ACCELERATE ? a : u, lanes);
  scatterShares(plan, element, faces);
}

export function coarseSweep(plan: usize, records: usize, count: i32): void {
  for (let e = 0; e < count; e++, records += offsetof<Element>() + 4 * offsetof<Face>()) {
    const element = changetype<Element>(records);
    if (!element.awake) element.awake = <i32>wakes(changetype<Plan>(plan), element);
    if (element.awake) sweepElement(changetype<Plan>(plan), element);
  }
}
