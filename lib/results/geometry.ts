import { sourcesOf } from '../job/firing.js';
import type { Job, JobShot } from '../job/job.js';
import type { Markers } from '../report/section.js';
import { figure } from '../support/wording.js';

/** Where the sources and the receivers of some shots are. A spread that shots share is listed once. */
export function surveyPoints({ shots }: Job, chosen: readonly JobShot[] = shots): Markers {
  return {
    shots: chosen.flatMap(sourcesOf),
    receivers: [
      ...new Set(chosen.flatMap((shot) => [shot.receivers, ...shot.fibres.map((fibre) => fibre.channels)])),
    ].flat(),
  };
}

/** Gives the position to a hundredth of a cell. */
export function shotTitle({ shots, problem }: Job, number: number): string {
  const { x, z } = shots[number - 1].source;
  const { dx, dz } = problem.medium.grid;
  const step = 10 ** Math.floor(Math.log10(Math.min(dx, dz) / 100));
  const [across, down] = [x, z].map((metres) => figure(step * Math.round(metres / step)));
  const { length } = sourcesOf(shots[number - 1]);
  return `Shot ${number}${length > 1 ? `, ${length} sources, the first` : ''} at x = ${across} m, z = ${down} m`;
}
