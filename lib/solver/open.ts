import { padDomain } from '../fine/absorbing.js';
import { chooseBackend } from '../kernels/machine.js';
import { Team } from '../parallel/team.js';
import { waveletBand } from '../survey/wavelet.js';
import { Coordinator } from './coordinator.js';
import { fineEngine } from './fine-engine.js';
import { multiscaleEngine } from './multiscale-engine.js';
import type { Problem } from './problem.js';
import { type BasisPart, planTiling, provideTiles } from './provide-basis.js';
import type { Runtime, Solver } from './solver.js';

/** Starts the workers and does all the work that a survey's shots share. */
export async function openSolver(problem: Problem, runtime: Runtime): Promise<Solver> {
  const start = performance.now();
  const backend = chooseBackend(runtime.kernels);
  const domain = padDomain(problem.medium, problem.boundaries, waveletBand(problem.wavelet).peak);
  const team = new Team(runtime.threads, backend, runtime.signal);
  try {
    const engine =
      problem.solver.method === 'cg-fem'
        ? await fineEngine(team, problem, domain)
        : await multiscaleEngine(team, problem, domain, backend, runtime);
    return new Coordinator(team, engine, problem, runtime, {
      ...backend,
      seconds: (performance.now() - start) / 1000,
    });
  } catch (error) {
    await team.close();
    throw error;
  }
}

/** Builds and stores a share of the basis's tiles, so that several machines can build one basis. */
export async function buildBasisPart(
  problem: Problem,
  runtime: Runtime,
  part: BasisPart,
): Promise<{ built: number; reused: number }> {
  if (problem.solver.method === 'cg-fem') return { built: 0, reused: 0 };
  const domain = padDomain(problem.medium, problem.boundaries, waveletBand(problem.wavelet).peak);
  const team = new Team(runtime.threads, chooseBackend(runtime.kernels), runtime.signal);
  try {
    const { entries, built } = await provideTiles(team, planTiling(problem, domain), runtime, part);
    return { built, reused: entries.length - built };
  } finally {
    await team.close();
  }
}
