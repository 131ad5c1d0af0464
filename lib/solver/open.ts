import { chooseBackend } from '../kernels/machine.js';
import { Team } from '../parallel/team.js';
import { Coordinator } from './coordinator.js';
import type { Engine } from './engines/engine.js';
import { ENGINES } from './engines/kinds.js';
import type { Plan } from './plan.js';
import type { Runtime, Solver } from './solver.js';

/** A plan that a team's workers are ready to run. */
export interface Opened {
  plan: Plan;
  engine: Engine;
  /** Its figures count only its own shots. Closing it ends the team. */
  solver(runtime: Runtime): Solver;
}

/** Does all the work that a survey's shots share. */
export async function openOn(team: Team, plan: Plan, runtime: Runtime): Promise<Opened> {
  const start = performance.now();
  const backend = chooseBackend(runtime.kernels);
  const engine = await ENGINES[plan.engine].open(team, plan, runtime, backend);
  const setUp = { ...backend, seconds: (performance.now() - start) / 1000 };
  const last = {};
  return { plan, engine, solver: (running) => new Coordinator(team, engine, plan, running, setUp, last) };
}

/** The same on workers of its own. */
export async function openSolver(plan: Plan, runtime: Runtime): Promise<Solver> {
  const team = new Team(runtime.threads, chooseBackend(runtime.kernels), runtime.signal);
  try {
    return (await openOn(team, plan, runtime)).solver(runtime);
  } catch (error) {
    await team.close();
    throw error;
  }
}
