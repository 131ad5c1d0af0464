import FFT from 'fft.js';
import { stencilAt } from './interpolation.js';

/** Sample k is at start + k × interval seconds. The wavelet is 0 before the first and after the last. */
export interface SampledWavelet {
  type: 'sampled';
  start: number;
  interval: number;
  samples: number[];
}

/** A source's time function, as plain data so that it passes to workers. */
export type Wavelet = { type: 'ricker'; frequency: number; delay: number } | SampledWavelet;

/** The frequencies that a wavelet excites, which the basis must cover. */
export interface Band {
  /** f0, in Hz: where the spectrum peaks. It is raised to highest / 2.7 for a band wider than a Ricker's. */
  peak: number;
  /** The frequency above which the spectrum is negligible, in Hz. */
  highest: number;
  /** The amplitude spectrum, scaled to peak 1, at equal steps from 0 to `highest` inclusive. */
  spectrum: number[];
}

const SPECTRUM_POINTS = 55;
const STENCIL_POINTS = 16;
/** A Ricker's band ends at this multiple of f0. Other bands end where they have fallen as far. */
const REACH = 2.7;

/** At a multiple of f0. */
function rickerSpectrum(multiple: number): number {
  return multiple ** 2 * Math.exp(1 - multiple ** 2);
}

export function waveletAt(wavelet: Wavelet, time: number): number {
  if (wavelet.type === 'ricker') {
    const a = (Math.PI * wavelet.frequency * (time - wavelet.delay)) ** 2;
    return (1 - 2 * a) * Math.exp(-a);
  }
  const { start, interval, samples } = wavelet;
  const position = (time - start) / interval;
  if (position < -1e-9 || position > samples.length - 1 + 1e-9) return 0;
  const { first, weights } = stencilAt(position, 1, STENCIL_POINTS);
  return weights.reduce((sum, weight, k) => sum + weight * (samples[first + k] ?? 0), 0);
}

/** Amplitudes from 0 to the Nyquist frequency, scaled to peak 1. Padding makes the steps fine. */
function amplitudeSpectrum(samples: readonly number[]): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(samples.length, Math.min(256 * samples.length, 2 ** 19))));
  const signal = new Float64Array(size);
  signal.set(samples);
  const transform = new Float64Array(2 * size);
  new FFT(size).realTransform(transform, signal);
  const amplitudes = new Float64Array(size / 2 + 1).map((_, k) =>
    Math.hypot(transform[2 * k], transform[2 * k + 1]),
  );
  const largest = amplitudes.reduce((a, b) => Math.max(a, b));
  return amplitudes.map((amplitude) => amplitude / largest);
}

function sampledBand({ samples, interval }: SampledWavelet): Band {
  const amplitudes = amplitudeSpectrum(samples);
  const step = 0.5 / interval / (amplitudes.length - 1);
  const floor = rickerSpectrum(REACH);
  const last = Math.max(
    1,
    amplitudes.findLastIndex((amplitude) => amplitude >= floor),
  );
  // Each point is the RMS of the frequencies around it, so that a narrow notch or line is neither all nor nothing.
  const width = last / (SPECTRUM_POINTS - 1);
  const spectrum = Array.from({ length: SPECTRUM_POINTS }, (_, k) => {
    const around = amplitudes.subarray(
      Math.max(0, Math.round((k - 0.5) * width)),
      Math.round((k + 0.5) * width) + 1,
    );
    return Math.sqrt(around.reduce((sum, amplitude) => sum + amplitude ** 2, 0) / around.length);
  });
  const largest = Math.max(...spectrum);
  return {
    peak: step * Math.max(amplitudes.indexOf(1), last / REACH),
    highest: step * last,
    spectrum: spectrum.map((amplitude) => amplitude / largest),
  };
}

export function waveletBand(wavelet: Wavelet): Band {
  if (wavelet.type === 'sampled') return sampledBand(wavelet);
  const spectrum = Array.from({ length: SPECTRUM_POINTS }, (_, k) =>
    rickerSpectrum((REACH * k) / (SPECTRUM_POINTS - 1)),
  );
  return { peak: wavelet.frequency, highest: REACH * wavelet.frequency, spectrum };
}
