import type { Census } from '../medium/census.js';
import type { Problem, SolverSettings } from '../solver/problem.js';
import type { Receiver, Source } from '../survey/survey.js';
import type { Wavelet } from '../survey/wavelet.js';

export const FIELDS = ['displacement', 'velocity', 'acceleration', 'pressure', 'strain'] as const;
export type Field = (typeof FIELDS)[number];

export const FORMATS = ['npy', 'segy', 'su', 'su-xdr', 'vtk'] as const;
export type Format = (typeof FORMATS)[number];

export const FIBRE_QUANTITIES = ['strain', 'strain-rate'] as const;

/** A straight fibre. Every channel has its `fibre` set. */
export interface JobFibre {
  channels: readonly Receiver[];
  quantity: (typeof FIBRE_QUANTITIES)[number];
}

/** One of a shot's sources. */
export interface FiredSource extends Source {
  /** Seconds, added to its wavelet's own. */
  delay?: number;
  /** In place of the problem's. */
  wavelet?: Wavelet;
}

export interface JobShot {
  /** The first, if there are several. It says where the shot is. */
  source: Source;
  /** Absent for one source that follows the problem's wavelet. */
  sources?: readonly FiredSource[];
  /** Shots that share a spread share this array. It may be empty. */
  receivers: readonly Receiver[];
  fibres: readonly JobFibre[];
}

export interface Recording {
  /** Seconds between samples. */
  interval: number;
  fields: readonly Field[];
  /** Times, in seconds. */
  snapshots: readonly number[];
  formats: readonly Format[];
}

/** A job file that has been read and validated. */
export interface Job {
  problem: Problem;
  /** Of the problem's medium. */
  census: Census;
  /** Under `method: auto`, what it chooses from. The problem has the first until `quickestMethod` has chosen. */
  candidates?: readonly SolverSettings[];
  shots: readonly JobShot[];
  record: Recording;
  /** The job file's contents with every default filled in. Saved beside the original, it is the same job. */
  resolved: Record<string, unknown>;
  /** What is allowed but doubtful, in words for the user. */
  warnings: readonly string[];
}
