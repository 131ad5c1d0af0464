import { allocateMedium, type Medium, PROPERTIES } from './medium.js';
import { refineGrid } from './region.js';

/** The same rock, with each cell split into factor × factor. If it is split already, each block of `from` × `from` is. */
export function refineMedium(medium: Medium, factor: number, from = 1): Medium {
  if (factor === from) return medium;
  const { grid } = medium;
  const [nx, nz] = [grid.nx / from, grid.nz / from];
  const fine = allocateMedium(
    refineGrid({ ...grid, nx, nz, dx: grid.dx * from, dz: grid.dz * from }, factor),
  );
  const width = nx * factor;
  for (const property of PROPERTIES) {
    const [given, to] = [medium[property], fine[property]];
    for (let iz = 0; iz < nz; iz++) {
      const row = iz * factor * width;
      for (let ix = 0, at = row; ix < nx; ix++) {
        for (let k = 0; k < factor; k++) to[at++] = given[from * (iz * grid.nx + ix)];
      }
      for (let k = 1; k < factor; k++) to.copyWithin(row + k * width, row, row + width);
    }
  }
  return fine;
}
