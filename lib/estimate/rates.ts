/** The units in which cost is estimated. */
import { highestFineFrequency } from '../fine/element.js';
import { domainOf } from '../solver/domain.js';
import type { Problem } from '../solver/problem.js';

/** Nanoseconds of one thread, measured on an AVX-512 server. */
export const RATES = {
  // fine, training, nearField: a cell and step. projection: a cell and pair of functions.
  // alone, batched: an entry of a face matrix, in a sweep for one shot. solve: an entry of a float64 factor.
  native: {
    fine: 2.4,
    training: 0.9,
    nearField: 1.4,
    projection: 2.5,
    alone: 0.11,
    batched: 0.03,
    solve: 0.6,
  },
  wasm: { fine: 5.5, training: 2.7, nearField: 3.5, projection: 6, alone: 0.22, batched: 0.11, solve: 0.6 },
};

/** A solver's own bytes, and its nanoseconds, which are slow to count for a job that is far too large. */
export interface Work {
  bytes: number;
  time(rates: (typeof RATES)['native']): { basis: number; stepping: number };
}

/** Steps to a second on the fine grid, with a limit on ω dt. */
export function fineRate(problem: Problem, limit: number, mass?: 'own'): number {
  return highestFineFrequency(domainOf(problem).medium, mass) / limit;
}
