import { type CoarseMatrices, assembleMatrices } from '../solver/preparation/matrices.js';
import { readOptions, readSurvey } from './inputs.js';
import type { Options, Survey } from './types.js';
import { makePlan } from '../solver/plan.js';
import { settledPlan } from '../self-check/checked-solver.js';

/** The projection R, and the coarse mass, damping and stiffness matrices, of the basis that `modelShots` uses. */
export async function coarseMatrices(survey: Survey, options: Options = {}): Promise<CoarseMatrices> {
  const job = await readSurvey(survey);
  const { onWarning, ...settings } = readOptions(options);
  const runtime = { ...settings, onNotice: onWarning };
  return assembleMatrices((await settledPlan(job, makePlan(job.problem), runtime)).plan, runtime);
}
