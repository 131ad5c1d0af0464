/** Rough time and memory for a job's own method and for the fine solver, from counts of their work and no trial run. */
import { availableParallelism } from 'node:os';
import type { AdaptiveCount } from '../basis/recipe.js';
import { meanSlowness } from '../basis/resolution.js';
import { planTiles, repeats, siteCount } from '../basis/tiles.js';
import { expectedFunctions, SNAPSHOTS_PER_FUNCTION } from '../basis/trained/train.js';
import { highestFineFrequency } from '../fine/element.js';
import { FINE_STABILITY } from '../fine/grid-stepper.js';
import type { Job } from '../job/job.js';
import { LINE } from '../kernels/kernels.js';
import { type Backend, chooseBackend } from '../kernels/machine.js';
import { PROPERTIES } from '../medium/medium.js';
import { memoryLimit } from '../memory.js';
import { type BasisPlan, planBasis } from '../solver/basis-plan.js';
import { BLOCK_CELLS } from '../solver/continuous-engine.js';
import { WORTH_A_LINE } from '../solver/discontinuous-engine.js';
import { domainOf } from '../solver/domain.js';
import { engineKind, fineProblem, type Problem } from '../solver/problem.js';
import type { Runtime } from '../solver/solver.js';
import { sampleCount } from '../survey/survey.js';
import { waveletBand } from '../survey/wavelet.js';
import { shotRequest } from './gathers.js';

/** Nanoseconds of one thread, measured on an AVX-512 server. */
const RATES = {
  // fine: a cell and step. training: a cell and step of a tile. projection: a cell and pair of functions.
  // alone, batched: an entry of a face matrix, in a sweep for one shot. solve: an entry of a float64 factor.
  native: { fine: 2.4, training: 0.75, projection: 2.5, alone: 0.11, batched: 0.03, solve: 0.35 },
  wasm: { fine: 5, training: 2, projection: 6, alone: 0.22, batched: 0.11, solve: 0.35 },
};

/** Snapshots of a tile to a period of the peak frequency. */
const SNAPSHOT_RATE = 5;
/** Coarse steps to a period of the wavelet's highest frequency. */
const COARSE_STEPS = 17;
/** Bytes of the program itself, of a worker, and of the fine solver's arrays for a cell and for a step. */
const BYTES = { program: 170e6, worker: 25e6, fineCell: 85, step: 12 };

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

/** Steps to a second on the fine grid, with a limit on ω dt. */
function fineRate(problem: Problem, limit: number, mass?: 'own'): number {
  return highestFineFrequency(domainOf(problem).medium, mass) / limit;
}

function explicitWork(problem: Problem, shots: number): Work {
  const { nx, nz } = domainOf(problem);
  const steps = stepCount(problem, fineRate(problem, FINE_STABILITY[4]));
  return {
    bytes: BYTES.fineCell * nx * nz + BYTES.step * steps,
    time: (rates) => ({ basis: 0, stepping: shots * rates.fine * nx * nz * steps }),
  };
}

/** The share of the sites that have a basis of their own: those that are alike, as in layers, count once. */
function distinctShare(plan: BasisPlan): { built: number; projected: number } {
  const [nx, nz] = [siteCount(plan, 'x'), siteCount(plan, 'z')];
  let [built, projected] = [0, 0];
  for (const tile of planTiles(plan)) {
    const alike = repeats(plan, tile);
    const share = (tile.x.count * tile.z.count) / (alike.x ? nx : 1) / (alike.z ? nz : 1) / (nx * nz);
    projected += share;
    // One site that stands for many has a tile to itself.
    built += share * (alike.x ? plan.most : 1) * (alike.z ? plan.most : 1);
  }
  return { built, projected };
}

/** The functions at a site, and the work of building them all. */
function basisWork(problem: Problem, plan: BasisPlan, threads: number): Work & { functions: number } {
  const { domain, recipe, cells, margin, most } = plan;
  const { medium } = domain;
  const reach = plan.sites === 'nodes' ? 2 : 1;
  const sites = siteCount(plan, 'x') * siteCount(plan, 'z');
  const tileCells =
    ((most + reach - 1) * cells.x + 2 * margin.x) * ((most + reach - 1) * cells.z + 2 * margin.z);
  const typical = (count: AdaptiveCount): number =>
    typeof count === 'number' ? count : Array.isArray(count) ? (count[0] + count[1]) / 2 : 100;
  let functions = 8;
  if (recipe.type === 'I') functions = typical(recipe.count);
  if (recipe.type === 'II') functions = typical(recipe.interior) + typical(recipe.boundary);
  if (recipe.type === 'trained') {
    const wavelength =
      1 / (reach * recipe.band.peak * meanSlowness(medium, { ...medium.grid, x0: 0, z0: 0 }));
    functions = expectedFunctions(
      (cells.x * medium.grid.dx) / wavelength,
      (cells.z * medium.grid.dz) / wavelength,
      recipe.size,
    );
  }
  const frames = SNAPSHOTS_PER_FUNCTION * functions;
  const siteCells = reach ** 2 * cells.x * cells.z;
  return {
    functions,
    // A worker holds a tile's frames or Lanczos vectors, and a few copies of one site's in float64.
    bytes: threads * frames * (8 * tileCells + 64 * siteCells),
    time(rates) {
      const { built, projected } = distinctShare(plan);
      const periods =
        recipe.type === 'trained'
          ? (frames / SNAPSHOT_RATE / recipe.band.peak) * fineRate(problem, FINE_STABILITY.lumped)
          : 0;
      const tile =
        rates.training * tileCells * periods +
        (recipe.type === 'trained' ? 0 : (10 * rates.projection * tileCells * functions ** 2) / most ** 2);
      return {
        basis:
          sites *
          ((built * tile) / most ** 2 +
            projected * (rates.projection * siteCells * functions ** 2 + 3e4 * functions)),
        stepping: 0,
      };
    },
  };
}

function discontinuousWork(problem: Problem, shots: number, threads: number, { kernels }: Backend): Work {
  const plan = planBasis(problem);
  const { functions, ...basis } = basisWork(problem, plan, threads);
  const elements = plan.mesh.nx * plan.mesh.nz;
  const { penalty, timeOrder, method } = problem.solver;
  const isTrained = plan.recipe.type === 'trained';
  const faceRows =
    penalty === 'auto' && method !== 'dg-fem'
      ? 14 * Math.sqrt(functions)
      : 8 * (plan.cells.x + plan.cells.z + 2);
  const steps = stepCount(
    problem,
    isTrained ? COARSE_STEPS * waveletBand(problem.wavelet).highest : fineRate(problem, 1),
  );
  const lanes = shots < WORTH_A_LINE[kernels] || method === 'dg-fem' ? 1 : LINE;
  return {
    // The operator is held twice, and an element's bookkeeping takes about two kilobytes.
    bytes:
      basis.bytes +
      elements * (8 * functions * faceRows + 24 * lanes * (functions + faceRows) + 2e3) +
      BYTES.step * steps,
    time: (rates) => ({
      basis: basis.time(rates).basis,
      stepping:
        (lanes > 1 ? rates.batched * lanes * Math.ceil(shots / lanes) : rates.alone * shots) *
        elements *
        (functions * faceRows + 1e3) *
        steps *
        (timeOrder / 2),
    }),
  };
}

function continuousWork(problem: Problem, shots: number, threads: number): Work {
  const domain = domainOf(problem);
  const plan = problem.solver.method === 'cg-fem' ? undefined : planBasis(problem);
  const basis = plan && basisWork(problem, plan, threads);
  const [nodes, functions] = plan
    ? [plan.mesh.nx * plan.mesh.nz, basis!.functions]
    : [domain.nx * domain.nz, 2];
  // Nested dissection of a square grid fills about 2 log2(nodes) blocks a node; each element has a full matrix.
  const factor = 2.2 * Math.log2(nodes) * nodes * functions ** 2;
  const elements = plan
    ? 16 * nodes * functions ** 2
    : (nodes * 4 * (BLOCK_CELLS + 1) ** 4) / BLOCK_CELLS ** 2;
  const steps = stepCount(problem, fineRate(problem, 2, 'own'));
  return {
    bytes: (basis?.bytes ?? 0) + 12 * (factor + elements) + BYTES.step * steps,
    time: (rates) => ({
      basis: (basis?.time(rates).basis ?? 0) + (rates.projection / 4) * nodes ** 1.5 * functions ** 3,
      stepping: shots * rates.solve * (2 * factor + elements) * steps * (problem.solver.timeOrder / 2),
    }),
  };
}

export function estimateCost(
  job: Job,
  shots: readonly number[],
  hardware: Hardware,
  solver: 'fine' | 'multiscale',
): Cost {
  const isOwn = solver === 'multiscale' || job.problem.solver.method === 'cg-fem';
  const problem = isOwn ? job.problem : fineProblem(job.problem);
  const { threads, kernels } = hardware;
  const backend = chooseBackend(kernels);
  const rates = RATES[backend.kernels];
  const { nx, nz } = domainOf(problem);
  const never = { basis: Infinity, total: Infinity };
  // Even the largest elements take a byte a cell, and so many could not so much as be listed.
  if (solver === 'multiscale' && nx * nz > memoryLimit()) return { seconds: never, bytes: nx * nz };
  const work = {
    explicit: explicitWork,
    continuous: (ours: Problem, count: number) => continuousWork(ours, count, threads),
    discontinuous: (ours: Problem, count: number) => discontinuousWork(ours, count, threads, backend),
  }[engineKind(problem.solver)](problem, shots.length);
  const bytes = sharedBytes(job, shots[0], threads) + work.bytes;
  if (bytes > memoryLimit()) return { seconds: never, bytes };
  const { basis, stepping } = work.time(rates);
  const pace = 1e9 * Math.min(threads, availableParallelism());
  return { seconds: { basis: basis / pace, total: (basis + stepping) / pace }, bytes };
}
