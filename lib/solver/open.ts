import { chooseBackend } from '../kernels/machine.js';
import { Team } from '../parallel/team.js';
import { Coordinator } from './coordinator.js';
import { ENGINES } from './engines/kinds.js';
import type { Plan } from './plan.js';
import type { Runtime, Solver } from './solver.js';

/** Starts the workers and does all the work that a survey's shots share. */
export async function openSolver(plan: Plan, runtime: Runtime): Promise<Solver> {
  const start = performance.now();
  const backend = chooseBackend(runtime.kernels);
  const team = new Team(runtime.threads, backend, runtime.signal);
  try {
    const engine = await ENGINES[plan.engine].open(team, plan, runtime, backend);
    return new Coordinator(team, engine, plan, runtime, {
      ...backend,
      seconds: (performance.now() - start) / 1000,
    });
  } catch (error) {
    await team.close();
    throw error;
  }
}
