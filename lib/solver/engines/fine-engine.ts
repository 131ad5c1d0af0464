import { evenCuts } from '../../basis/mesh.js';
import { clamp } from '../../fine/domain.js';
import { FINE_STABILITY, isTilted } from '../../fine/grid-stepper.js';
import { LINE, roundUp } from '../../kernels/kernels.js';
import type { Team } from '../../parallel/team.js';
import type { Clock } from '../../stepping/clock.js';
import { fineUnit, HALO_PER_STEP } from '../../stepping/fine-subdomain.js';
import { type Engine, type EngineKind, snapshotLength } from './engine.js';
import type { Plan } from '../plan.js';
import { chooseClock } from './time-step.js';
import { BYTES_PER_STEP, type Demand, stepCount, type Workload } from './workload.js';

/** More steps between exchanges save memory traffic, but widen the halos that are stepped twice. */
const STEPS_PER_PASS = 8;

/** Of the arrays that are stepped. */
const BYTES_PER_CELL = 85;

function fineClock(plan: Plan): Clock {
  return chooseClock(plan, FINE_STABILITY[plan.solver.timeOrder] / plan.fastest());
}

/** The tuned element on the fine grid, explicit and cut into horizontal strips. */
async function open(team: Team, plan: Plan): Promise<Engine> {
  const { domain } = plan;
  const clock = fineClock(plan);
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

function workload(plan: Plan, { shots }: Demand): Workload {
  const cells = plan.domain.nx * plan.domain.nz;
  const steps = stepCount(plan, plan.fastest() / FINE_STABILITY[4]);
  return {
    bytes: BYTES_PER_CELL * cells + BYTES_PER_STEP * steps,
    setUp: {},
    stepping: { fine: shots * cells * steps },
  };
}

export const EXPLICIT: EngineKind = { storesOperator: false, hasNearFields: () => false, workload, open };
