/** Rough time and memory for both solvers, from counts of their work and no trial run. */
import { availableParallelism } from 'node:os';
import { planTiles, repeats } from '../basis/tiles.js';
import { padDomain } from '../fine/absorbing.js';
import type { Domain } from '../fine/domain.js';
import { highestFineFrequency } from '../fine/element.js';
import { FINE_STABILITY } from '../fine/grid-stepper.js';
import type { Job } from '../job/job.js';
import { chooseBackend } from '../kernels/machine.js';
import { PROPERTIES } from '../medium/medium.js';
import { memoryLimit } from '../memory.js';
import type { Tiling } from '../parallel/basis-commands.js';
import type { Problem } from '../solver/problem.js';
import { planTiling } from '../solver/provide-basis.js';
import type { Runtime } from '../solver/solver.js';
import { sampleCount } from '../survey/survey.js';
import { waveletBand } from '../survey/wavelet.js';
import { shotRequest } from './gathers.js';

/** Nanoseconds of one thread, measured on an AVX-512 server. */
const RATES = {
  // fine: a cell and step. training: a cell and step of a tile. projection: a cell and pair of functions.
  // element: its small matrices. alone, batched: a function, step and shot.
  native: { fine: 2, training: 1.3, projection: 8, element: 2.3e6, alone: 33, batched: 8.5 },
  wasm: { fine: 6, training: 4, projection: 24, element: 4e6, alone: 55, batched: 28 },
};

/** Shots that are stepped together, and the fewest for which that pays. */
const BATCH = { lanes: 16, least: 4 };
/** Periods of the peak frequency for which a tile is trained. */
const TRAINING_PERIODS = 24;
/** Coarse steps to a period of the wavelet's highest frequency. */
const COARSE_STEPS = 14;
/** Functions in an element of automatic size at a tolerance of 1%. */
const FUNCTIONS = 56;
/** Bytes of the program itself, of a worker, and of the fine solver's arrays for a cell and for a step. */
const BYTES = { program: 170e6, worker: 25e6, fineCell: 60, step: 12 };

export interface Cost {
  /** Wall time of the work done once, with nothing stored, and of the whole run. Infinite if it does not fit. */
  seconds: { basis: number; total: number };
  /** Peak memory. */
  bytes: number;
}

export type Hardware = Pick<Runtime, 'threads' | 'kernels'>;

/** The medium, one shot's traces with a copy for their files, and likewise one snapshot. */
function sharedBytes(job: Job, shot: number, threads: number): number {
  const { medium, duration } = job.problem;
  const traces = shotRequest(job, shot).gathers.reduce((sum, { receivers }) => sum + receivers.length, 0);
  const planes = PROPERTIES.length + (job.record.snapshots.length > 0 ? 6 : 2);
  const samples = traces * sampleCount(duration, job.record.interval);
  return BYTES.program + threads * BYTES.worker + 4 * planes * medium.rho.length + 8 * samples;
}

type Rates = (typeof RATES)['native'];

/** A solver's own bytes, and its nanoseconds, which are slow to count for a job that is far too large. */
interface Work {
  bytes: number;
  time(rates: Rates): { basis: number; stepping: number };
}

function stepCount({ duration, solver }: Problem, automaticRate: number): number {
  return duration * (solver.timeStep === 'auto' ? automaticRate : 1 / solver.timeStep);
}

function fineWork(problem: Problem, domain: Domain, shots: number): Work {
  const cells = domain.nx * domain.nz;
  const steps = stepCount(problem, highestFineFrequency(problem.medium) / FINE_STABILITY[4]);
  return {
    bytes: BYTES.fineCell * cells + BYTES.step * steps,
    time: (rates) => ({ basis: 0, stepping: shots * rates.fine * cells * steps }),
  };
}

/** The elements that are trained and projected, counting once those that are alike, as in absorbing layers. */
function distinctElements({ domain, mesh, most, margin }: Tiling): { trained: number; projected: number } {
  let [trained, projected] = [0, 0];
  for (const tile of planTiles(domain, mesh, most, margin)) {
    const alike = repeats(domain, mesh, tile, margin);
    const elements = (tile.x.count * tile.z.count) / (alike.x ? mesh.nx : 1) / (alike.z ? mesh.nz : 1);
    projected += elements;
    // With its margin a tile is an element wider, and one element that stands for many has a tile to itself.
    trained += elements * (alike.x ? most + 1 : 1 + 1 / most) * (alike.z ? most + 1 : 1 + 1 / most);
  }
  return { trained, projected };
}

function multiscaleWork(problem: Problem, domain: Domain, shots: number, threads: number): Work {
  const { basis, tolerance } = problem.solver;
  const band = waveletBand(problem.wavelet);
  const tiling = planTiling(problem, domain);
  const elements = tiling.mesh.nx * tiling.mesh.nz;
  const size = tiling.cells.x * tiling.cells.z;
  const functions = basis.count ?? FUNCTIONS * Math.max(0.5, Math.log(tolerance / 2) / Math.log(0.005));
  const steps = stepCount(problem, COARSE_STEPS * band.highest);
  const batched = shots >= BATCH.least;
  // A worker films its tile 2.5 times for each function, and holds a few copies of an element's frames in float64.
  const building = threads * 2.5 * functions * size * (8 * (tiling.most + 1) ** 2 + 64);
  // An element has about 90 numbers on its faces: matrices to those from its functions, and a state for each shot.
  const state = (batched ? 2 * BATCH.lanes : 1) * 3 * (functions + 90);
  return {
    bytes: building + 4 * elements * (functions * (2 * 90 + functions) + state) + BYTES.step * steps,
    time(rates) {
      const { trained, projected } = distinctElements(tiling);
      const period = highestFineFrequency(problem.medium) / FINE_STABILITY.lumped / band.peak;
      const training = rates.training * trained * size * TRAINING_PERIODS * period;
      const perFunction = batched
        ? rates.batched * BATCH.lanes * Math.ceil(shots / BATCH.lanes)
        : rates.alone * shots;
      return {
        basis: training + rates.projection * projected * size * functions ** 2 + rates.element * elements,
        stepping: perFunction * elements * functions * steps,
      };
    },
  };
}

export function estimateCost(
  job: Job,
  shots: readonly number[],
  hardware: Hardware,
  solver: 'fine' | 'multiscale',
): Cost {
  const { problem } = job;
  const { threads, kernels } = hardware;
  const rates = RATES[chooseBackend(kernels).kernels];
  const domain = padDomain(problem.medium, problem.boundaries, waveletBand(problem.wavelet).peak);
  const never = { basis: Infinity, total: Infinity };
  // Even the largest elements take a byte a cell, and so many could not so much as be listed.
  if (solver === 'multiscale' && domain.nx * domain.nz > memoryLimit())
    return { seconds: never, bytes: domain.nx * domain.nz };
  const work =
    solver === 'fine'
      ? fineWork(problem, domain, shots.length)
      : multiscaleWork(problem, domain, shots.length, threads);
  const bytes = sharedBytes(job, shots[0], threads) + work.bytes;
  if (bytes > memoryLimit()) return { seconds: never, bytes };
  const { basis, stepping } = work.time(rates);
  const pace = 1e9 * Math.min(threads, availableParallelism());
  return { seconds: { basis: basis / pace, total: (basis + stepping) / pace }, bytes };
}
