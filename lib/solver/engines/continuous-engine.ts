import { coarseMesh } from '../../basis/mesh.js';
import { coefficientStarts } from '../../coarse/operator.js';
import { highestFineFrequency } from '../../fine/element.js';
import type { Team } from '../../parallel/team.js';
import type { Clock } from '../../stepping/clock.js';
import { coarseBatches } from './coarse-batches.js';
import { domainOf } from '../domain.js';
import type { Engine } from './engine.js';
import type { Problem } from '../problem.js';
import { basisFigures, provideBasis } from '../preparation/provide-basis.js';
import type { Runtime } from '../solver.js';
import { chooseClock } from './time-step.js';

/** The fine grid is factorised in blocks of this many cells a side: smaller ones cost more in bookkeeping. */
export const BLOCK_CELLS = 6;

/** No function of the fine grid's space, and so none of a multiscale one, is faster than its fastest cell. */
function continuousClock(problem: Problem): Clock {
  // Damping inside the fourth-order correction lowers its limit from √12 to √6.
  const limit = problem.solver.timeOrder === 2 ? 2 : Math.sqrt(6);
  const stable = (0.99 * limit) / highestFineFrequency(domainOf(problem).medium, 'own');
  return chooseClock(problem, stable);
}

/** Continuous elements whose mass must be solved with: CG-GMsFEM, and the fine grid with its exact mass. */
export async function continuousEngine(team: Team, problem: Problem, runtime: Runtime): Promise<Engine> {
  const domain = domainOf(problem);
  const clock = continuousClock(problem);
  const basis = problem.solver.method === 'cg-fem' ? undefined : await provideBasis(team, problem, runtime);
  const source = basis?.space ?? { domain, mesh: coarseMesh(domain, { x: BLOCK_CELLS, z: BLOCK_CELLS }) };
  const ranks = Array.from({ length: team.size }, (_, rank) => ({
    source,
    rank,
    threads: team.size,
    timeStep: clock.timeStep,
  }));
  runtime.onProgress?.({ stage: 'operator', done: 0, total: 1 });
  const [{ unknowns, sizes, root, crossings }] = await team.each('dissect', ranks);

  /** Factorises a worker's top front, with each of the neighbours below it working at the same time. */
  async function factorise(rank: number, top: number): Promise<void> {
    const below = crossings
      .filter((crossing) => crossing.ranks[0] === rank)
      .sort((a, b) => b.depth - a.depth);
    const [remainders] = await Promise.all([
      Promise.all(
        below.map(({ ranks: [, other], child }) =>
          factorise(other, child).then(() => team.call(other, 'takeRemainder', child)),
        ),
      ),
      below.length > 0 && team.call(rank, 'factoriseBelow', below[0].parent),
    ]);
    for (const [i, { parent }] of below.entries())
      await team.call(rank, 'factorise', { front: parent, foreign: remainders[i] });
    await team.call(rank, 'factorise', { front: top });
  }
  await factorise(0, root);
  await team.all('ownFronts', undefined);
  runtime.onProgress?.({ stage: 'operator', done: 1, total: 1 });

  const starts = coefficientStarts({ sizes });
  return {
    domain,
    clock,
    subdomains: team.size,
    figures: { unknowns, basis: basis && basisFigures(basis) },
    lanesFor: () => 1,
    // Each float64 takes two places.
    borders: () => crossings.map((crossing) => ({ ranks: crossing.ranks, length: 2 * crossing.unknowns })),
    captureLength: () => starts.at(-1)!,
    prepare: coarseBatches(team, problem, clock, { ...source, starts }),
  };
}
