import { evenCuts } from '../../basis/mesh.js';
import { clamp } from '../../fine/domain.js';
import { highestFineFrequency } from '../../fine/element.js';
import { FINE_STABILITY, isTilted } from '../../fine/grid-stepper.js';
import { LINE, roundUp } from '../../kernels/kernels.js';
import type { Team } from '../../parallel/team.js';
import type { Clock } from '../../stepping/clock.js';
import { fineUnit, HALO_PER_STEP } from '../../stepping/fine-subdomain.js';
import { domainOf } from '../domain.js';
import { type Engine, snapshotLength } from './engine.js';
import type { Problem } from '../problem.js';
import { chooseClock } from './time-step.js';

/** More steps between exchanges save memory traffic, but widen the halos that are stepped twice. */
const STEPS_PER_PASS = 8;

function fineClock(problem: Problem): Clock {
  return chooseClock(
    problem,
    FINE_STABILITY[problem.solver.timeOrder] / highestFineFrequency(domainOf(problem).medium),
  );
}

/** The tuned element on the fine grid, explicit and cut into horizontal strips. */
export async function fineEngine(team: Team, problem: Problem): Promise<Engine> {
  const domain = domainOf(problem);
  const clock = fineClock(problem);
  const rows = domain.nz + 1;
  const subdomains = clamp(Math.floor(rows / (2 * HALO_PER_STEP)), 1, team.size);
  const most = clamp(Math.floor(rows / subdomains / (16 * HALO_PER_STEP)), 1, STEPS_PER_PASS);
  const halo = HALO_PER_STEP * Math.ceil(clock.stepsPerSample / Math.ceil(clock.stepsPerSample / most));
  const ends = evenCuts(rows, subdomains);
  const scheme = { timeStep: clock.timeStep, order: clock.order, tilted: isTilted(domain.medium) };
  await team.each(
    'ownStrip',
    ends.map((end, rank) => ({ domain, strip: { rank, first: ends[rank - 1] ?? 0, end, halo }, ...scheme })),
  );
  // A halo holds two components of u and of v.
  const length = 4 * halo * roundUp(domain.nx + 1, LINE);
  return {
    domain,
    clock,
    subdomains,
    figures: { unknowns: 2 * (domain.nx + 1) * rows },
    lanesFor: () => 1,
    borders: () => ends.slice(1).map((_, rank) => ({ ranks: [rank, rank + 1], length })),
    captureLength: (stride) => snapshotLength(domain, stride),
    prepare: async ({ sources, probes }) => ({
      sources,
      probes,
      units: sources.map((source) => fineUnit(domain, source, clock.timeStep)),
      missing: () => [0, 0],
      draw: async (captured, into) => captured.forEach(({ values }, i) => into[i].set(values)),
    }),
  };
}
