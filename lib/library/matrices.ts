import { type CoarseMatrices, assembleMatrices } from '../solver/preparation/matrices.js';
import { readOptions, readSurvey } from './inputs.js';
import type { Options, Survey } from './types.js';
import { makePlan } from '../solver/plan.js';

/** The projection R, and the coarse mass, damping and stiffness matrices, of a survey's basis. */
export async function coarseMatrices(survey: Survey, options: Options = {}): Promise<CoarseMatrices> {
  const { problem } = await readSurvey(survey);
  const { onWarning, ...runtime } = readOptions(options);
  return assembleMatrices(makePlan(problem), { ...runtime, onNotice: onWarning });
}
