import { type Method, type SolverSettings, takesLadder } from '../solver/problem.js';
import type { Findings } from './findings.js';
import type { SolverEntry } from './schema/solver.js';

/** What `auto` chooses from. The first stands until it has. */
const AUTOMATIC: readonly Method[] = ['dg-gmsfem', 'cg-fem'];

/** The settings for each method that the job allows, with the defaults that follow the method filled in. */
export function settleSolver(entry: SolverEntry, findings: Findings): SolverSettings[] {
  const all = (entry.method === 'auto' ? AUTOMATIC : [entry.method]).map((method): SolverSettings => {
    const {
      damping = takesLadder({ ...entry, method }) ? 'ladder' : 'sponge',
      timeStep,
      timeOrder,
      verify,
      ...first
    } = entry;
    return { ...first, method, damping, timeStep, timeOrder, verify };
  });
  const allowed = all.filter((solver) => solver.damping !== 'ladder' || takesLadder(solver));
  if (allowed.length > 0) return allowed;
  findings.error(
    ['solver', 'damping'],
    'the ladder needs the tuned element, in cg-fem or in dg-gmsfem with the trained basis, `penalty: auto` and `eta: 1`. ' +
      'Leave the key out, and this solver gets the sponge.',
  );
  return all;
}
