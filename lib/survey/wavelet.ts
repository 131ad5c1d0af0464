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

/** The same, so many seconds later. */
export function delayed(wavelet: Wavelet, delay: number): Wavelet {
  return wavelet.type === 'ricker'
    ? { ...wavelet, delay: wavelet.delay + delay }
    : { ...wavelet, start: wavelet.start + delay };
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

/** 1 / Π (i − j) over j ≠ i: the denominators of Lagrange's polynomials. */
const DENOMINATORS = Float64Array.from({ length: STENCIL_POINTS }, (_, i) => {
  let product = 1;
  for (let j = 0; j < STENCIL_POINTS; j++) if (j !== i) product *= i - j;
  return 1 / product;
});

/** `waveletAt`, but for rounding, at `count` multiples of `step` from the `first`. It is quick enough for thousands of wavelets. */
export function tabulate(wavelet: Wavelet, step: number, count: number, first = 0): Float64Array {
  const values = new Float64Array(count);
  if (wavelet.type !== 'sampled') return values.map((_, k) => waveletAt(wavelet, (first + k) * step));
  const { start, interval, samples, held } = wavelet;
  const last = samples.length - 1;
  const after = held ? samples[last] : 0;
  const padded = new Float64Array(samples.length + 2 * STENCIL_POINTS).fill(after, STENCIL_POINTS);
  padded.set(samples, STENCIL_POINTS);
  if (start === 0 && interval === step && first === 0 && count === samples.length)
    return padded.slice(STENCIL_POINTS, -STENCIL_POINTS);
  for (let k = 0; k < count; k++) {
    const position = ((first + k) * step - start) / interval;
    if (position < -1e-9) continue;
    if (position > last + 1e-9) return values.fill(after, k);
    const from = Math.floor(position) + 1 - STENCIL_POINTS / 2;
    // Σ_i y_i d_i Π_{j ≠ i} (x − j), a factor at a time.
    let sum = 0;
    let product = 1;
    for (let i = 0, x = position - from; i < STENCIL_POINTS; i++, x--) {
      sum = sum * x + product * DENOMINATORS[i] * padded[STENCIL_POINTS + from + i];
      product *= x;
    }
    values[k] = sum;
  }
  return values;
}
