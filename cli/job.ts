import { methodFor, quickestMethod } from '../lib/estimate/method.js';
import type { Job } from '../lib/job/job.js';
import { loadJob } from '../lib/job/load.js';
import type { MethodChoice } from '../lib/solver/problem.js';

/** Loads a job and settles its method. `folder` is that of its results, for the commands that have one. */
export async function openJob(file: string, method?: MethodChoice, folder?: string): Promise<Job> {
  const job = await loadJob(file, { method });
  return folder === undefined ? quickestMethod(job) : methodFor(job, folder);
}
