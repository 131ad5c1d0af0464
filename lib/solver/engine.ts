import type { Domain } from '../fine/domain.js';
import type { Functional } from '../fine/points.js';
import type { Border } from '../parallel/mailboxes.js';
import type { Clock } from '../stepping/clock.js';
import type { Batch } from '../stepping/subdomain.js';
import type { SnapshotRequest } from '../survey/survey.js';
import type { SolverFigures } from './solver.js';

/** A field that the workers have captured, in SI units. */
export interface Captured extends SnapshotRequest {
  lane: number;
  values: Float32Array;
}

/** What a method adds to a batch's stepped fields to make them displacement on the fine grid. */
export interface Finisher {
  /** What each probe of a lane misses, for a wavelet of 1. */
  missing(lane: number, probe: number): number;
  /** Turns captured fields into snapshots, each into the zeroed shared array at the same place in `into`. */
  draw(captured: readonly Captured[], into: readonly Float32Array[]): Promise<void>;
}

/** One method's part in running shots, once the team's workers own their subdomains. */
export interface Engine {
  domain: Domain;
  clock: Clock;
  /** The workers that own a subdomain: the first so many of the team. */
  subdomains: number;
  figures: Pick<SolverFigures, 'unknowns' | 'basis'>;
  /** The lanes for the next batch, when it may have up to so many shots. */
  lanesFor(shots: number): number;
  borders(lanes: number): Border[];
  /** The SI value of a unit of the stepped field, for a load of amplitude 1. */
  unit(source: Functional): number;
  /** The numbers in a captured field. */
  captureLength(stride: number): number;
  /** `wanted` gives, for each lane, its probes and the times of its snapshots. */
  finisher(
    batch: Batch,
    wanted: readonly { probes: readonly number[]; times: readonly number[] }[],
  ): Promise<Finisher>;
}

/** The nodes along each axis of a snapshot. */
export function snapshotShape({ medium: { grid } }: Domain, stride: number): { nx: number; nz: number } {
  return { nx: Math.floor(grid.nx / stride) + 1, nz: Math.floor(grid.nz / stride) + 1 };
}

export function snapshotLength(domain: Domain, stride: number): number {
  const { nx, nz } = snapshotShape(domain, stride);
  return 2 * nx * nz;
}
