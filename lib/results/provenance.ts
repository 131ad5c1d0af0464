/** Which version of the program made each shot in a folder, and what the user should know of that. */
import type { Job } from '../job/job.js';
import { SIDES } from '../solver/problem.js';
import { FIRST_RELEASE } from '../support/version.js';
import type { ShotRecord, ShotVersions } from './layout.js';
import { wholeShot } from './resume.js';
import { formatShots } from './selection.js';

export const versionOf = (record: ShotRecord): string => record.gmsfem ?? FIRST_RELEASE;

export function byVersion(shots: readonly { shot: number; gmsfem: string }[]): ShotVersions {
  const versions: Record<string, number[]> = {};
  for (const { shot, gmsfem } of shots) (versions[gmsfem] ??= []).push(shot);
  return versions;
}

export function versionWarnings({ problem }: Job, versions: ShotVersions): string[] {
  const shots = versions[FIRST_RELEASE];
  const isOpen = SIDES.some((side) => problem.boundaries[side] === 'absorbing');
  if (!shots || !isOpen || problem.solver.damping !== 'ladder') return [];
  const [which, them] = shots.length > 1 ? ['shots', 'them'] : ['shot', 'it'];
  return [
    `gmsfem ${FIRST_RELEASE} made ${which} ${formatShots(shots)} with the sponge on the absorbing sides, and this ` +
      `version uses the ladder, which echoes less. \`gmsfem run\` with --redo makes ${them} anew.`,
  ];
}

/** The warnings about those of some shots that a folder of this job's holds whole. */
export async function keptWarnings(job: Job, folder: string, shots: readonly number[]): Promise<string[]> {
  const kept: { shot: number; gmsfem: string }[] = [];
  for (const shot of shots) {
    const record = await wholeShot(folder, shot);
    if (record) kept.push({ shot, gmsfem: versionOf(record) });
  }
  return versionWarnings(job, byVersion(kept));
}
