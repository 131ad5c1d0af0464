// Between two free sides that are close together, the slowest wave is not the S wave but the bending one.
import type { Grid } from './medium.js';

type Sides = Record<'top' | 'bottom' | 'left' | 'right', string>;

/** A plate is at least this many times as long as it is thick, and thinner than this share of an S wavelength. */
const [SLENDER, THIN] = [2, 0.5];
/** A plate's long P wave, in S speeds: 2 √(1 − vs² / vp²), which varies little from one solid to another. */
const PLATE_SPEED = 1.7;

/** The metres between two opposite free sides of a model that is long the other way, or goes on. Otherwise infinite. */
export function plateThickness({ nx, nz, dx, dz }: Grid, { top, bottom, left, right }: Sides): number {
  const across = top === 'free' && bottom === 'free' ? nz * dz : Infinity;
  const along = left === 'free' && right === 'free' ? nx * dx : Infinity;
  const thickness = Math.min(across, along);
  return SLENDER * thickness <= Math.max(across, along) ? thickness : Infinity;
}

/**
 * The length of the slowest wave, at a frequency at which the S wave's is `shear`. A thin plate bends at
 * c² = ω h c_plate / √12, and as in Timoshenko's beam, the squares of that slowness and of the S wave's add.
 */
export function shortestWave(shear: number, thickness = Infinity): number {
  if (thickness >= THIN * shear) return shear;
  return shear / Math.sqrt(1 + (Math.sqrt(12) * shear) / (2 * Math.PI * PLATE_SPEED * thickness));
}
