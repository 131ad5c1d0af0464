// How cost grows with finer cells, and with a larger model.
import { chartFigure, linePanel } from '../lib/report/chart.js';
import { byteSize, rounded } from '../lib/report/numbers.js';
import { listStore } from '../lib/store/contents.js';
import { grouped } from '../lib/support/wording.js';
import { type Findings, gmsfem, scratchPath } from './bench.js';
import { baseline } from './finite-differences.js';
import { type Description, example } from './jobs.js';
import { onTheSameGrid } from './survey.js';

/** One batch. */
const SHOTS = 32;

/** The benchmark's rock, with each side `scale` times as long. */
function scaled(scale: number, refine = 1): Description {
  const { model } = example('cracked-survey');
  const [cracks] = model.cracks as { count: number }[];
  const [x, z] = [2048, 1024].map((cells) => 2.5 * Math.round(scale * cells));
  return example('cracked-survey', {
    model: { size: { x, z }, refine, cracks: [{ ...cracks, count: Math.round(cracks.count * scale ** 2) }] },
    shots: [{ from: { x: 0.2 * x, z: 110 }, to: { x: 0.8 * x, z: 110 }, count: SHOTS, force: { z: 1 } }],
    receivers: [{ from: { x: 0, z: 0 }, to: { x, z: 0 }, count: 201 }],
  });
}

export async function refinement(): Promise<Findings> {
  const rows: Record<'spacing' | 'unknowns' | 'baseline' | 'basis' | 'shot' | 'steps', number>[] = [];
  for (const refine of [1, 2, 3]) {
    const job = scaled(1 / 4, refine);
    const theirs = baseline(await onTheSameGrid(job)).seconds;
    const { seconds, unknowns, workers } = gmsfem(`refine-${refine}`, job);
    rows.push({
      spacing: 2.5 / refine,
      unknowns,
      baseline: theirs,
      basis: seconds.basis,
      shot: seconds.stepping / SHOTS,
      // Without the sources' near fields, which are solved on the fine grid.
      steps: (workers[0].compute + workers[0].wait) / SHOTS,
    });
  }
  const x = rows.map(({ spacing }) => spacing);
  const lines = (
    [
      ['baseline', 'baseline, a shot'],
      ['basis', 'our basis'],
      ['shot', 'ours, a shot'],
    ] as const
  ).map(([key, name]) => ({
    name,
    x,
    y: rows.map((row) => row[key]),
    dots: true,
  }));
  return {
    data: rows,
    table: [
      ['Cell (m)', 'Unknowns', 'Basis (s)', 'A shot (s)', 'Its time steps (s)', 'The baseline (s)', 'Ratio'],
      ...rows.map((row) => [
        rounded(row.spacing),
        grouped(row.unknowns),
        ...[row.basis, row.shot, row.steps, row.baseline, row.baseline / row.shot].map((value) =>
          rounded(value),
        ),
      ]),
    ],
    figure: chartFigure('Finer cells at the same frequency', [
      linePanel({
        x: { label: 'cell', unit: 'm', log: true },
        y: { label: 'time', unit: 's', log: true },
        lines,
      }),
    ]),
  };
}

export async function area(): Promise<Findings> {
  const runs = [1, 10].map((times) => {
    const run = gmsfem(`area-${times}`, scaled(Math.sqrt(times)));
    return { times, ...run, storedBytes: listStore(scratchPath('cache')).bases[0].bytes };
  });
  return {
    data: runs,
    table: [
      ['Area', 'Unknowns', 'Basis (s)', 'A shot (s)', 'Peak memory', 'Stored'],
      ...runs.map(({ times, unknowns, seconds, peakBytes, storedBytes }) => [
        `${times}×`,
        grouped(unknowns),
        rounded(seconds.basis),
        rounded(seconds.stepping / SHOTS),
        byteSize(peakBytes),
        byteSize(storedBytes),
      ]),
    ],
  };
}
