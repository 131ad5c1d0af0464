import type { Band } from '../survey/band.js';
import { type Wavelet, waveletAt } from '../survey/wavelet.js';

/** Samples in the stencils that take traces and snapshots to the times asked for. */
export const TRACE_POINTS = 10;
export const SNAPSHOT_POINTS = 6;

/** When the field is stepped and sampled. Sample s is the field after s · `stepsPerSample` steps. */
export interface Clock {
  timeStep: number;
  order: 2 | 4;
  stepsPerSample: number;
  /** The last sample; the first, 0, is the field at rest. */
  samples: number;
  /** The load's factor in each step: the wavelet over `peak`. */
  amplitudes: Float32Array;
  peak: number;
  /** The band's peak frequency, in Hz. */
  frequency: number;
}

export function makeClock(
  { wavelet, band, duration }: { wavelet: Wavelet; band: Band; duration: number },
  timeStep: number,
  order: 2 | 4,
  stepsPerSample: number,
): Clock {
  const samples = Math.floor(duration / (timeStep * stepsPerSample)) + TRACE_POINTS / 2 + 1;
  const at = (step: number): number => (step < 0 ? 0 : waveletAt(wavelet, step * timeStep));
  // Fourth order needs f + dt² f″ / 12.
  const load = new Float64Array(samples * stepsPerSample).map((_, step) =>
    order === 2 ? at(step) : (at(step - 1) + 10 * at(step) + at(step + 1)) / 12,
  );
  const peak = load.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return {
    timeStep,
    order,
    stepsPerSample,
    samples,
    peak,
    frequency: band.peak,
    amplitudes: Float32Array.from(load, (value) => value / peak),
  };
}

/** The wavelet and its second derivative, the latter as a difference over a sample of the clock. */
export function waveletPair(
  wavelet: Wavelet,
  { timeStep, stepsPerSample }: Clock,
  time: number,
): [number, number] {
  const interval = timeStep * stepsPerSample;
  const [before, now, after] = [-1, 0, 1].map((shift) => waveletAt(wavelet, time + shift * interval));
  return [now, (before - 2 * now + after) / interval ** 2];
}
