// Accelerations would leave a fluid full of vortices, which no wave has. Pressures make none.
import type { Patch } from '../../fine/domain.js';
import { cornerUnknown } from '../../fine/fluid.js';
import type { GridStepper } from '../../fine/grid-stepper.js';

/** The length over which the pressures give accelerations like the solid's, in spacings of the forcing's lattice. */
const REACH = 1.5;

/**
 * Returns a function that makes smooth accelerations of every node, in one of a stepper's loads, fit for its rock. Only
 * solids keep theirs. In a fluid, that of ux is read as a pressure. Rock that is all solid needs no such function.
 */
export function fitToMatter(
  stepper: GridStepper,
  { grid: { nx, nz, dx, dz }, c55, rho, fluid }: Patch,
  spacing: number,
): ((load: Float32Array) => void) | undefined {
  if (c55.every(Boolean)) return undefined;
  const isSolid = (ix: number, iz: number): boolean => ix >= 0 && ix < nx && c55[iz * nx + ix] > 0;
  const idle: number[] = [];
  for (let iz = 0; iz <= nz; iz++) {
    for (let ix = 0; ix <= nx; ix++) {
      if (isSolid(ix - 1, iz - 1) || isSolid(ix, iz - 1) || isSolid(ix - 1, iz) || isSolid(ix, iz)) continue;
      idle.push(stepper.loadIndex(ix, iz, 0), stepper.loadIndex(ix, iz, 1));
    }
  }
  const wet = [...(fluid ?? []).keys()].filter((cell) => fluid![cell]);
  const density = wet.reduce((most, cell) => Math.max(most, rho[cell]), 0);
  const from = Int32Array.from(wet, (cell) => stepper.loadIndex(cell % nx, Math.floor(cell / nx), 0));
  const [to, weights] = [new Int32Array(8 * wet.length), new Float32Array(8 * wet.length)];
  wet.forEach((cell, k) => {
    for (let i = 0; i < 8; i++) {
      const [right, low, axis] = [(i >> 1) & 1, i >> 2, i & 1];
      const [x, z, component] = cornerUnknown(fluid![cell], right, low, axis);
      const [ix, iz] = [(cell % nx) + x, Math.floor(cell / nx) + z];
      const outwards = axis ? (low - 0.5) * dx : (right - 0.5) * dz;
      to[8 * k + i] = stepper.loadIndex(ix, iz, component);
      weights[8 * k + i] = (outwards * density * REACH * spacing) / stepper.massAt(ix, iz, component);
    }
  });
  const pressures = new Float32Array(wet.length);
  return (load) => {
    for (let k = 0; k < from.length; k++) pressures[k] = load[from[k]];
    for (let i = 0; i < idle.length; i++) load[idle[i]] = 0;
    for (let iz = 0; fluid && iz <= nz; iz++) {
      const start = stepper.loadIndex(0, iz, 2);
      load.fill(0, start, start + 2 * stepper.stride);
    }
    for (let i = 0; i < to.length; i++) load[to[i]] += weights[i] * pressures[i >> 3];
  };
}
