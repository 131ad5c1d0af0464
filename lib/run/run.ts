import { join } from 'node:path';
import { writeAtomically } from '../atomic.js';
import type { Job } from '../job/job.js';
import { figurePng } from '../report/figure.js';
import { modelFigure } from '../report/model-figure.js';
import type { Runtime, SolverFigures } from '../solver/solver.js';
import { checkFolder, claimFolder, fingerprint } from './folder.js';
import { surveyPoints } from './geometry.js';
import { RUN_FILES, type RunRecord } from './layout.js';
import { preflight } from './preflight.js';
import { allShots } from './selection.js';
import { ShotWriter } from './shot-writer.js';
import { summarise } from './summary.js';
import { withSolver } from './with-solver.js';

export interface RunOptions {
  folder: string;
  /** What the report calls the job. */
  name: string;
  /** The numbers of the shots to model, rising. By default, all. */
  shots?: readonly number[];
  /** Allows a folder that holds something else. */
  overwrite?: boolean;
  /** On by default. */
  pictures?: boolean;
  /** The `performance.now()` from which the total time counts. By default, the call. */
  started?: number;
  /** Hears each warning before the heavy work starts. */
  onWarning?: (message: string) => void;
}

/** Models a job's shots into a folder. */
export async function runJob(job: Job, options: RunOptions, runtime: Runtime): Promise<RunRecord> {
  const { folder, name, overwrite = false, pictures = true, started = performance.now() } = options;
  const shots = options.shots ?? allShots(job.shots.length);
  const { warnings } = preflight(job, shots, runtime);
  const claim = { folder, overwrite, fingerprint: fingerprint(job) };
  await checkFolder(claim);
  for (const warning of warnings) options.onWarning?.(warning);

  const figures = await withSolver(job.problem, runtime, async (solver): Promise<SolverFigures> => {
    // Only now, so that a job which the solver refuses costs the user no earlier results.
    await claimFolder(claim);
    if (pictures) {
      const model = modelFigure(job.problem.medium, surveyPoints(job));
      await writeAtomically(join(folder, RUN_FILES.model), await figurePng(model));
    }
    const animate = pictures ? shots[(shots.length - 1) >> 1] : undefined;
    const writer = new ShotWriter(job, { folder, shots, pictures, animate });
    await solver.model(writer.requests, job.record.interval, writer);
    return solver.figures();
  });
  const seconds = { ...figures.seconds, total: (performance.now() - started) / 1000 };
  return summarise(folder, job, { name, warnings, modelled: shots, figures: { ...figures, seconds } });
}
