import type { Grid, Medium } from '../medium/medium.js';
import type { Snapshot } from '../solver/solver.js';
import { clipLevel, extremes, waveScale } from './colours.js';
import { type Cover, coverOf, outlinePixels, resizeKnown } from './cover.js';
import type { Figure, Size } from './figure.js';
import { type Raster, resize } from './raster.js';
import { type Markers, sectionPanel, sectionSize } from './section.js';

/** The model as a faint picture under the waves. Made once for all snapshots. */
export interface Backdrop extends Size {
  grid: Grid;
  shade: Float32Array;
  cover?: Cover;
}

/** The brightness of the softest rock. */
export const DARKEST_SHADE = 0.74;
/** That of the line along the ground and the seabed. */
const OUTLINE_SHADE = 0.4;

export function backdrop(medium: Medium, width: number, height: number): Backdrop {
  const { grid, c55 } = medium;
  const size = sectionSize(grid, width, height);
  const cover = coverOf(medium, size);
  const values = cover ? c55.map((value) => value || NaN) : c55;
  const stiffness = resizeKnown({ columns: grid.nx, rows: grid.nz, values }, size).values.map(Math.sqrt);
  const { min, max } = extremes(stiffness);
  const range = Math.max(max - min, 0.05 * max);
  const shade = stiffness.map((value) => 1 - (((1 - DARKEST_SHADE) * (max - value)) / range || 0));
  for (const pixel of cover ? outlinePixels(cover, size.width) : []) shade[pixel] = OUTLINE_SHADE;
  return { grid, ...size, shade, cover };
}

/** Component 0 (x) or 1 (z) at each pixel. */
export function componentPixels({ nx, nz, values }: Snapshot, component: number, size: Size): Raster {
  const plane = values.subarray(component * nx * nz, (component + 1) * nx * nz);
  return resize({ columns: nx, rows: nz, values: plane }, size, 'nodes');
}

export function snapshotFigure(title: string, snapshot: Snapshot, under: Backdrop, markers: Markers): Figure {
  const { grid, shade, cover, width, height } = under;
  const components = [0, 1].map((component) => componentPixels(snapshot, component, under));
  const clip = Math.max(...components.map(({ values }) => clipLevel(values)));
  const panels = components.map((pixels, k) =>
    sectionPanel({
      title: ['Displacement to the right', 'Displacement downwards'][k],
      scale: waveScale(['ux', 'uz'][k], 'm', clip),
      grid,
      pixels,
      shade,
      cover,
      markers,
    }),
  );
  if (snapshot.pressure) {
    const pixels = resize({ columns: grid.nx, rows: grid.nz, values: snapshot.pressure }, under, 'cells');
    const scale = waveScale('pressure', 'Pa', clipLevel(pixels.values));
    panels.push(sectionPanel({ title: 'Pressure', scale, grid, pixels, shade, cover, markers }));
  }
  return { title, columns: 2, panels, width, height };
}
