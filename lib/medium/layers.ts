import type { Medium, Point, Rock } from './medium.js';
import { firstCellPast } from './region.js';
import { setRock } from './stiffness.js';

/** z + (x − x0) tan(dip) + amplitude sin(2π (x − x0) / wavelength + phase), x0 being the model's left edge. */
export interface Fold {
  z: number;
  dip: number;
  amplitude: number;
  wavelength?: number;
  phase: number;
}

/** A depth, a fold, or points in order of x with a smooth curve through them. */
export type Horizon = number | Fold | readonly Point[];

/** Rock from `top` downwards, until a later layer covers it. */
export interface Layer {
  top: Horizon;
  rock: Rock;
}

const RADIANS = Math.PI / 180;

/** A cubic through the points that never overshoots them (Fritsch and Butland), level beyond the ends. */
function curveThrough(points: readonly Point[]): (x: number) => number {
  const last = points.length - 1;
  const width = (i: number): number => points[i + 1].x - points[i].x;
  const secant = (i: number): number => (points[i + 1].z - points[i].z) / width(i);
  const slopes = points.map((_, i) => {
    if (i === 0 || i === last) return secant(Math.min(i, last - 1));
    if (secant(i - 1) * secant(i) <= 0) return 0;
    const before = width(i - 1) + 2 * width(i);
    const after = 2 * width(i - 1) + width(i);
    return (before + after) / (before / secant(i - 1) + after / secant(i));
  });
  let i = 0;
  // Called with x increasing.
  return (x) => {
    if (x <= points[0].x) return points[0].z;
    if (x >= points[last].x) return points[last].z;
    while (x > points[i + 1].x) i++;
    const t = (x - points[i].x) / width(i);
    const bend = (1 - t) * (slopes[i] - secant(i)) - t * (slopes[i + 1] - secant(i));
    return points[i].z + width(i) * t * (secant(i) + (1 - t) * bend);
  };
}

function depthAlong(horizon: Horizon, x0: number): (x: number) => number {
  if (typeof horizon === 'number') return () => horizon;
  if (!('z' in horizon)) return curveThrough(horizon);
  const { z, dip, amplitude, wavelength = Infinity, phase } = horizon;
  const slope = Math.tan(dip * RADIANS);
  return (x) =>
    z + (x - x0) * slope + amplitude * Math.sin((2 * Math.PI * (x - x0)) / wavelength + phase * RADIANS);
}

/** Gives each cell the rock of the last layer whose top is above its centre. `x0` is the uncropped left edge. */
export function addLayers(medium: Medium, layers: readonly Layer[], x0: number): void {
  const { grid } = medium;
  const { nx, nz } = grid;
  // Working backwards, each column is filled from `floors` down, so that no cell is written twice.
  const floors = new Int32Array(nx).fill(nz);
  const tops = new Int32Array(nx);
  for (const { top, rock } of layers.toReversed()) {
    const depthAt = depthAlong(top, x0);
    let highest = nz;
    let lowest = 0;
    for (let ix = 0; ix < nx; ix++) {
      const row = firstCellPast(grid, 'z', depthAt(grid.origin.x + (ix + 0.5) * grid.dx));
      tops[ix] = Math.max(0, Math.min(floors[ix], row));
      if (tops[ix] === floors[ix]) continue;
      highest = Math.min(highest, tops[ix]);
      lowest = Math.max(lowest, floors[ix]);
    }
    for (let iz = highest; iz < lowest; iz++) {
      for (let ix = 0; ix < nx; ix++)
        if (iz >= tops[ix] && iz < floors[ix]) setRock(medium, iz * nx + ix, rock);
    }
    floors.set(tops);
  }
}
