import { evenCuts } from '../coarse/mesh.js';
import { clamp, type Domain } from '../fine/domain.js';
import { highestFineFrequency } from '../fine/element.js';
import { FINE_STABILITY, isTilted } from '../fine/grid-stepper.js';
import { LINE, roundUp } from '../kernels/kernels.js';
import type { Team } from '../parallel/team.js';
import {
  automaticStep,
  type Clock,
  longestSampleInterval,
  makeClock,
  requireStable,
} from '../stepping/clock.js';
import { fineUnit, HALO_PER_STEP } from '../stepping/fine-subdomain.js';
import { waveletBand } from '../survey/wavelet.js';
import { type Engine, snapshotLength } from './engine.js';
import type { Problem } from './problem.js';

/** The fine solver is the reference, so its time error gets only this share of the tolerance. */
const TIME_ERROR = 0.1;
/** More steps between exchanges save memory traffic, but widen the halos that are stepped twice. */
const STEPS_PER_PASS = 8;

export function fineClock({ medium, wavelet, duration, solver }: Problem): Clock {
  const band = waveletBand(wavelet);
  const stable = FINE_STABILITY[solver.timeOrder] / highestFineFrequency(medium);
  if (solver.timeStep !== 'auto') requireStable(solver.timeStep, stable);
  const timeStep =
    solver.timeStep === 'auto'
      ? automaticStep(stable, band, duration, solver.timeOrder, TIME_ERROR * solver.tolerance)
      : solver.timeStep;
  // Samples twice as dense as interpolation needs keep accelerations, too, as accurate as the steps.
  const stepsPerSample = Math.max(1, Math.floor(longestSampleInterval(band) / 1.4 / timeStep));
  return makeClock(wavelet, duration, timeStep, solver.timeOrder, stepsPerSample);
}

/** Continuous finite elements on the fine grid, cut into horizontal strips. */
export async function fineEngine(team: Team, problem: Problem, domain: Domain): Promise<Engine> {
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
