/** A job as it was read, and what to expect of it. */
import type { Job } from '../job/job.js';
import type { Grid } from '../medium/medium.js';
import { extremes } from '../report/colours.js';
import type { Fact } from '../report/html.js';
import { modelViews } from '../report/model-figure.js';
import { percent, rounded, withUnit } from '../report/numbers.js';
import { jobFacts, span } from './facts.js';
import { type Preflight, preflight } from './preflight.js';

export interface Check extends Preflight {
  grid: Grid;
  shots: number;
  /** vp and vs are along z. */
  ranges: Record<string, { min: number; max: number; unit: string }>;
}

export function checkJob(job: Job): Check {
  const { medium } = job.problem;
  const ranges = Array.from(modelViews(medium), ({ name, unit, values }) => [
    name,
    { ...extremes(values), unit },
  ]);
  return {
    grid: medium.grid,
    shots: job.shots.length,
    ranges: Object.fromEntries(ranges),
    ...preflight(job),
  };
}

export function checkFacts(job: Job, { ranges, resolution }: Check): Fact[] {
  const { cellsPerWavelength, slowest, error, waves, travelTime, cure } = resolution;
  const cured = cure.error < error ? `; ${percent(cure.error)} with \`refine: ${cure.refine}\`` : '';
  return [
    ...jobFacts(job),
    ...Object.entries(ranges).map(([name, { min, max, unit }]): Fact => [
      name,
      `${span(min, max, 4)} ${unit}`.trim(),
    ]),
    [
      'Resolution',
      `${rounded(cellsPerWavelength)} cells per S wavelength, where vs is ${rounded(slowest)} m/s`,
    ],
    ['Grid error', `about ${percent(error)} in ${waves} waves after ${withUnit(travelTime, 's', 2)}${cured}`],
  ];
}
