import { type Medium, PROPERTIES } from '../medium/medium.js';

export const SIDES = ['top', 'bottom', 'left', 'right'] as const;
export type Side = (typeof SIDES)[number];
export type Boundaries = Record<Side, 'free' | 'absorbing'>;

export const ELEMENTS = ['tuned', 'standard'] as const;
export type ElementKind = (typeof ELEMENTS)[number];

/** Rock as the element sees it. `lumped` is 1 for the cells whose mass is lumped: see `makePatch`. */
export type Patch = Medium & { element: ElementKind; lumped: Uint8Array };
export const PATCH_PLANES = [...PROPERTIES, 'lumped'] as const;

/** The model with its absorbing layers, whose rock continues the model's edge. Cells count from their corner. */
export interface Domain {
  medium: Patch;
  nx: number;
  nz: number;
  /** Each side's layer, in cells; 0 on a free side. */
  padding: Record<Side, number>;
  /** Each layer's weight at its outer edge. It rises as the `power` of the depth into the layer. */
  strength: Record<Side, number>;
  /** With w the sum of the two axes' weights, the damping matrix is w (`mass` M + `stiffness` K). */
  damping: { power: number; mass: number; stiffness: number; dashpots: boolean };
}

/** nx × nz cells of a domain, from cell (x0, z0). */
export interface Rect {
  x0: number;
  z0: number;
  nx: number;
  nz: number;
}

/** A domain with four free sides. */
export function unpadded(medium: Patch): Domain {
  const none = { top: 0, bottom: 0, left: 0, right: 0 };
  return {
    medium,
    nx: medium.grid.nx,
    nz: medium.grid.nz,
    padding: none,
    strength: none,
    damping: { power: 1, mass: 0, stiffness: 0, dashpots: false },
  };
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The index, in the model, of the rock in a cell of the domain. */
export function modelCell({ medium: { grid }, padding }: Domain, ix: number, iz: number): number {
  return clamp(iz - padding.top, 0, grid.nz - 1) * grid.nx + clamp(ix - padding.left, 0, grid.nx - 1);
}

/** A copy of the rock in a rectangle. A step of 0 repeats its first column or row. */
export function extract(domain: Domain, { x0, z0, nx, nz }: Rect, stepX = 1, stepZ = 1): Patch {
  const { medium } = domain;
  const patch = { grid: { ...medium.grid, nx, nz }, element: medium.element } as Patch;
  // The columns from `start` to `end` are the model's own, and those on either side repeat the nearest.
  const left = domain.padding.left - x0;
  const start = stepX ? clamp(left, 0, nx - 1) : 0;
  const end = stepX ? clamp(left + medium.grid.nx, start + 1, nx) : 1;
  for (const plane of PATCH_PLANES) {
    const from = medium[plane];
    const to =
      plane === 'lumped'
        ? (patch.lumped = new Uint8Array(nx * nz))
        : (patch[plane] = new Float32Array(nx * nz));
    for (let iz = 0, row = 0; iz < nz; iz++, row += nx) {
      const first = modelCell(domain, x0 + start, z0 + iz * stepZ);
      to.set(from.subarray(first, first + end - start), row + start);
      if (start > 0) to.fill(from[first], row, row + start);
      if (end < nx) to.fill(from[first + end - start - 1], row + end, row + nx);
    }
  }
  return patch;
}
