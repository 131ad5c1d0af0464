/** Rough time and memory for a job's own method and for the fine solver, from counts of their work and no trial run. */
import { availableParallelism } from 'node:os';
import { FINE_STABILITY } from '../fine/grid-stepper.js';
import type { Job } from '../job/job.js';
import { LINE } from '../kernels/kernels.js';
import { type Backend, chooseBackend } from '../kernels/machine.js';
import { PROPERTIES } from '../medium/medium.js';
import { memoryLimit } from '../support/memory.js';
import { planBasis } from '../solver/preparation/basis-plan.js';
import { BLOCK_CELLS } from '../solver/engines/continuous-engine.js';
import { WORTH_A_LINE } from '../solver/engines/discontinuous-engine.js';
import { domainOf } from '../solver/domain.js';
import { engineKind, fineProblem, type Problem } from '../solver/problem.js';
import type { Runtime } from '../solver/solver.js';
import { sampleCount, type Shot } from '../survey/survey.js';
import { waveletBand } from '../survey/wavelet.js';
import { basisWork, nearFieldSteps } from './basis-work.js';
import { shotRequest } from '../results/shot-request.js';
import { fineRate, RATES, type Work } from './rates.js';

/** Coarse steps to a period of the wavelet's highest frequency, and while the fastest wave crosses an element. */
const COARSE_STEPS = { period: 17, crossing: 7 };
/** Bytes of the program itself, of a worker, and of the fine solver's arrays for a cell and for a step. */
const BYTES = { program: 220e6, worker: 40e6, fineCell: 85, step: 12 };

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

function stepCount({ duration, solver }: Problem, automaticRate: number): number {
  return duration * (solver.timeStep === 'auto' ? automaticRate : 1 / solver.timeStep);
}

function explicitWork(problem: Problem, shots: number): Work {
  const { nx, nz } = domainOf(problem);
  const steps = stepCount(problem, fineRate(problem, FINE_STABILITY[4]));
  return {
    bytes: BYTES.fineCell * nx * nz + BYTES.step * steps,
    time: (rates) => ({ basis: 0, stepping: shots * rates.fine * nx * nz * steps }),
  };
}

function discontinuousWork(
  problem: Problem,
  shots: number,
  first: Shot,
  { threads, kernels }: Backend & { threads: number },
): Work {
  const plan = planBasis(problem);
  const { functions, ...basis } = basisWork(problem, plan, threads);
  const elements = plan.mesh.nx * plan.mesh.nz;
  const { penalty, timeOrder, method } = problem.solver;
  const isTrained = plan.recipe.type === 'trained';
  const faceRows =
    penalty === 'auto' && method !== 'dg-fem'
      ? 14 * Math.sqrt(functions)
      : 8 * (plan.cells.x + plan.cells.z + 2);
  const fastest = fineRate(problem, 1);
  const coarseRate = Math.max(
    COARSE_STEPS.period * waveletBand(problem.wavelet).highest,
    (COARSE_STEPS.crossing * (fastest / 2)) / Math.max(plan.cells.x, plan.cells.z),
  );
  const steps = stepCount(problem, isTrained ? coarseRate : fastest);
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
          (timeOrder / 2) +
        (isTrained ? rates.nearField * nearFieldSteps(problem, plan, first, shots) : 0),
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
    discontinuous: (ours: Problem, count: number) =>
      discontinuousWork(ours, count, shotRequest(job, shots[0]), { ...backend, threads }),
  }[engineKind(problem.solver)](problem, shots.length);
  const bytes = sharedBytes(job, shots[0], threads) + work.bytes;
  if (bytes > memoryLimit()) return { seconds: never, bytes };
  const { basis, stepping } = work.time(rates);
  const pace = 1e9 * Math.min(threads, availableParallelism());
  return { seconds: { basis: basis / pace, total: (basis + stepping) / pace }, bytes };
}
