// One job of the sweep, through the library on default settings, with every shot against the fine solver's.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { preflight } from '../lib/estimate/preflight.js';
import { modelShots, type ShotResult } from '../lib/index.js';
import { readSurvey } from '../lib/library/inputs.js';
import { Misfit } from '../lib/results/misfit.js';
import { allShots } from '../lib/results/selection.js';
import { errorWarnings } from '../lib/self-check/warnings.js';
import type { ProbeError } from '../lib/store/verdicts.js';
import { sweepJob } from './sweep-jobs.js';

export interface Trial {
  seed: number;
  name: string;
  tolerance: number;
  /** Each shot's relative L2 error. A job records one field. */
  errors: number[];
  /** What the run measured of itself, and the factor by which it then tightened its basis. */
  probe?: Pick<ProbeError, 'shot' | 'traces' | 'tightening' | 'tries'>;
  /** Whether it warned of its error against the fine solver, or of its wavelet's corners. Warnings of coarse cells or of cost do not count. */
  warned: boolean;
  seconds: { estimated: number; wall: number; processor: number };
}

function difference(ours: ShotResult, fine: ShotResult): number {
  const misfit = new Misfit();
  for (const [name, { values }] of Object.entries(ours.gathers))
    values.forEach((value, i) => misfit.add(value, fine.gathers[name].values[i]));
  return misfit.relative;
}

export async function trial(seed: number, threads: number): Promise<Trial> {
  const { name, survey } = sweepJob(seed);
  const job = await readSurvey(survey);
  const { costs } = preflight(job, allShots(job.shots.length), { threads, kernels: 'auto' });
  const cache = mkdtempSync(join(tmpdir(), 'gmsfem-sweep-'));
  try {
    const [start, usage] = [performance.now(), process.cpuUsage()];
    const { shots, error, warnings } = await modelShots(survey, { threads, cache });
    const seconds = {
      estimated: costs.multiscale!.seconds.total,
      wall: (performance.now() - start) / 1000,
      processor: process.cpuUsage(usage).user / 1e6,
    };
    const fine = await modelShots({ ...survey, solver: { method: 'cg-fem' } }, { threads: 1, cache });
    return {
      seed,
      name,
      tolerance: job.problem.solver.tolerance,
      errors: shots.map((shot, k) => difference(shot, fine.shots[k])),
      probe: error && {
        shot: error.shot,
        traces: error.traces,
        tightening: error.tightening,
        tries: error.tries,
      },
      warned: warnings.some(
        (warning) => /`lowPass/.test(warning) || errorWarnings(job, error).includes(warning),
      ),
      seconds,
    };
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
}

export const reachesTolerance = ({ errors, tolerance }: Trial): boolean => Math.max(...errors) <= tolerance;

export const isSilentlyWrong = ({ errors, tolerance, warned }: Trial): boolean =>
  !warned && !(Math.max(...errors) <= 3 * tolerance);
