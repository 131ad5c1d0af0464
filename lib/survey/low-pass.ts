/** A causal Butterworth filter of 8 poles: |H| = 1 / √(1 + (f / corner)¹⁶). */
import { endOf, type SampledWavelet, type Wavelet, waveletAt } from './wavelet.js';

const POLES = 8;
/** Each pair of poles is an oscillator, y″ + 2ζω y′ + ω² y = ω² x, with one of these ζ. */
const DAMPINGS = Array.from({ length: POLES / 2 }, (_, k) => Math.sin(((2 * k + 1) * Math.PI) / (2 * POLES)));
/** To a period of the corner: steps of the trapezoidal rule, which then warps frequencies by 2e-5, and samples kept. */
const [STEPS, SAMPLES] = [400, 25];
/** Periods in which the slowest oscillator dies down to 1e-8, and that stencils may reach past the record. */
const [RINGING, OVERRUN] = [15, 2];
/** The work is bounded by so many steps to a sample of the wavelet, and in all. */
const MOST_STEPS = { sample: 32, all: 4e6 };

/** When a wavelet starts and ends, and an interval that resolves it. */
function extent(wavelet: Wavelet): [number, number, number] {
  if (wavelet.type === 'sampled') return [wavelet.start, endOf(wavelet), wavelet.interval];
  const period = 1 / wavelet.frequency;
  return [wavelet.delay - 2 * period, wavelet.delay + 2 * period, period / 20];
}

/** What the filter makes of a wavelet from t = 0, when it is at rest, to the end of a record. `corner` is in Hz. */
export function lowPassed(wavelet: Wavelet, corner: number, duration: number): SampledWavelet {
  const [from, to, interval] = extent(wavelet);
  const start = Math.max(0, from);
  const span = Math.max(interval, Math.min(to + RINGING / corner, duration + OVERRUN / corner) - start);
  const parts = Math.min(MOST_STEPS.sample, Math.ceil(STEPS * corner * interval));
  const step = Math.max(interval / parts, span / MOST_STEPS.all);
  const every = Math.max(1, Math.floor(1 / (SAMPLES * corner * step)));
  const g = Math.PI * corner * step;
  // An oscillator's y′ / ω and y, each advanced by half a step.
  const states = DAMPINGS.map(() => [0, 0]);
  const samples: number[] = [];
  for (let k = 0; (k - every) * step <= span; k++) {
    // The rule takes a jump at the start by its middle.
    let value = waveletAt(wavelet, start + k * step) / (k === 0 ? 2 : 1);
    states.forEach((state, pair) => {
      const rate = (state[0] + g * (value - state[1])) / (1 + g * (g + 2 * DAMPINGS[pair]));
      value = state[1] + g * rate;
      state[0] = 2 * rate - state[0];
      state[1] = 2 * value - state[1];
    });
    if (k % every === 0) samples.push(value);
  }
  return { type: 'sampled', start, interval: every * step, samples, held: true };
}
