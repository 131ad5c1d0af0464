import type { Block, Struct } from '../kernels/arena.js';
import { LINE, roundUp } from '../kernels/kernels.js';
import { CELL_FORM, FINE_PLAN, FINE_PLANES } from '../kernels/layout.js';
import type { Machine } from '../kernels/machine.js';
import type { Medium } from '../medium/medium.js';
import type { Patch, Rect } from './domain.js';
import { cellStiffness } from './element.js';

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

/** Masses are counted in cells of this density, which keeps the kernel's numbers near one. */
const DENSITY = 2500;

const [MASS, INVERSE_MASS] = [FINE_PLANES.indexOf('mass'), FINE_PLANES.indexOf('inverseMass')];
/** Each stiffness plane, and its place in a cell's form. */
const STIFFNESS_PLANES = FINE_PLANES.flatMap((name, plane) =>
  plane === MASS || plane === INVERSE_MASS
    ? []
    : [plane, CELL_FORM.indexOf(name === 'kappa' ? 'hxx' : (name as 'k11'))],
);

/** The tuned element's fine grid on a patch with free edges, matrix-free. Fields are [z node, component, `stride`]. */
export class GridStepper {
  readonly stride: number;
  readonly rows: number;
  readonly u: Float32Array;
  /** The increment of u over the last step. */
  readonly v: Float32Array;
  private readonly planes: Float32Array;
  private readonly planeCount: number;
  /** Kilograms per metre in a unit of mass. */
  private readonly massUnit: number;
  private readonly amplitudes: Block<Float32Array>;
  private readonly plan: Struct<typeof FINE_PLAN>;

  constructor(
    private readonly machine: Machine,
    patch: Patch,
    timeStep: number,
    scheme: FineScheme,
    tilted = isTilted(patch),
  ) {
    const { arena } = machine;
    const { nx, nz, dx, dz } = patch.grid;
    const stride = (this.stride = roundUp(nx + 1, LINE));
    const rows = (this.rows = nz + 1);
    this.massUnit = DENSITY * dx * dz;
    this.planeCount = FINE_PLANES.length - (tilted ? 0 : 2);
    const planes = arena.float32(rows * stride * this.planeCount);
    const u = arena.float32((rows + 1) * 2 * stride);
    const v = arena.float32(rows * 2 * stride);
    [this.planes, this.u, this.v] = [planes.data, u.data, v.data];
    this.fillPlanes(patch, timeStep ** 2 / this.massUnit);
    this.amplitudes = arena.float32(2 * MOST_STEPS);
    this.plan = arena.struct(FINE_PLAN).set({
      rows,
      stride,
      planes: planes.at,
      tilted: Number(tilted),
      u: u.at,
      v: v.at,
      amplitudes: this.amplitudes.at,
      scratch: arena.float32(4 * MOST_STEPS * 2 * stride).at,
      corrected: Number(scheme !== 'lumped'),
      ratio: dx / dz,
      fourth: scheme === 4 ? 1 / 12 : 0,
    });
    this.dampUniformly(0);
  }

  /** Where a node's component lies in a field. */
  index(ix: number, iz: number, component: number): number {
    return (2 * iz + component) * this.stride + ix;
  }

  /** A node's lumped mass, in kg/m. */
  massAt(ix: number, iz: number): number {
    return this.massUnit / this.planes[this.line(ix, iz) + INVERSE_MASS * LINE];
  }

  reset(): void {
    this.u.fill(0);
    this.v.fill(0);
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
    const keep = this.machine.arena.float32(2 * this.stride);
    keep.data.fill(keepFor(rate));
    this.plan.set({ keep: keep.at, keepVaries: 0 });
  }

  /** The same, with the field of σ dt that `write` fills in. */
  dampByNode(write: (rates: Float32Array) => void): void {
    const { at, data } = this.machine.arena.float32(this.v.length);
    write(data);
    for (let i = 0; i < data.length; i++) data[i] = keepFor(data[i]);
    this.plan.set({ keep: at, keepVaries: 1 });
  }

  /** Replaces the two loads, dt² L⁻¹ f, by zeros on node rows `first` up to `end`: [row, load, component, x]. */
  allocateLoads(first: number, end: number): Block<Float32Array> {
    const loads = this.machine.arena.float32((end - first) * 4 * this.stride);
    this.plan.set({ load: loads.at, loadFirst: first, loadEnd: end });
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

  private line(ix: number, iz: number): number {
    return (iz * this.stride + (ix & -LINE)) * this.planeCount + (ix & (LINE - 1));
  }

  private fillPlanes(patch: Patch, scale: number): void {
    const { planes, planeCount } = this;
    const { nx, nz } = patch.grid;
    const form = new Float64Array(CELL_FORM.length);
    const density = (ix: number, iz: number): number =>
      ix >= 0 && ix < nx && iz >= 0 && iz < nz ? patch.rho[iz * nx + ix] / DENSITY : 0;
    for (let iz = 0; iz <= nz; iz++) {
      for (let ix = 0; ix <= nx; ix++) {
        const at = this.line(ix, iz);
        const around = density(ix - 1, iz - 1) + density(ix, iz - 1) + density(ix - 1, iz) + density(ix, iz);
        planes[at + INVERSE_MASS * LINE] = 4 / around;
        if (ix === nx || iz === nz) continue;
        planes[at + MASS * LINE] = patch.lumped[iz * nx + ix] ? 0 : density(ix, iz) / 48;
        cellStiffness(form, 0, patch, iz * nx + ix, scale);
        for (let i = 0; i < 2 * (planeCount - 2); i += 2) {
          planes[at + STIFFNESS_PLANES[i] * LINE] = form[STIFFNESS_PLANES[i + 1]];
        }
      }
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
