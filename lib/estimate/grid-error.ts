/** Whether a job's cells are fine enough for its waves. This error is the grid's, so every solver has it. */
import type { Job } from '../job/job.js';
import { type Rock, rockAt } from '../medium/medium.js';
import { speeds } from '../medium/speeds.js';
import { SIDES } from '../solver/problem.js';
import type { Band } from '../survey/band.js';
import { waveletAt } from '../survey/wavelet.js';
import { bodyWaveError, type EnergySpectrum, type Surface, surfaceWaveError } from './dispersion.js';
import { shotRequest } from '../results/shot-request.js';

/** The error that the suggested `refine` gets below. */
export const RESOLVED = 0.02;

export interface Resolution {
  /** The slowest S velocity in which the waves spend much time, in m/s. */
  slowest: number;
  /** Along a cell's longer side, for that velocity and the wavelet's peak frequency. */
  cellsPerWavelength: number;
  /** How long the waves travel, in seconds. */
  travelTime: number;
  /** The relative L2 error to expect after that time. */
  error: number;
  /** Which waves set it. */
  waves: 'body' | 'surface';
  /** The `model.refine` at which the error is small, and the error there. */
  cure: { refine: number; error: number };
}

interface Patch {
  rock: Rock;
  slow: number;
}

/** Cells along a patch's side, before `refine` splits them. Every other one is looked at. */
const PATCH = 9;
const PATCHES_A_SIDE = 48;
const ROCKS_TRIED = 24;

function refineOf({ resolved }: Job): number {
  return (resolved.model as { refine: number }).refine;
}

/** The cell of median S velocity around a cell. Waves do not feel a lone crack as a slow rock. */
function patchAt(job: Job, ix: number, iz: number): Patch {
  const { medium } = job.problem;
  const refine = refineOf(job);
  const { nx, nz } = medium.grid;
  const around = (centre: number, count: number): number[] => {
    const first = Math.max(0, Math.min(count / refine - PATCH, Math.floor(centre / refine) - (PATCH >> 1)));
    return Array.from(
      { length: Math.ceil(Math.min(PATCH, count / refine) / 2) },
      (_, k) => refine * (first + 2 * k),
    );
  };
  const rocks = around(iz, nz).flatMap((z) => around(ix, nx).map((x) => rockAt(medium, z * nx + x)));
  return rocks.map((rock) => ({ rock, slow: speeds(rock).slow })).sort((a, b) => a.slow - b.slow)[
    rocks.length >> 1
  ];
}

/** From the slowest to the fastest. */
function samplePatches(job: Job): Patch[] {
  const centres = (count: number): number[] => {
    const length = Math.min(PATCHES_A_SIDE, Math.ceil(count / refineOf(job) / PATCH));
    return Array.from({ length }, (_, k) => ((k + 0.5) * count) / length);
  };
  const { nx, nz } = job.problem.medium.grid;
  return centres(nz)
    .flatMap((iz) => centres(nx).map((ix) => patchAt(job, ix, iz)))
    .sort((a, b) => a.slow - b.slow);
}

/** A few rocks, each standing for an equal share of the waves' time, which goes as area × slowness². */
function typicalRocks(patches: readonly Patch[]): Patch[] {
  const total = patches.reduce((sum, { slow }) => sum + slow ** -2, 0);
  const typical: Patch[] = [];
  let passed = 0;
  for (const patch of patches) {
    passed += patch.slow ** -2 / total;
    while (typical.length + 0.5 < passed * ROCKS_TRIED) typical.push(patch);
  }
  return typical;
}

/** The free sides as seen from some of the shots. */
function surfaces(job: Job): Surface[] {
  const { problem, shots } = job;
  const { medium, boundaries } = problem;
  const { nx, nz, dx, dz, origin } = medium.grid;
  const every = Math.ceil(shots.length / 50);
  return shots
    .filter((_, k) => k % every === 0)
    .flatMap(({ source }) => {
      const [x, z] = [(source.x - origin.x) / dx, (source.z - origin.z) / dz];
      const feet = { top: [x, 0], bottom: [x, nz], left: [0, z], right: [nx, z] };
      return SIDES.filter((side) => boundaries[side] === 'free').map((side) => {
        const [ix, iz] = feet[side];
        const [along, across] = side === 'top' || side === 'bottom' ? [dx, dz] : [dz, dx];
        return {
          rock: patchAt(job, ix, iz).rock,
          depth: Math.hypot((ix - x) * dx, (iz - z) * dz),
          along,
          across,
        };
      });
    });
}

/** The spectrum of the roughest field recorded. Far from a line force, displacement has the wavelet's over √f. */
function recordedSpectrum(job: Job, { highest, spectrum }: Band): EnergySpectrum {
  const orders = shotRequest(job, 1).gathers.map(({ quantity, derivative }) =>
    quantity === 'ux' || quantity === 'uz' ? derivative : derivative + 1,
  );
  const order = Math.max(0, ...orders) + (job.shots.some(({ source }) => source.moment) ? 0.5 : -0.5);
  const lines = spectrum.slice(1).map((amplitude, k) => {
    const frequency = (highest * (k + 1)) / (spectrum.length - 1);
    return { frequency, share: (amplitude * frequency ** order) ** 2 };
  });
  const total = lines.reduce((sum, { share }) => sum + share, 0);
  return lines.map(({ frequency, share }) => ({ frequency, share: share / total }));
}

/** From the wavelet's peak to the end of the record, or until S waves have left the model. */
function travelTime({ problem, shots }: Job, speed: number): number {
  const { duration, wavelet, boundaries, medium } = problem;
  const amplitudes = Array.from({ length: 2000 }, (_, k) =>
    Math.abs(waveletAt(wavelet, (k * duration) / 2000)),
  );
  const remaining = duration * (1 - amplitudes.indexOf(Math.max(...amplitudes)) / 2000);
  if (SIDES.every((side) => boundaries[side] === 'free')) return remaining;
  const { nx, nz, dx, dz, origin } = medium.grid;
  const farthest = shots.reduce((most, { source }) => {
    const [x, z] = [source.x - origin.x, source.z - origin.z];
    return Math.max(most, x, nx * dx - x, z, nz * dz - z);
  }, 0);
  return Math.min(remaining, farthest / speed);
}

export function assessResolution(job: Job, band = job.problem.band): Resolution {
  const { medium } = job.problem;
  const { dx, dz } = medium.grid;
  const { peak } = band;
  const rocks = typicalRocks(samplePatches(job));
  const sides = surfaces(job);
  const spectrum = recordedSpectrum(job, band);
  const time = travelTime(job, rocks[rocks.length >> 1].slow);
  const errorsAt = (parts: number): { body: number; surface: number } => {
    const cell = { dx: dx / parts, dz: dz / parts, element: job.problem.solver.element };
    const split = sides.map((side) => ({ ...side, along: side.along / parts, across: side.across / parts }));
    return {
      body:
        Math.hypot(...rocks.map(({ rock }) => bodyWaveError(rock, cell, spectrum, time))) /
        Math.sqrt(rocks.length),
      surface: Math.max(0, ...split.map((side) => surfaceWaveError(side, peak, spectrum, time))),
    };
  };
  const errors = errorsAt(1);
  const error = Math.max(errors.body, errors.surface);
  const cure = { refine: refineOf(job), error };
  while (cure.error > RESOLVED) {
    // The error falls as the square of the cell's size, or more slowly while the phase is lost.
    cure.refine = Math.max(cure.refine + 1, Math.floor(cure.refine * Math.sqrt(cure.error / RESOLVED)));
    cure.error = Math.max(...Object.values(errorsAt(cure.refine / refineOf(job))));
  }
  const slowest = rocks[0].slow;
  return {
    slowest,
    cellsPerWavelength: slowest / peak / Math.max(dx, dz),
    travelTime: time,
    error,
    waves: errors.surface > errors.body ? 'surface' : 'body',
    cure,
  };
}
