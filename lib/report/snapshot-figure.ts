import type { Grid, Medium } from '../medium/medium.js';
import type { Snapshot } from '../solver/solver.js';
import { clipLevel, extremes, waveScale } from './colours.js';
import type { Figure, Size } from './figure.js';
import { type Raster, resize } from './raster.js';
import { type Markers, sectionPanel, sectionSize } from './section.js';

/** The model as a faint picture under the waves. Made once for all snapshots. */
export interface Backdrop extends Size {
  grid: Grid;
  shade: Float32Array;
}

/** The brightness of the softest rock. */
export const DARKEST_SHADE = 0.74;

export function backdrop({ grid, c55 }: Medium, width: number, height: number): Backdrop {
  const size = sectionSize(grid, width, height);
  const stiffness = resize({ columns: grid.nx, rows: grid.nz, values: c55 }, size, 'cells').values.map(
    Math.sqrt,
  );
  const { min, max } = extremes(stiffness);
  const range = Math.max(max - min, 0.05 * max);
  return {
    grid,
    ...size,
    shade: stiffness.map((value) => 1 - ((1 - DARKEST_SHADE) * (max - value)) / range),
  };
}

/** Component 0 (x) or 1 (z) at each pixel. */
export function componentPixels({ nx, nz, values }: Snapshot, component: number, size: Size): Raster {
  const plane = values.subarray(component * nx * nz, (component + 1) * nx * nz);
  return resize({ columns: nx, rows: nz, values: plane }, size, 'nodes');
}

export function snapshotFigure(title: string, snapshot: Snapshot, under: Backdrop, markers: Markers): Figure {
  const { grid, shade, width, height } = under;
  const components = [0, 1].map((component) => componentPixels(snapshot, component, under));
  const clip = Math.max(...components.map(({ values }) => clipLevel(values)));
  const panels = components.map((pixels, k) =>
    sectionPanel({
      title: ['Displacement to the right', 'Displacement downwards'][k],
      scale: waveScale(['ux', 'uz'][k], 'm', clip),
      grid,
      pixels,
      shade,
      markers,
    }),
  );
  return { title, columns: 2, panels, width, height };
}
