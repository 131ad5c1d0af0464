/** Where the outcome of a job's check is kept, so that it is paid for once. */
import type { Job } from '../job/job.js';
import { fingerprint } from '../results/fingerprint.js';
import { type Plan, tightened } from '../solver/plan.js';
import { isChecked } from '../solver/problem.js';
import type { Runtime } from '../solver/solver.js';
import { contentKey, entryPath } from '../store/location.js';
import { type ProbeError, readVerdict } from '../store/verdicts.js';
import { VERSION } from '../support/version.js';
import { probeShots } from './probe-shots.js';

/** It depends on the probes and on all that makes the basis, but not on the other shots or on what files are written. */
export function verdictPath(job: Job, plan: Plan, cache: string): string {
  const shots = probeShots(job, plan);
  const record = { ...job.record, snapshots: [], formats: [] };
  const { recipe, cells } = plan.basis!();
  const probes = fingerprint({ ...job, shots: shots.map((shot) => job.shots[shot - 1]), record });
  return entryPath(cache, 'verdict', contentKey({ probes, shots, recipe, cells, gmsfem: VERSION }));
}

export function storedVerdict(path: string, { onNotice }: Pick<Runtime, 'onNotice'>): ProbeError | undefined {
  const stored = readVerdict(path);
  if (typeof stored === 'object') return stored;
  if (stored === 'damaged') onNotice?.(`${path} was damaged, so the error is being measured again.`);
  return undefined;
}

/** The plan as far as the store has settled it, and whether a check is still to come. */
export function storedPlan(job: Job, plan: Plan, cache: string): { plan: Plan; settled: boolean } {
  if (!isChecked(plan.solver)) return { plan, settled: true };
  const error = storedVerdict(verdictPath(job, plan, cache), {});
  return { plan: tightened(plan, error?.tightening ?? 1), settled: error !== undefined };
}
