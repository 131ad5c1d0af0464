/** The units in which cost is estimated. */
import type { Operation, Operations } from '../solver/engines/workload.js';

export type Rates = Record<Operation, number>;

/** Nanoseconds of one thread, measured on an AVX-512 server. */
export const RATES: Record<'native' | 'wasm', Rates> = {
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

export function nanoseconds(operations: Operations, rates: Rates): number {
  return Object.entries(operations).reduce((sum, [name, count]) => sum + count * rates[name as Operation], 0);
}
