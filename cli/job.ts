import { methodFor, quickestMethod } from '../lib/estimate/method.js';
import type { Job } from '../lib/job/job.js';
import { loadJob } from '../lib/job/load.js';
import type { MethodChoice } from '../lib/solver/problem.js';
import { say } from './print.js';
import { withoutHandlers } from './session.js';

/** Loads a job and settles its method. `folder` is that of its results, for the commands that have one. */
export async function openJob(file: string, method?: MethodChoice, folder?: string): Promise<Job> {
  const job = await withoutHandlers(() => loadJob(file, { method }));
  return folder === undefined ? quickestMethod(job) : methodFor(job, folder);
}

/** For commands that work on the multiscale basis, whichever method `auto` takes. */
export function noteUnusedBasis(job: Job): void {
  if (job.candidates && quickestMethod(job).problem.solver.method !== job.problem.solver.method)
    say('For this job `method: auto` takes cg-fem, so `run` uses this basis only with --method dg-gmsfem.');
}
