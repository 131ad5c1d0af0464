import { padDomain } from '../fine/absorbing.js';
import { chooseBackend } from '../kernels/machine.js';
import { Team } from '../parallel/team.js';
import { waveletBand } from '../survey/wavelet.js';
import { Coordinator } from './coordinator.js';
import { fineEngine } from './fine-engine.js';
import { multiscaleEngine } from './multiscale-engine.js';
import type { Problem } from './problem.js';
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
