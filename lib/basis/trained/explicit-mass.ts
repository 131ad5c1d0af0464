// The fine solver stands (I + D) L⁻¹ in for M⁻¹, with D = L⁻¹ (L − M). So its waves have the mass M + Dᵀ M D, to third
// order in D. That matters where D u is large: in short waves, and along free surfaces, where D is of first order in the
// cell's size. A basis that is made orthonormal in the same mass has the same speeds.
import { gram, type Matrix, zeros } from '../../algebra/matrix.js';
import { extract, type Patch, type Rect, unpadded } from '../../fine/domain.js';
import { applyForm } from '../../fine/element.js';
import type { Machine } from '../../kernels/machine.js';

/** An element with the ring of cells round it, which D reaches. Where the tile has none, the edge is free. */
export function withRing({ grid }: Patch, { x0, z0, nx, nz }: Rect): Rect {
  const [left, top] = [Math.max(0, x0 - 1), Math.max(0, z0 - 1)];
  return {
    x0: left,
    z0: top,
    nx: Math.min(grid.nx, x0 + nx + 1) - left,
    nz: Math.min(grid.nz, z0 + nz + 1) - top,
  };
}

/** An element's share of (D Φ)ᵀ M (D Φ), for functions Φ that are given `withRing`. */
export function addedMass(machine: Machine, tile: Patch, element: Rect, phi: Matrix): Matrix {
  const wide = withRing(tile, element);
  const [outer, inner] = [wide, element].map((rect) => extract(unpadded(tile), rect));
  const ones = zeros(machine, phi.rows, 1);
  for (let row = 0; row < ones.rows; row++) ones.data[row * ones.stride] = 1;
  const lumped = applyForm(machine, outer, 1, 0, ones);
  const momentum = applyForm(machine, outer, 1, 0, phi);
  const width = 2 * (element.nx + 1);
  const d = zeros(machine, width * (element.nz + 1), phi.columns);
  for (let row = 0; row < d.rows; row++) {
    const iz = Math.floor(row / width) + element.z0 - wide.z0;
    const from = 2 * (iz * (wide.nx + 1) + element.x0 - wide.x0) + (row % width);
    const mass = lumped.data[from * lumped.stride];
    for (let j = 0, at = from * phi.stride; j < phi.columns; j++, at++)
      d.data[row * d.stride + j] = phi.data[at] - momentum.data[at] / mass;
  }
  return gram(machine, d, applyForm(machine, inner, 1, 0, d));
}
