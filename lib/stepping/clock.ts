import { InputError } from '../errors.js';
import { type Band, type Wavelet, waveletAt } from '../survey/wavelet.js';

/** Samples in the stencils that take traces and snapshots to the times asked for. */
export const TRACE_POINTS = 10;
export const SNAPSHOT_POINTS = 6;

/** Samples to a period of the band's highest frequency, at which those stencils are good to 1e-4. */
const SAMPLES_PER_PERIOD = 7;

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
}

export function longestSampleInterval(band: Band): number {
  return 1 / (SAMPLES_PER_PERIOD * band.highest);
}

/** Rounds down to three figures, so that a step does not change with the last bits of a frequency. */
function tidy(seconds: number): number {
  const unit = 10 ** (Math.floor(Math.log10(seconds)) - 2);
  return Number((Math.floor(seconds / unit) * unit).toPrecision(3));
}

/** The longest step whose phase error stays within `error` radians for `duration`, and that is `stable`. */
export function automaticStep(
  stable: number,
  band: Band,
  duration: number,
  order: 2 | 4,
  error: number,
): number {
  // The error weighs the upper part of the band. Its rate is (ω dt)² / 24, or (ω dt)⁴ / 720, of the phase.
  const omega = Math.PI * band.highest;
  const accurate = ((order === 2 ? 24 : 720) * (error / (omega * duration))) ** (1 / order) / omega;
  return tidy(Math.min(stable, accurate, longestSampleInterval(band)));
}

export function requireStable(timeStep: number, stable: number): void {
  if (timeStep <= stable) return;
  throw new InputError(
    `solver.timeStep: ${timeStep} s is unstable for this model, whose limit is ${tidy(stable)} s or less. ` +
      'Use a shorter step, or `timeStep: auto`.',
  );
}

export function makeClock(
  wavelet: Wavelet,
  duration: number,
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
