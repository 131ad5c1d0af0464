import { openSolver } from './open.js';
import type { Plan } from './plan.js';
import type { Runtime, Solver } from './solver.js';

/** Opens a solver for some work, and releases its threads however the work ends. */
export async function withSolver<T>(
  plan: Plan,
  runtime: Runtime,
  work: (solver: Solver) => Promise<T>,
): Promise<T> {
  runtime.signal?.throwIfAborted();
  const solver = await openSolver(plan, runtime);
  try {
    return await work(solver);
  } finally {
    await solver.close();
  }
}
