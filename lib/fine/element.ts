import { fromRows, type Matrix, rowsOf, zeros } from '../algebra/matrix.js';
import { CELL_FORM } from '../kernels/layout.js';
import type { Machine } from '../kernels/machine.js';
import type { Patch } from './domain.js';
import { applyFluid } from './fluid.js';
import { forEachSurfaceTerm, hourglassStiffness, type SurfaceTerm, surfaceTerm } from './surface.js';
import { layersOf, unknownCount } from './unknowns.js';

/**
 * The tuned bilinear element: one-point quadrature, an hourglass stiffness that cancels the leading dispersion
 * error, and the mean of the consistent and lumped masses along each axis. The standard element integrates both
 * exactly, as the 2 × 2 Gauss rule does.
 *
 * Writes `scale` times a cell's stiffness, as the first nine numbers of a `CELL_FORM`. A free side's springs are
 * no part of it.
 */
export function cellStiffness(
  form: Float64Array,
  at: number,
  medium: Patch,
  cell: number,
  scale: number,
): void {
  const ratio = medium.grid.dx / medium.grid.dz;
  const quarter = scale / 4;
  const c11 = medium.c11[cell];
  const c13 = medium.c13[cell];
  const c33 = medium.c33[cell];
  form[at] = (quarter * c11) / ratio;
  form[at + 1] = quarter * c13;
  form[at + 2] = (quarter * medium.c15[cell]) / ratio;
  form[at + 3] = quarter * c33 * ratio;
  form[at + 4] = quarter * medium.c35[cell];
  form[at + 5] = (quarter * medium.c55[cell]) / ratio;
  if (medium.element === 'tuned') {
    const relief = surfaceTerm(medium, cell)?.relief ?? 0;
    form[at + 6] = form[at + 8] = scale * (hourglassStiffness(medium, cell) - relief);
  } else {
    form[at + 6] = (form[at] + form[at + 5] * ratio ** 2) / 3;
    form[at + 7] = (form[at + 2] + form[at + 4] * ratio) / 3;
    form[at + 8] = (form[at + 5] + form[at + 3]) / 3;
  }
}

/**
 * How far the tuned element's mass M goes from the lumped L: L − M is this times L / 3 on a difference, and 5 L / 9 on
 * the hourglass. Where a free side shifts L, it is cut so that L⁻¹ (L − M) still stays under 5/9.
 */
export function massBlend(patch: Patch, cell: number): number {
  return patch.lumped[cell] ? 0 : 1 - 2.5 * (surfaceTerm(patch, cell)?.shift ?? 0) ** 2;
}

/** The mass of a difference across a cell, as a share of its lumped mass. */
function differenceMass(patch: Patch, cell: number): number {
  return patch.element === 'standard' ? 1 / 3 : 1 - massBlend(patch, cell) / 3;
}

/** The same for its hourglass. */
function hourglassMass(patch: Patch, cell: number): number {
  return patch.element === 'standard' ? 1 / 9 : 1 - (5 * massBlend(patch, cell)) / 9;
}

/** A weight for a whole patch, or one for each cell. */
type Weight = number | Float64Array;

function weightOf(weight: Weight, cell: number): number {
  return typeof weight === 'number' ? weight : weight[cell];
}

/** Adds the free sides' springs and shifts of mass to y. */
function applySurface(patch: Patch, mass: Weight, stiffness: Weight, x: Matrix, y: Matrix): void {
  const { nx, dx, dz } = patch.grid;
  forEachSurfaceTerm(patch, ({ component, spring, shift }, ix, iz) => {
    const cell = iz * nx + ix;
    const [right, down] = [2 * x.stride, 2 * (nx + 1) * x.stride];
    const [along, across] = component ? [down, right] : [right, down];
    for (const [edge, sign] of [1, -1].entries()) {
      const k = -sign * spring * weightOf(stiffness, cell);
      const m = (sign * shift * patch.rho[cell] * dx * dz * weightOf(mass, cell)) / 4;
      const first = iz * down + ix * right + component * x.stride + edge * across;
      for (let i = first; i < first + x.columns; i++) {
        const tension = k * (x.data[i + along] - x.data[i]);
        y.data[i] += m * x.data[i] - tension;
        y.data[i + along] += m * x.data[i + along] + tension;
      }
    }
  });
}

/** (mass · M + stiffness · K) X on a patch with free edges. X has a row for each of its unknowns. */
export function applyForm(
  machine: Machine,
  patch: Patch,
  mass: Weight,
  stiffness: Weight,
  x: Matrix,
): Matrix {
  const { nx, nz, dx, dz } = patch.grid;
  const y = zeros(machine, x.rows, x.columns);
  machine.arena.scoped(() => {
    const forms = machine.arena.float64(nx * nz * CELL_FORM.length);
    for (let cell = 0, at = 0; cell < nx * nz; cell++, at += CELL_FORM.length) {
      if (patch.fluid?.[cell]) {
        applyFluid(patch, cell, [weightOf(mass, cell), weightOf(stiffness, cell)], x, y);
        continue;
      }
      cellStiffness(forms.data, at, patch, cell, weightOf(stiffness, cell));
      const weight = (patch.rho[cell] * dx * dz * weightOf(mass, cell)) / 16;
      forms.data[at + 9] = weight;
      forms.data[at + 10] = weight * differenceMass(patch, cell);
      forms.data[at + 11] = weight * hourglassMass(patch, cell);
    }
    machine.kernels.applyCells(forms.at, nx, nz, dx / dz, x.at, y.at, x.stride);
  });
  applySurface(patch, mass, stiffness, x, y);
  return y;
}

/** M times ones: L's diagonal on a patch with free edges. */
export function lumpedMasses(machine: Machine, patch: Patch): Float64Array {
  return machine.arena.scoped(() => {
    const ones = new Float64Array(unknownCount(patch.grid, layersOf(patch))).fill(1);
    return rowsOf(applyForm(machine, patch, 1, 0, fromRows(machine, ones, 1)));
  });
}

/** The most stiffness, and the mass, of a cell's differences or of its hourglass, over its lumped mass. */
type Part = Record<'stiffness' | 'mass', number>;

/**
 * A free side's term ties a difference to the hourglass, and another to the sum. Raises ω² until ω² M − K is positive
 * with those two eliminated. `weight` is 16 over the cell's mass.
 */
function raiseForSurface(
  squared: number,
  { spring, shift }: SurfaceTerm,
  weight: number,
  strain: Part,
  hourglass: Part,
): number {
  for (; ; squared *= 1.002) {
    const room = hourglass.mass - hourglass.stiffness / squared;
    const lost = Math.max(shift ** 2, (shift + (weight * spring) / (2 * squared)) ** 2 / room);
    if (!(room <= 0 || squared * (strain.mass - lost) < strain.stiffness)) return squared;
  }
}

/**
 * A bound on the largest angular frequency of the fine grid, with lumped mass or the element's own: no mode of the whole is faster
 * than the fastest mode of its cells. A fluid's edges have the bound that its nodes would.
 */
export function highestFineFrequency(medium: Patch, mass: 'lumped' | 'own' = 'lumped'): number {
  const { nx, nz, dx, dz } = medium.grid;
  const k = new Float64Array(CELL_FORM.length);
  // The shear mixes two differences, so it counts 1 + ratio² times.
  const shear = 1 + (dx / dz) ** 2;
  let [highest, surface] = [0, 0];
  for (let cell = 0; cell < nx * nz; cell++) {
    if (medium.rho[cell] === 0) continue;
    const weight = 16 / (medium.rho[cell] * dx * dz);
    cellStiffness(k, 0, medium, cell, weight);
    const normal = (k[0] + k[3]) / 2 + Math.sqrt(((k[0] - k[3]) / 2) ** 2 + k[1] ** 2);
    const tangential = shear * k[5];
    const coupling = shear * (k[2] ** 2 + k[4] ** 2);
    const strain = (normal + tangential) / 2 + Math.sqrt(((normal - tangential) / 2) ** 2 + coupling);
    const hourglass = Math.max(k[6], k[8]) + Math.abs(k[7]);
    const share = mass === 'own' ? differenceMass(medium, cell) : 1;
    const twist = mass === 'own' ? hourglassMass(medium, cell) : 1;
    highest = Math.max(highest, strain / share, hourglass / twist);
    const term = surfaceTerm(medium, cell);
    if (!term) continue;
    const parts = [
      { stiffness: strain, mass: share },
      { stiffness: hourglass, mass: twist },
    ] as const;
    surface = raiseForSurface(Math.max(surface, strain / share), term, weight, ...parts);
  }
  return Math.sqrt(Math.max(highest, surface));
}
