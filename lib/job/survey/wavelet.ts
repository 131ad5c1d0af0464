import { type Wavelet, waveletAt } from '../../survey/wavelet.js';
import { figure } from '../../wording.js';
import type { Context } from '../context.js';
import type { WaveletEntry } from '../schema/survey.js';

/** A Ricker's default delay in periods, and the least that leaves under 0.1% of its peak before t = 0. */
const DEFAULT_DELAY = 1.5;
const SHORTEST_DELAY = 1;

function readRicker(frequency: number, delay: number, { findings }: Context): Wavelet {
  const wavelet: Wavelet = { type: 'ricker', frequency, delay };
  if (delay * frequency < SHORTEST_DELAY - 1e-9) {
    findings.warn(
      ['wavelet', 'delay'],
      `${delay} s cuts off the start of the wavelet, which is at ${figure(100 * Math.abs(waveletAt(wavelet, 0)), 2)}% ` +
        `of its peak at t = 0. That adds frequencies that are not modelled well. Use ${figure(DEFAULT_DELAY / frequency, 3)} s.`,
    );
  }
  return wavelet;
}

/** The wavelet, and its entry with the defaults filled in. */
export function readWavelet(entry: WaveletEntry, context: Context): [Wavelet, WaveletEntry] | undefined {
  const { ricker, file } = entry;
  if (ricker === undefined || file !== undefined) {
    return context.findings.error(['wavelet'], 'needs a peak frequency, such as `ricker: 10`.');
  }
  const delay = entry.delay ?? DEFAULT_DELAY / ricker;
  return [readRicker(ricker, delay, context), { ...entry, delay }];
}
