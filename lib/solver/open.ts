import { type Backend, chooseBackend } from '../kernels/machine.js';
import { Team } from '../parallel/team.js';
import { continuousEngine } from './engines/continuous-engine.js';
import { Coordinator } from './coordinator.js';
import { discontinuousEngine } from './engines/discontinuous-engine.js';
import type { Engine } from './engines/engine.js';
import { fineEngine } from './engines/fine-engine.js';
import { engineKind, type Problem } from './problem.js';
import type { Runtime, Solver } from './solver.js';

function openEngine(team: Team, problem: Problem, backend: Backend, runtime: Runtime): Promise<Engine> {
  switch (engineKind(problem.solver)) {
    case 'explicit':
      return fineEngine(team, problem);
    case 'continuous':
      return continuousEngine(team, problem, runtime);
    case 'discontinuous':
      return discontinuousEngine(team, problem, backend, runtime);
  }
}

/** Starts the workers and does all the work that a survey's shots share. */
export async function openSolver(problem: Problem, runtime: Runtime): Promise<Solver> {
  const start = performance.now();
  const backend = chooseBackend(runtime.kernels);
  const team = new Team(runtime.threads, backend, runtime.signal);
  try {
    const engine = await openEngine(team, problem, backend, runtime);
    return new Coordinator(team, engine, problem, runtime, {
      ...backend,
      seconds: (performance.now() - start) / 1000,
    });
  } catch (error) {
    await team.close();
    throw error;
  }
}
