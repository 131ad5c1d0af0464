// The widths and the damping of a ladder's cells.
import type { Rock } from '../medium/medium.js';
import { speeds } from '../medium/speeds.js';
import type { Band } from '../survey/wavelet.js';
import { clamp, type Rungs } from './domain.js';

/** What a job asks of its absorbing sides. */
export interface Demand {
  band: Band;
  tolerance: number;
  /** Seconds. */
  duration: number;
}

/** A side's rock, cell by cell; and in metres, a cell's width across it and its length. */
export interface OpenSide {
  rocks: readonly Rock[];
  spacing: number;
  length: number;
}

/** Plain cells lie between the model and the ladder, for near fields to fade in: S wavelengths, within limits in cells. */
const BUFFER = { wavelengths: 0.2, least: 4, most: 32 };

export function designLadder(
  { rocks, spacing }: OpenSide,
  { band }: Demand,
): { buffer: number; rungs: Rungs } {
  const all = rocks.map(speeds);
  const fastest = all.reduce((most, { fast }) => Math.max(most, fast), 0);
  const typical = all.length / all.reduce((sum, { slow }) => sum + 1 / slow, 0);
  const count = 48;
  const places = Array.from({ length: count }, (_, n) => (n + 0.5) / count);
  const widths = places.map((x) => 1.65 * (0.06 / 1.65) ** x);
  return {
    buffer: clamp(
      Math.round((BUFFER.wavelengths * typical) / band.peak / spacing),
      BUFFER.least,
      BUFFER.most,
    ),
    rungs: {
      stretch: widths.map((width) => (width * fastest) / band.peak / spacing),
      rates: places.map((x, n) => (0.055 * band.peak * (1 - Math.exp(-((x / 0.65) ** 2)))) / widths[n] ** 2),
    },
  };
}
