import type { Job, JobShot } from '../job/job.js';
import type { Markers } from '../report/section.js';
import { figure } from '../wording.js';

/** Where the sources and the receivers of some shots are. A spread that shots share is listed once. */
export function surveyPoints({ shots }: Job, chosen: readonly JobShot[] = shots): Markers {
  return {
    shots: chosen.map((shot) => shot.source),
    receivers: [
      ...new Set(chosen.flatMap((shot) => [shot.receivers, ...shot.fibres.map((fibre) => fibre.channels)])),
    ].flat(),
  };
}

export function shotTitle({ shots }: Job, number: number): string {
  const { x, z } = shots[number - 1].source;
  return `Shot ${number} at x = ${figure(x, 9)} m, z = ${figure(z, 9)} m`;
}
