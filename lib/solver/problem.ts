import type { Boundaries } from '../fine/domain.js';
import type { Medium } from '../medium/medium.js';
import type { Wavelet } from '../survey/wavelet.js';

export { SIDES, type Boundaries, type Side } from '../fine/domain.js';

export const DEFAULT_BOUNDARIES: Boundaries = {
  top: 'free',
  bottom: 'absorbing',
  left: 'absorbing',
  right: 'absorbing',
};

export const METHODS = ['dg-gmsfem', 'cg-fem'] as const;
export type Method = (typeof METHODS)[number];

/** Functions learnt from random waves: `count` in every element, or as many as the tolerance needs. */
export interface TrainedBasis {
  type: 'trained';
  count?: number;
}

export type BasisSettings = TrainedBasis;

export interface SolverSettings {
  method: Method;
  /** The relative L2 error aimed at, against the fine solver on the same grid. */
  tolerance: number;
  element: 'tuned';
  /** Cells along each side of a coarse element. */
  coarseCells: 'auto' | { x: number; z: number };
  basis: BasisSettings;
  penalty: 'auto';
  /** Seconds. */
  timeStep: 'auto' | number;
  timeOrder: 2 | 4;
}

export const DEFAULT_SOLVER: SolverSettings = {
  method: 'dg-gmsfem',
  tolerance: 0.01,
  element: 'tuned',
  coarseCells: 'auto',
  basis: { type: 'trained' },
  penalty: 'auto',
  timeStep: 'auto',
  timeOrder: 4,
};

/** Everything that all the shots of a survey have in common. Solvers trust that it has been validated. */
export interface Problem {
  medium: Medium;
  boundaries: Boundaries;
  wavelet: Wavelet;
  /** Seconds. */
  duration: number;
  solver: SolverSettings;
}
