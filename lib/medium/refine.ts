import { allocateMedium, type Medium, PROPERTIES } from './medium.js';
import { refineGrid } from './region.js';

/** The same rock, with each cell split into factor × factor. */
export function refineMedium(medium: Medium, factor: number): Medium {
  if (factor === 1) return medium;
  const { nx, nz } = medium.grid;
  const fine = allocateMedium(refineGrid(medium.grid, factor));
  const width = nx * factor;
  for (const property of PROPERTIES) {
    const from = medium[property];
    const to = fine[property];
    for (let iz = 0; iz < nz; iz++) {
      const row = iz * factor * width;
      for (let ix = 0, at = row; ix < nx; ix++) {
        for (let k = 0; k < factor; k++) to[at++] = from[iz * nx + ix];
      }
      for (let k = 1; k < factor; k++) to.copyWithin(row + k * width, row, row + width);
    }
  }
  return fine;
}
