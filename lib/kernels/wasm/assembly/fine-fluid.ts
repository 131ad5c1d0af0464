// The fluid's edges along one row: see lib/fine/fluid.ts. They have a `Plan` of their own, with the nodes' shape.
import { blend, bRow, Plan, shift, solvedRows } from './fine-cells';
import { advanceSpan, solveBand, solveLeft, solveRight } from './fine-ladders';
import { filteredRow } from './fine-loss';
import { add, mul, sub } from './simd';

// Byte offsets of the planes in a line.
const ROOT_X = 0,
  ROOT_Z = 64,
  MASS_X = 128,
  MASS_Z = 192,
  INVERSE_X = 256,
  INVERSE_Z = 320,
  WALL_LEFT = 384,
  WALL_RIGHT = 448,
  WALL_TOP = 512,
  WALL_BOTTOM = 576,
  DRAG = 640,
  LOSS = 704;

/** An edge's own value, which is zero on a wall, and there the mean of its two nodes. */
function edge(own: usize, wall: usize, node: usize, other: usize): v128 {
  return add(v128.load(own), mul(v128.load(wall), add(v128.load(node), v128.load(other))));
}

/** The change in some cells' width, and in their height, in a field whose edges and nodes are given on two rows. */
function widening(cell: usize, own: usize, top: usize, bottom: usize): v128 {
  return sub(edge(own + 4, cell + WALL_RIGHT, top + 4, bottom + 4), edge(own, cell + WALL_LEFT, top, bottom));
}

function deepening(cell: usize, own: usize, below: usize, top: usize, bottom: usize): v128 {
  return sub(edge(below, cell + WALL_BOTTOM, bottom, bottom + 4), edge(own, cell + WALL_TOP, top, top + 4));
}

/**
 * The fluid cells between the node rows `top` and `bottom`. Their forces complete the row's edges, whose accelerations go
 * to `out` as a stretched cell's do. Those on walls go to the nodes' carry, `walls`. The edges' own carry hands on to the
 * next row the forces on its top edges, and the lower nodes' share of the upright walls.
 */
export function fluidRow(
  second: bool,
  plan: Plan,
  step: i32,
  row: i32,
  top: usize,
  bottom: usize,
  walls: usize,
  out: usize,
): void {
  const edges = changetype<Plan>(plan.edges);
  const z = edges.stride * 4,
    rowBytes = z + z;
  const offset = <usize>row * rowBytes;
  const own = second ? bRow(edges, step, row) : edges.u + offset;
  const below = second ? bRow(edges, step, row + 1) : own + rowBytes;
  const carry = edges.scratch + <usize>(4 * step + <i32>second) * rowBytes;
  const lines = edges.lines + <usize>row * (z >> 4);
  const loaded = !second && row >= edges.loadFirst && row < edges.loadEnd;
  const load = edges.load + <usize>(row - edges.loadFirst) * 4 * z;
  const amplitudes = plan.amplitudes + 8 * step;
  const stiff = !second || edges.order === 4;
  const factor = f32x4.splat(second ? -1.0 / 12 : -1);
  const left = row < edges.top || row >= edges.rows - edges.bottom ? z : 4 * edges.left,
    right = z - 4 * edges.right;
  const lossy = !second && plan.relaxation !== 0;
  const ownW = filteredRow(edges, step, row),
    belowW = filteredRow(edges, step, row + 1),
    topW = filteredRow(plan, step, row),
    bottomW = filteredRow(plan, step, row + 1);
  const zero = i32x4(0, 0, 0, 0);
  let pushed = zero,
    lifted = zero;
  for (let i: usize = 0; i < z; i += 16) {
    const j = i + z;
    const line = <usize>i32.load(lines + ((i >> 6) << 2));
    if (!line) {
      v128.store(out + i, (pushed = zero));
      v128.store(out + j, (lifted = zero));
      continue;
    }
    const cell = line + (i & 63);
    const wide = widening(cell, own + i, top + i, bottom + i);
    const tall = deepening(cell, own + j, below + j, top + j, bottom + j);
    let across = zero,
      down = zero,
      dragX = zero,
      dragZ = zero;
    if (stiff) {
      let swelling = add(mul(v128.load(cell, ROOT_X), wide), mul(v128.load(cell, ROOT_Z), tall));
      if (lossy) {
        const filtered = add(
          mul(v128.load(cell, ROOT_X), widening(cell, ownW + i, topW + i, bottomW + i)),
          mul(v128.load(cell, ROOT_Z), deepening(cell, ownW + j, belowW + j, topW + j, bottomW + j)),
        );
        swelling = add(swelling, mul(v128.load(cell, LOSS), filtered));
      }
      across = mul(v128.load(cell, ROOT_X), swelling);
      down = mul(v128.load(cell, ROOT_Z), swelling);
    }
    if (second) {
      across = sub(across, mul(v128.load(cell, MASS_X), wide));
      down = sub(down, mul(v128.load(cell, MASS_Z), tall));
    } else if (i < left || i >= right) {
      const v = edges.v + offset + i,
        above = plan.v + offset + i;
      const under = above + rowBytes;
      dragX = add(
        edge(v, cell + WALL_LEFT, above, under),
        edge(v + 4, cell + WALL_RIGHT, above + 4, under + 4),
      );
      dragZ = add(
        edge(v + z, cell + WALL_TOP, above + z, above + z + 4),
        edge(v + z + rowBytes, cell + WALL_BOTTOM, under + z, under + z + 4),
      );
      dragX = mul(v128.load(cell, DRAG), dragX);
      dragZ = mul(v128.load(cell, DRAG), dragZ);
    }
    const forceX = add(shift(pushed, add(dragX, across)), sub(dragX, across));
    const forceZ = add(v128.load(carry + j), sub(dragZ, down));
    const onX = mul(v128.load(cell, WALL_LEFT), forceX),
      onZ = mul(v128.load(cell, WALL_TOP), forceZ);
    v128.store(walls + i, add(v128.load(walls + i), add(v128.load(carry + i), onX)));
    v128.store(walls + j, add(v128.load(walls + j), add(shift(lifted, onZ), onZ)));
    v128.store(carry + i, onX);
    v128.store(carry + j, add(dragZ, down));
    pushed = add(dragX, across);
    lifted = onZ;
    const nextX = mul(mul(factor, v128.load(cell, INVERSE_X)), forceX),
      nextZ = mul(mul(factor, v128.load(cell, INVERSE_Z)), forceZ);
    v128.store(out + i, loaded ? add(nextX, blend(load + i, rowBytes, amplitudes)) : nextX);
    v128.store(out + j, loaded ? add(nextZ, blend(load + j, rowBytes, amplitudes)) : nextZ);
  }
  if (edges.leftScans) solveLeft(edges, out, 1);
  if (edges.rightScans) solveRight(edges, out, 1);
}

/** Solves across a ladder above or below, whose mass ties only uz together, and in the `last` pass advances the band. */
export function finishFluid(second: bool, last: bool, edges: Plan, step: i32, first: i32, count: i32): void {
  const z = edges.stride * 4;
  const out = solvedRows(edges, last, step, first);
  solveBand(edges, out, first, count, z);
  for (let k = 0; last && k < count; k++)
    advanceSpan(edges, first + k, out + <usize>k * 2 * z, second ? bRow(edges, step, first + k) : 0, 0, z);
}
