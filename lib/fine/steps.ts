// A sloping seabed is a flight of steps, and water that runs along it must flow round each one. That adds inertia, which
// slows the waves along the seabed by an error of first order. So the water cell that lies diagonally off a step's corner
// gives some of its mass to the step. The whole keeps its mass, and cracks, where every cell has a wall, are left alone.
import { FLUID, type Patch } from './domain.js';

/** On a slope of 45°, this lets as much water along the steps as the smooth slope would. */
export const STEP_SHARE = 0.5;

/** Visits each cell of open water that touches exactly one solid cell, at a corner. */
export function forEachStep(
  { fluid, c55, grid: { nx, nz } }: Patch,
  visit: (water: number, step: number) => void,
): void {
  for (let iz = 1; fluid && iz < nz - 1; iz++) {
    for (let cell = iz * nx + 1; cell < (iz + 1) * nx - 1; cell++) {
      if (fluid[cell] !== FLUID) continue;
      const corners = [-nx - 1, -nx + 1, nx - 1, nx + 1].filter((offset) => c55[cell + offset] > 0);
      if (corners.length === 1) visit(cell, cell + corners[0]);
    }
  }
}

/** The patch's densities with that mass moved. */
export function easedSteps(patch: Patch): Float32Array {
  const rho = new Float32Array(new SharedArrayBuffer(patch.rho.byteLength));
  rho.set(patch.rho);
  forEachStep(patch, (water, step) => {
    rho[step] += STEP_SHARE * patch.rho[water];
    rho[water] -= STEP_SHARE * patch.rho[water];
  });
  return rho;
}
