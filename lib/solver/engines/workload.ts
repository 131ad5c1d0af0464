/** An engine's count of its own work, from which time and memory are estimated without a trial run. */
import type { Backend } from '../../kernels/machine.js';
import type { Plan } from '../plan.js';

/**
 * fine, training, nearField: a cell and step. projection: a cell and pair of functions.
 * alone, batched: an entry of a face matrix, in a sweep for one shot. solve: an entry of a float64 factor.
 */
export type Operation = 'fine' | 'training' | 'nearField' | 'projection' | 'alone' | 'batched' | 'solve';

export type Operations = Partial<Record<Operation, number>>;

/** Building the basis, and the near fields, are no part of it. */
export interface Workload {
  bytes: number;
  /** Of each shot. */
  steps: number;
  /** What is done once for all the shots. */
  setUp: Operations;
  stepping: Operations;
}

export interface Demand extends Pick<Backend, 'kernels'> {
  shots: number;
  /** The mean number of functions at a site, where there is a basis. */
  functions: number;
}

/** The wavelet and its derivatives are tabulated for every step. */
export const BYTES_PER_STEP = 12;

/** `automaticRate` is the steps to a second, if the job leaves them to the engine. */
export function stepCount({ duration, solver }: Plan, automaticRate: number): number {
  return duration * (solver.timeStep === 'auto' ? automaticRate : 1 / solver.timeStep);
}
