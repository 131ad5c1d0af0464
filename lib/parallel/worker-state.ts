import type { Space } from '../coarse/space.js';
import type { Machine } from '../kernels/machine.js';
import type { Batch, Exchange, Subdomain } from '../stepping/subdomain.js';
import type { SharedExchange } from './mailboxes.js';

/** What a worker keeps from one command to the next. */
export interface WorkerState {
  machine: Machine;
  /** Buffers of the current result that are moved to the coordinator, not copied. */
  handOver: ArrayBuffer[];
  space?: Space;
  /** The part of the model that this worker owns. */
  owned?: {
    start(batch: Batch, exchange: Exchange): Subdomain;
    /** Frees what the last batch allocated. */
    release(): void;
  };
  running?: { subdomain: Subdomain; exchange: SharedExchange; busy: number };
  multiplier?: { multiply(vector: Float32Array): void; release(): void };
}
