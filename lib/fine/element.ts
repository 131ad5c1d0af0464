import { type Matrix, zeros } from '../algebra/matrix.js';
import { CELL_FORM } from '../kernels/layout.js';
import type { Machine } from '../kernels/machine.js';
import type { Medium } from '../medium/medium.js';
import type { ElementKind, Patch } from './domain.js';

/**
 * The tuned bilinear element: one-point quadrature, an hourglass stiffness that cancels the leading dispersion
 * error, and the mean of the consistent and lumped masses along each axis. The standard element integrates both
 * exactly, as the 2 × 2 Gauss rule does.
 *
 * Writes `scale` times a cell's stiffness, as the first nine numbers of a `CELL_FORM`.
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
    form[at + 6] = form[at + 8] = (scale * (c11 + c33 - 2 * c13) * (ratio + 1 / ratio)) / 24;
  } else {
    form[at + 6] = (form[at] + form[at + 5] * ratio ** 2) / 3;
    form[at + 7] = (form[at + 2] + form[at + 4] * ratio) / 3;
    form[at + 8] = (form[at + 5] + form[at + 3]) / 3;
  }
}

/** Along an axis, the mass of a difference across a cell as a share of its lumped mass. */
function differenceMass({ element, lumped }: Patch, cell: number): number {
  return element === 'standard' ? 1 / 3 : lumped[cell] ? 1 : 2 / 3;
}

/** A cell is soft if another within this many cells has a shear speed this many times its own. */
const [SOFT_REACH, SOFT_CONTRAST] = [2, 2.8];

/**
 * The tuned element marks the cells of cracks and other thin, soft bodies, whose mass is then lumped. They deform on the scale of
 * one cell, where the mixed mass gains nothing and the fine solver's explicit inverse of it is poor. Where cracks
 * cross, nodes can ring within the wavelet's band, and every solver must give those nodes the same mass.
 */
export function makePatch(medium: Medium, element: ElementKind): Patch {
  const { c55, rho } = medium;
  const { nx, nz } = medium.grid;
  const lumped = new Uint8Array(new SharedArrayBuffer(nx * nz));
  if (element === 'standard') return { ...medium, element, lumped };
  // The greatest vs² along each of the last few rows, within reach of each column.
  const rows = Array.from({ length: 2 * SOFT_REACH + 1 }, () => new Float32Array(nx));
  const squares = new Float32Array(nx + 2 * SOFT_REACH);
  for (let iz = 0; iz < nz + SOFT_REACH; iz++) {
    const greatest = rows[iz % rows.length].fill(0);
    if (iz < nz) {
      for (let ix = 0; ix < nx; ix++) squares[ix + SOFT_REACH] = c55[iz * nx + ix] / rho[iz * nx + ix];
      for (let shift = 0; shift < rows.length; shift++) {
        for (let ix = 0; ix < nx; ix++)
          if (squares[ix + shift] > greatest[ix]) greatest[ix] = squares[ix + shift];
      }
    }
    if (iz < SOFT_REACH) continue;
    for (let ix = 0, cell = (iz - SOFT_REACH) * nx; ix < nx; ix++, cell++) {
      const limit = (SOFT_CONTRAST ** 2 * c55[cell]) / rho[cell];
      for (let row = 0; row < rows.length; row++) if (rows[row][ix] > limit) lumped[cell] = 1;
    }
  }
  return { ...medium, element, lumped };
}

/** A weight for a whole patch, or one for each cell. */
type Weight = number | Float64Array;

/** (mass · M + stiffness · K) X on a patch with free edges. X's rows are [z node, x node, component]. */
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
      cellStiffness(forms.data, at, patch, cell, typeof stiffness === 'number' ? stiffness : stiffness[cell]);
      const weight = (patch.rho[cell] * dx * dz * (typeof mass === 'number' ? mass : mass[cell])) / 16;
      const share = differenceMass(patch, cell);
      forms.data[at + 9] = weight;
      forms.data[at + 10] = weight * share;
      forms.data[at + 11] = weight * share * share;
    }
    machine.kernels.applyCells(forms.at, nx, nz, dx / dz, x.at, y.at, x.stride);
  });
  return y;
}

/**
 * A bound on the largest angular frequency of the fine grid, with lumped mass or the element's own: no mode of the whole is faster
 * than the fastest mode of its cells.
 */
export function highestFineFrequency(medium: Patch, mass: 'lumped' | 'own' = 'lumped'): number {
  const { nx, nz, dx, dz } = medium.grid;
  const k = new Float64Array(CELL_FORM.length);
  // The shear mixes two differences, so it counts 1 + ratio² times.
  const shear = 1 + (dx / dz) ** 2;
  let highest = 0;
  for (let cell = 0; cell < nx * nz; cell++) {
    cellStiffness(k, 0, medium, cell, 16 / (medium.rho[cell] * dx * dz));
    const normal = (k[0] + k[3]) / 2 + Math.sqrt(((k[0] - k[3]) / 2) ** 2 + k[1] ** 2);
    const tangential = shear * k[5];
    const coupling = shear * (k[2] ** 2 + k[4] ** 2);
    const strain = (normal + tangential) / 2 + Math.sqrt(((normal - tangential) / 2) ** 2 + coupling);
    const hourglass = Math.max(k[6], k[8]) + Math.abs(k[7]);
    const share = mass === 'own' ? differenceMass(medium, cell) : 1;
    highest = Math.max(highest, strain / share, hourglass / share ** 2);
  }
  return Math.sqrt(highest);
}
