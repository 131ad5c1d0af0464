import { coefficientStarts } from '../../coarse/operator.js';
import { LINE } from '../../kernels/kernels.js';
import type { Backend } from '../../kernels/machine.js';
import type { Team } from '../../parallel/team.js';
import { findBorders } from '../../stepping/sweeper.js';
import { waveletBand } from '../../survey/wavelet.js';
import { coarseBatches } from './coarse-batches.js';
import type { Engine } from './engine.js';
import type { Problem } from '../problem.js';
import { basisFigures, provideBasis } from '../preparation/provide-basis.js';
import { decompose, provideOperator } from '../preparation/provide-operator.js';
import type { Runtime } from '../solver.js';
import { chooseClock, requireStable } from './time-step.js';

/**
 * The largest stable ω dt is 2, or √12 at fourth order. The margin covers what Lanczos may miss, and keeps the
 * fastest modes, which near √12 step as if they were slow, out of the wavelet's band.
 */
const STABILITY = { 2: 0.98 * 2, 4: 0.96 * Math.sqrt(12) };
/** The highest frequency is found for η = 1. The other forms' may be higher. */
const UNSYMMETRIC_MARGIN = 0.7;

/** A line of lanes costs as much as a few shots alone, so fewer than this go one at a time. */
export const WORTH_A_LINE = { native: 4, wasm: 6 };

/** Discontinuous Galerkin on a coarse mesh with a basis in each element. DG-FEM's elements are single cells. */
export async function discontinuousEngine(
  team: Team,
  problem: Problem,
  backend: Backend,
  runtime: Runtime,
): Promise<Engine> {
  const { method, timeOrder, eta, element } = problem.solver;
  // A basis that carries the wavelet's band has modes at least that fast, so such a step is refused before it is built.
  requireStable(problem, STABILITY[timeOrder] / (2 * Math.PI * waveletBand(problem.wavelet).highest), false);
  const basis = await provideBasis(team, problem, runtime);
  const { domain, mesh } = basis.space;
  const operator = await provideOperator(team, problem, basis, runtime);
  const clock = chooseClock(
    problem,
    ((eta === 1 ? 1 : UNSYMMETRIC_MARGIN) * STABILITY[timeOrder]) / operator.highestFrequency,
  );
  const { owners, subdomains } = decompose(mesh, operator, team.size);
  await team.each(
    'ownElements',
    Array.from({ length: subdomains }, (_, rank) => ({ operator, owners, rank, timeStep: clock.timeStep })),
  );

  const starts = coefficientStarts(operator);
  const hasNearField = basis.plan.recipe.type === 'trained' && element === 'tuned' && eta === 1;
  // DG-FEM's state is already as large as the fine grid's, for each shot.
  const widest = method === 'dg-fem' ? 1 : backend.kernels === 'native' ? 2 * LINE : LINE;
  return {
    domain,
    clock,
    subdomains,
    figures: { unknowns: starts.at(-1)!, basis: method === 'dg-fem' ? undefined : basisFigures(basis) },
    lanesFor: (shots, asked) =>
      asked < WORTH_A_LINE[backend.kernels] ? 1 : Math.min(widest, shots > LINE ? 2 * LINE : LINE),
    borders: (lanes) => findBorders(mesh, operator, owners, lanes),
    captureLength: () => starts.at(-1)!,
    prepare: coarseBatches(
      team,
      problem,
      clock,
      { domain, mesh, starts },
      hasNearField ? operator : undefined,
    ),
  };
}
