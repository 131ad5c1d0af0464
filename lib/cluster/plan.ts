/** Which Slurm jobs a survey still needs. */

/** In the order in which they run. */
export type StageName = 'basis' | 'operator' | 'shots' | 'report';

export type Stage =
  /** The parts to build, from 1, of `count`. */
  | { name: 'basis'; parts: number[]; count: number }
  | { name: 'operator' }
  /** Task k of the array, from 1, models batch k. */
  | { name: 'shots'; batches: number[][] }
  | { name: 'report' };

/** What is neither on disk nor in the queue is missing. */
export interface Progress {
  /** The basis's distinct tiles, the indices of those not stored, and whether its operator is stored. */
  basis: { tiles: number; missing: readonly number[]; operator: boolean };
  /** The shots that are not on disk. */
  missing: readonly number[];
  /** Whether run.json lists every shot that is wanted. */
  reported: boolean;
  /** Jobs that are waiting or running, with only those batches that still are. */
  queued: readonly Stage[];
}

export interface Sizes {
  basisParts: number;
  shotsPerTask: number;
}

/** Slurm's default MaxArraySize allows no higher index. */
export const MOST_TASKS = 1000;

function basisStages({ basis, queued }: Progress, { basisParts }: Sizes): Stage[] {
  const isQueued = (name: StageName): boolean => queued.some((stage) => stage.name === name);
  if (isQueued('operator') || (basis.operator && basis.missing.length === 0)) return [];
  const count = Math.min(basisParts, basis.tiles);
  const parts = [...new Set(basis.missing.map((tile) => (tile % count) + 1))].sort((a, b) => a - b);
  const operator: Stage = { name: 'operator' };
  return parts.length === 0 || isQueued('basis') ? [operator] : [{ name: 'basis', parts, count }, operator];
}

export function planStages(progress: Progress, sizes: Sizes): Stage[] {
  const { missing, reported, queued } = progress;
  const underWay = new Set(queued.flatMap((stage) => (stage.name === 'shots' ? stage.batches.flat() : [])));
  const shots = missing.filter((number) => !underWay.has(number));
  if (shots.length === 0) {
    const settled = (reported && missing.length === 0) || queued.some(({ name }) => name === 'report');
    return settled ? [] : [{ name: 'report' }];
  }
  const size = sizes.shotsPerTask * Math.ceil(shots.length / (sizes.shotsPerTask * MOST_TASKS));
  const batches = Array.from({ length: Math.ceil(shots.length / size) }, (_, k) =>
    shots.slice(k * size, (k + 1) * size),
  );
  return [...basisStages(progress, sizes), { name: 'shots', batches }, { name: 'report' }];
}
