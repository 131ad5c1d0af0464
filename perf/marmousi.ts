// Marmousi2: the example against the fine solver, and a survey against finite differences at equal accuracy.
import { jobFromObject } from '../lib/job/load.js';
import type { Medium } from '../lib/medium/medium.js';
import { byteSize, percent, rounded } from '../lib/report/numbers.js';
import { compareResults } from '../lib/results/compare.js';
import { readShotArray } from '../lib/results/layout.js';
import { Misfit } from '../lib/results/misfit.js';
import { stencilAt } from '../lib/survey/interpolation.js';
import { type Findings, gmsfem } from './bench.js';
import { baseline, type Experiment, lastTraces, writeModel } from './finite-differences.js';
import { example } from './jobs.js';

export async function marmousi(): Promise<Findings> {
  const job = example('marmousi2', { solver: { verify: false } });
  const runs = [];
  for (const kernels of ['native', 'wasm']) {
    const [ours, fine] = ['dg-gmsfem', 'cg-fem'].map((method) =>
      gmsfem(`marmousi-${method}`, job, { kernels, method }),
    );
    runs.push({ ours, fine, error: (await compareResults(ours.folder, fine.folder)).traces! });
  }
  return {
    data: runs,
    table: [
      ['Kernels', 'Basis (s)', 'Stepping (s)', 'Fine solver (s)', 'Ratio', 'Difference', 'Peak memory'],
      ...runs.map(({ ours, fine, error }) => [
        ours.kernels,
        ...[
          ours.seconds.basis,
          ours.seconds.stepping,
          fine.seconds.stepping,
          fine.seconds.stepping / ours.seconds.stepping,
        ].map((value) => rounded(value)),
        percent(error),
        byteSize(ours.peakBytes),
      ]),
    ],
  };
}

// The baseline has no free surface, and its source and receivers must lie on its grid. So here every side absorbs,
// and the points are multiples of PITCH apart, which each of the SPACINGS divides.
const SPACINGS = [20, 15, 12, 10, 7.5, 6, 5];
const PITCH = 60;
const SOURCE = { x: 10002.5, z: 1200 };
const [DEPTH, EITHER_SIDE] = [600, 33];
const [FREQUENCY, DURATION, INTERVAL] = [3, 4, 0.004];
const [RECEIVERS, SAMPLES] = [2 * EITHER_SIDE + 1, DURATION / INTERVAL + 1];
/** Its sponge, in nodes; and metres around the model from which its reflections return too late and weak to count. */
const [SPONGE, FAR] = [40, 6000];

function experimentOn(medium: Medium, spacing: number, margin: number): Experiment {
  const { origin, nx, nz, dx, dz } = medium.grid;
  const nodes = (metres: number): number => Math.ceil((metres + margin) / spacing) + SPONGE;
  const [left, above] = [nodes(SOURCE.x - origin.x), nodes(SOURCE.z - origin.z)];
  const grid = {
    spacing,
    nx: left + nodes(origin.x + nx * dx - SOURCE.x),
    nz: above + nodes(origin.z + nz * dz - SOURCE.z),
    origin: { x: SOURCE.x - left * spacing, z: SOURCE.z - (above + 0.5) * spacing },
  };
  writeModel(medium, grid);
  return { grid, frequency: FREQUENCY, duration: DURATION + 0.02, source: SOURCE, depth: DEPTH };
}

function errorOf(reference: ArrayLike<number>, sample: (receiver: number, k: number) => number): number {
  const misfit = new Misfit();
  for (let i = 0; i < reference.length; i++)
    misfit.add(sample(Math.floor(i / SAMPLES), i % SAMPLES), reference[i]);
  return misfit.relative;
}

function baselineError(medium: Medium, spacing: number, reference: ArrayLike<number>): number {
  const experiment = experimentOn(medium, spacing, FAR);
  const { dt } = baseline(experiment);
  const [{ nx, origin }, vz] = [experiment.grid, lastTraces()];
  return errorOf(reference, (receiver, k) => {
    const node = Math.round((SOURCE.x + (receiver - EITHER_SIDE) * PITCH - origin.x) / spacing);
    const { first, weights } = stencilAt(k * INTERVAL - dt / 2, dt, 4);
    return weights.reduce((sum, weight, i) => sum + weight * (vz[(first + i) * nx + node] ?? 0), 0);
  });
}

export async function equalAccuracy(): Promise<Findings> {
  const shots = 32;
  const job = (model: Record<string, unknown>) =>
    example('marmousi2', {
      model,
      boundaries: { top: 'absorbing' },
      solver: { verify: false },
      shots: [{ from: SOURCE, to: { ...SOURCE, x: 11500 }, count: shots, force: { z: 1 } }],
      receivers: [
        {
          from: { x: SOURCE.x - EITHER_SIDE * PITCH, z: DEPTH },
          to: { x: SOURCE.x + EITHER_SIDE * PITCH, z: DEPTH },
          count: RECEIVERS,
        },
      ],
      record: { fields: ['velocity'], snapshots: [] },
    });
  const runs = [
    gmsfem('reference', job({ refine: 2 }), { method: 'cg-fem', shots: '1' }),
    gmsfem('survey', job({})),
  ];
  const [reference, ours] = await Promise.all(
    runs.map(({ folder }) => readShotArray(folder, 1, 'vz', [RECEIVERS, SAMPLES])),
  );
  const error = errorOf(reference, (receiver, k) => ours[receiver * SAMPLES + k]);
  const { basis, stepping } = runs[1].seconds;

  const { medium } = (await jobFromObject(job({}))).problem;
  const rows = [];
  for (const spacing of SPACINGS) {
    // It is timed with nothing but its own sponge around the model, which flatters it.
    rows.push({
      spacing,
      error: baselineError(medium, spacing, reference),
      seconds: baseline(experimentOn(medium, spacing, 0)).seconds,
    });
    if (rows.at(-1)!.error <= error) break;
  }
  const breakEven = (seconds: number): string =>
    seconds > stepping / shots ? `${Math.ceil(basis / (seconds - stepping / shots))}` : 'never';
  return {
    data: { ours: { ...runs[1], error }, baseline: rows },
    table: [
      ['', 'Error', 'A shot (s)', 'Shots to break even'],
      [
        `Ours on 5 m cells, after ${rounded(basis)} s for the basis`,
        percent(error),
        rounded(stepping / shots),
        '',
      ],
      ...rows.map((row) => [
        `The baseline on ${row.spacing} m`,
        percent(row.error),
        rounded(row.seconds),
        breakEven(row.seconds),
      ]),
    ],
  };
}
