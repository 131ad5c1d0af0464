import { type SolverSettings, takesLadder } from '../solver/problem.js';
import type { Findings } from './findings.js';
import type { JobEntry } from './schema/job.js';

/** Fills in the settings whose defaults follow the method. */
export function settleSolver(entry: JobEntry['solver'], findings: Findings): SolverSettings {
  const { damping = takesLadder(entry) ? 'ladder' : 'sponge', timeStep, timeOrder, ...first } = entry;
  if (damping === 'ladder' && !takesLadder(entry)) {
    findings.error(
      ['solver', 'damping'],
      'the ladder needs the tuned element, in cg-fem or in dg-gmsfem with the trained basis, `penalty: auto` and `eta: 1`. ' +
        'Leave the key out, and this solver gets the sponge.',
    );
  }
  return { ...first, damping, timeStep, timeOrder };
}
