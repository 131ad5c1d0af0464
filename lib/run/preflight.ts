/** What can be known about a job before any heavy work: its refusals, its warnings and its cost. */
import type { Job } from '../job/job.js';
import { percent, rounded, withUnit } from '../report/numbers.js';
import { waveletBand } from '../survey/wavelet.js';
import { figure } from '../wording.js';
import { headerScale } from './headers.js';
import { assessResolution, type Resolution, RESOLVED } from './resolution.js';

/** A grid is too coarse above this error. With fewer cells a wavelength, it is unless the waves hardly travel. */
const COARSE = { error: 0.1, cells: 20 };

export interface Preflight {
  resolution: Resolution;
  warnings: string[];
}

function resolutionWarnings({ cellsPerWavelength, slowest, error, waves, cure }: Resolution): string[] {
  if (error <= (cellsPerWavelength < COARSE.cells ? RESOLVED : COARSE.error)) return [];
  return [
    `The grid has ${rounded(cellsPerWavelength, 2)} cells per S wavelength where vs is ${rounded(slowest)} m/s. ` +
      `Expect errors of ${error < 1 ? `about ${percent(error)}` : '100% or more'} in the ${waves} waves that ` +
      `travel furthest, with any solver. \`refine: ${cure.refine}\` under \`model\` would bring that to ` +
      `${percent(cure.error)}, and so would a lower frequency.`,
  ];
}

function aliasingWarnings({ problem, record }: Job): string[] {
  const { highest } = waveletBand(problem.wavelet);
  const nyquist = 0.5 / record.interval;
  if (nyquist >= highest) return [];
  const decade = 10 ** Math.floor(Math.log10(0.5 / highest));
  return [
    `record.interval is ${withUnit(record.interval, 's', 6)}, which aliases frequencies above ` +
      `${withUnit(nyquist, 'Hz')}, and the wavelet reaches ${withUnit(highest, 'Hz')}. ` +
      `Use \`interval: ${figure(Math.floor(0.5 / highest / decade) * decade)}\` or less.`,
  ];
}

function formatWarnings({ record }: Job): string[] {
  if (!record.formats.includes('vtk') || record.snapshots.length > 0) return [];
  return [
    'record.formats has vtk, which is for snapshots, and there are none. List their times in record.snapshots.',
  ];
}

export function preflight(job: Job): Preflight {
  headerScale(job);
  const resolution = assessResolution(job);
  const warnings = [
    ...job.warnings,
    ...resolutionWarnings(resolution),
    ...aliasingWarnings(job),
    ...formatWarnings(job),
  ];
  return { resolution, warnings };
}
