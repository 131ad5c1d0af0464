import { drivesOf } from '../job/firing.js';
import { gatherRequests, type NamedRequest } from '../job/gathers.js';
import type { Job } from '../job/job.js';
import type { Gather } from '../report/gather-figure.js';
import type { Solver } from '../solver/solver.js';
import type { Shot } from '../survey/survey.js';

export interface ShotRequest extends Shot {
  gathers: readonly NamedRequest[];
}

/** What the job asks of a solver for the shot with this number. */
export function shotRequest({ shots, record, census, problem }: Job, number: number): ShotRequest {
  const shot = shots[number - 1];
  const pressure = record.fields.includes('pressure') || census.fluid !== undefined;
  return {
    source: shot.source,
    drives: drivesOf(shot, problem.wavelet),
    gathers: gatherRequests(shot, record),
    snapshots: record.snapshots.map((time) => ({ time, stride: 1, pressure })),
  };
}

export type RecordedGather = NamedRequest & Gather;

/** Joins a solver's traces to the request that they answer. */
export function recordedGathers(
  request: ShotRequest,
  interval: number,
  traces: Float32Array[],
): RecordedGather[] {
  return request.gathers.map((gather, k) => ({ ...gather, interval, values: traces[k] }));
}

/** Models some shots one at a time, with no snapshots, and gives each one's gathers. */
export async function recordTraces(
  solver: Solver,
  shots: readonly Omit<ShotRequest, 'snapshots'>[],
  interval: number,
): Promise<RecordedGather[][]> {
  const requests = shots.map(({ source, drives, gathers }) => ({ source, drives, gathers, snapshots: [] }));
  const recorded: RecordedGather[][] = [];
  const traces = (shot: number, values: Float32Array[]): void => {
    recorded[shot] = recordedGathers(requests[shot], interval, values);
  };
  await solver.model(requests, interval, { snapshot() {}, traces }, 1);
  return recorded;
}
