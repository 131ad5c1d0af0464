/** Which bases are tried, given the errors so far. */
import { clamp } from '../fine/domain.js';
import type { ProbeError } from '../store/verdicts.js';

type Try = ProbeError['tries'][number];

const MOST_TRIES = 4;
/** Beyond this the functions are float32's rounding. */
const MOST_TIGHTENING = 256;
/** A tighter basis has helped if it leaves no more than this share of the error. */
const HELPED = 0.8;

/** The factor to try next, or nothing if the search is over. Powers of two let similar jobs share their tiles. */
export function nextTightening(tries: readonly Try[], tolerance: number): number | undefined {
  const [last, before] = [tries.at(-1)!, tries.at(-2)];
  if (last.traces <= tolerance || tries.length === MOST_TRIES || last.tightening >= MOST_TIGHTENING)
    return undefined;
  if (before && last.traces > HELPED * before.traces) return undefined;
  // The error falls about in proportion, and half the tolerance is aimed at. Less than 4 would not show a trend.
  const step = clamp(2 ** Math.ceil(Math.log2((2 * last.traces) / tolerance)), 4, 16);
  return Math.min(MOST_TIGHTENING, last.tightening * step);
}

/** The first that is within the tolerance, or else the smallest basis that is about as good as any. */
export function bestTry<T extends Try>(tries: readonly T[], tolerance: number): T {
  const least = Math.min(...tries.map(({ traces }) => traces));
  return tries.find(({ traces }) => traces <= (least <= tolerance ? tolerance : 1.05 * least))!;
}
