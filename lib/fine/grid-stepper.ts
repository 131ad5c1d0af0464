import type { Block, Struct } from '../kernels/arena.js';
import { FINE_PLAN, FINE_PLANES } from '../kernels/fine-layout.js';
import { LINE } from '../kernels/kernels.js';
import type { Machine } from '../kernels/machine.js';
import type { Medium } from '../medium/medium.js';
import type { Domain, Patch, Rect } from './domain.js';
import { DENSITY, gridShape, writePlanes, writeScans } from './grid-planes.js';
import { writeSurface } from './grid-surface.js';
import { LadderAxis } from './ladder-mass.js';

/**
 * With L the lumped mass and b = L⁻¹ (f − K u), a step's acceleration is b for `lumped`;
 * b + L⁻¹ (L − M) b for order 2, which stands in for M⁻¹; and that less dt² L⁻¹ K b / 12 for order 4.
 */
export type FineScheme = 'lumped' | 2 | 4;

/**
 * The largest stable ω dt, for ω the highest frequency with lumped mass. L⁻¹ (L − M) is at most 5/9, so with
 * x = (ω dt)² the conditions are x ≤ 4, 14 x / 9 ≤ 4 and x (14 / 9 − x / 12) ≤ 4.
 */
export const FINE_STABILITY: Record<FineScheme, number> = { lumped: 2, 2: 1.603, 4: 1.754 };

/** The most steps in one pass over the rows. */
const MOST_STEPS = 16;

/**
 * The tuned element's fine grid on a patch, matrix-free. Each side is free, or has a ladder outside it.
 * Fields are [z node, component, `stride`] and include the ladders, but nodes count from the patch's corner.
 */
export class GridStepper {
  readonly stride: number;
  /** The patch's rows of nodes. */
  readonly rows: number;
  readonly u: Float32Array;
  /** The increment of u over the last step. */
  readonly v: Float32Array;
  /** The patch's corner in a field. */
  private readonly origin: { x: number; z: number };
  private readonly lines: Uint32Array;
  private readonly memory: Float32Array;
  private readonly scratch: Float32Array;
  /** Kilograms per metre in a unit of mass. */
  private readonly massUnit: number;
  private readonly amplitudes: Block<Float32Array>;
  private readonly plan: Struct<typeof FINE_PLAN>;

  constructor(
    private readonly machine: Machine,
    patch: Patch,
    timeStep: number,
    scheme: FineScheme,
    ladders: Domain['ladders'] = {},
    tilted = isTilted(patch),
  ) {
    const { arena } = machine;
    const { nx, nz, dx, dz } = patch.grid;
    const x = new LadderAxis(nx, ladders.left, ladders.right, timeStep);
    const z = new LadderAxis(nz, ladders.top, ladders.bottom, timeStep);
    const shape = gridShape(patch, { x, z });
    const { stride, left, right, top, bottom } = shape;
    const rows = z.cells + 1;
    [this.stride, this.rows, this.origin] = [stride, nz + 1, { x: x.before, z: z.before }];
    this.massUnit = DENSITY * dx * dz;
    const scale = timeStep ** 2 / this.massUnit;
    this.lines = writePlanes(arena, patch, { x, z }, scale, tilted);
    this.memory = new Float32Array(arena.memory.buffer);
    const fieldOf = (count: number): Block<Float32Array> => arena.float32(count * 2 * stride);
    const [u, v] = [fieldOf(rows + 1), fieldOf(rows + 1)];
    [this.u, this.v] = [u.data, v.data.subarray(0, rows * 2 * stride)];
    const scratch = fieldOf(4 * MOST_STEPS + top + bottom + Math.max(1, top, bottom));
    this.scratch = scratch.data;
    const rowFactors = arena.float32(2 * rows);
    for (let row = 0; row < rows; row++) rowFactors.data.set([z.inward[row], z.outward[row]], 2 * row);
    this.amplitudes = arena.float32(2 * MOST_STEPS);
    this.plan = arena.struct(FINE_PLAN).set({
      ...shape,
      ...writeSurface(arena, patch, { x, z }, stride, scale),
      rows,
      lines: this.lines.byteOffset,
      tilted: Number(tilted),
      u: u.at,
      v: v.at,
      uniformKeep: 1,
      amplitudes: this.amplitudes.at,
      scratch: scratch.at,
      order: scheme === 'lumped' ? 0 : scheme,
      ratio: dx / dz,
      leftScans: writeScans(arena, x, 'left', 0, left),
      rightScans: writeScans(arena, x, 'right', stride - right, right),
      rowFactors: rowFactors.at,
      seams: arena.float32(8).at,
      ladderScratch: scratch.at + 4 * MOST_STEPS * 8 * stride,
    });
  }

  /** Where a row of nodes begins in a field, with its ladders. */
  rowStart(iz: number): number {
    return 2 * (iz + this.origin.z) * this.stride;
  }

  /** Where a node's component lies in a field. */
  index(ix: number, iz: number, component: number): number {
    return this.rowStart(iz) + component * this.stride + ix + this.origin.x;
  }

  /** Where it lies in the first of the loads, `row` rows into them. */
  loadIndex(ix: number, row: number, component: number): number {
    return (4 * row + component) * this.stride + ix + this.origin.x;
  }

  /**
   * A node's lumped mass, in kg/m. On a ladder's edge, it has what the ladder's elimination leaves there. It is without
   * a free side's shift, which the kernel applies to loads as to any other force.
   */
  massAt(ix: number, iz: number): number {
    const node = (iz + this.origin.z) * this.stride + ix + this.origin.x;
    const plane = this.lines[Math.floor(node / LINE)] / 4 + FINE_PLANES.indexOf('inverseMass') * LINE;
    return this.massUnit / this.memory[plane + (node % LINE)];
  }

  reset(): void {
    for (const field of [this.u, this.v, this.scratch]) field.fill(0);
  }

  /** `factor` times the displacement in a rectangle, as [z node, x node, component]. */
  nodesOf({ x0, z0, nx, nz }: Rect, factor: number): Float64Array {
    const nodes = new Float64Array(2 * (nx + 1) * (nz + 1));
    for (let row = 0; row < 2 * (nz + 1); row++) {
      const [from, to] = [this.index(x0, z0, row), 2 * (row >> 1) * (nx + 1) + (row & 1)];
      for (let ix = 0; ix <= nx; ix++) nodes[to + 2 * ix] = factor * this.u[from + ix];
    }
    return nodes;
  }

  /** Adds 2 σ u′ everywhere; `rate` is σ dt. */
  dampUniformly(rate: number): void {
    this.plan.set({ keep: 0, uniformKeep: keepFor(rate) });
  }

  /** The same, with the field of σ dt that `write` fills in. */
  dampByNode(write: (rates: Float32Array) => void): void {
    const { at, data } = this.machine.arena.float32(this.v.length);
    write(data);
    for (let i = 0; i < data.length; i++) data[i] = keepFor(data[i]);
    this.plan.set({ keep: at });
  }

  /** Replaces the two loads, dt² f / `massAt`, by zeros on node rows `first` up to `end`: [row, load, component, x]. */
  allocateLoads(first: number, end: number): Block<Float32Array> {
    const loads = this.machine.arena.float32((end - first) * 4 * this.stride);
    this.plan.set({ load: loads.at, loadFirst: first + this.origin.z, loadEnd: end + this.origin.z });
    return loads;
  }

  /** Takes a step for each amplitude of the first load. */
  step(first: Float32Array, second?: Float32Array): void {
    for (let done = 0; done < first.length; done += MOST_STEPS) {
      const steps = Math.min(MOST_STEPS, first.length - done);
      for (let i = 0; i < steps; i++) {
        this.amplitudes.data[2 * i] = first[done + i];
        this.amplitudes.data[2 * i + 1] = second ? second[done + i] : 0;
      }
      this.machine.kernels.fineSteps(this.plan.at, steps);
    }
  }
}

export function isTilted({ c15, c35 }: Medium): boolean {
  for (let cell = 0; cell < c15.length; cell++) if (c15[cell] !== 0 || c35[cell] !== 0) return true;
  return false;
}

/** v ← q (q v + a) is the central difference with damping (1/q − q) / 2, which this sets to `rate`. */
function keepFor(rate: number): number {
  return Math.sqrt(1 + rate * rate) - rate;
}
