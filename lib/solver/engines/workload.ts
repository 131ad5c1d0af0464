/** An engine's count of its own work, from which time and memory are estimated without a trial run. */
import { type Domain, isUpright, SIDES } from '../../fine/domain.js';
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

/** A cell of a ladder's column, with its usual number of modes, takes as long as so many entries of a face matrix. */
const RUNG_ENTRIES = 2000;

/** A sweep's work on the ladders round a block of nx × nz elements. */
export function ladderEntries(ladders: Domain['ladders'], { nx, nz }: Record<'nx' | 'nz', number>): number {
  return SIDES.reduce(
    (sum, side) => sum + RUNG_ENTRIES * (ladders[side]?.stretch.length ?? 0) * (isUpright(side) ? nz : nx),
    0,
  );
}

/** `automaticRate` is the steps to a second, if the job leaves them to the engine. */
export function stepCount({ duration, solver }: Plan, automaticRate: number): number {
  return duration * (solver.timeStep === 'auto' ? automaticRate : 1 / solver.timeStep);
}
