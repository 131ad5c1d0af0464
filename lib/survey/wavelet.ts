import { stencilAt } from './interpolation.js';

/** Sample k is at start + k × interval seconds. The wavelet is 0 before the first, and after the last unless `held`. */
export interface SampledWavelet {
  type: 'sampled';
  start: number;
  interval: number;
  samples: number[];
  /** It lasts as long as the record, so its last value goes on: stencils that reach past the end see no jump. */
  held?: boolean;
}

/** A source's time function, as plain data so that it passes to workers. */
export type Wavelet = { type: 'ricker'; frequency: number; delay: number } | SampledWavelet;

const STENCIL_POINTS = 16;

export function endOf({ start, interval, samples }: SampledWavelet): number {
  return start + (samples.length - 1) * interval;
}

export function waveletAt(wavelet: Wavelet, time: number): number {
  if (wavelet.type === 'ricker') {
    const a = (Math.PI * wavelet.frequency * (time - wavelet.delay)) ** 2;
    return (1 - 2 * a) * Math.exp(-a);
  }
  const { start, interval, samples, held } = wavelet;
  const position = (time - start) / interval;
  const after = held ? samples[samples.length - 1] : 0;
  if (position < -1e-9) return 0;
  if (position > samples.length - 1 + 1e-9) return after;
  const { first, weights } = stencilAt(position, 1, STENCIL_POINTS);
  return weights.reduce(
    (sum, weight, k) => sum + weight * (first + k < 0 ? 0 : (samples[first + k] ?? after)),
    0,
  );
}
