import type { Grid, Point } from '../../medium/medium.js';
import type { Receiver } from '../../survey/survey.js';
import { grouped } from '../../support/wording.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import type { ReceiverEntry } from '../schema/survey.js';
import { entryPoints, outsideMessage, POSITION_REMEDY, within } from './places.js';
import { receiverTable } from './point-table.js';

/** One entry's receivers for each shot, or just once if they stay put. */
function placeGroup(
  entry: ReceiverEntry,
  points: readonly Point[],
  shots: readonly Point[],
  grid: Grid,
): { placed: Receiver[][]; outside?: string } {
  const shifts = entry.moveWithShot ? shots.map(({ x }) => x) : [0];
  let first: Point | undefined;
  let count = 0;
  const placed = shifts.map((shift) => {
    const inside: Receiver[] = [];
    for (const { x, z } of points) {
      const point = within(grid, { x: x + shift, z });
      if (point) inside.push(point);
      else if (count++ === 0) first = { x: x + shift, z };
    }
    return inside;
  });
  return { placed, outside: first && outsideMessage(grid, first, count, shifts.length * points.length) };
}

/** Each shot's receivers, in the job's order. They are all one array unless some move with the shot. */
export function readSpreads(
  entries: readonly ReceiverEntry[],
  shots: readonly Point[],
  grid: Grid | undefined,
  context: Context,
): Receiver[][] {
  const { findings } = context;
  const moving = entries.some((entry) => entry.moveWithShot);
  const groups: Receiver[][][] = [];
  let total = 0;
  for (const [index, entry] of entries.entries()) {
    const path = ['receivers', index];
    const points = entryPoints(entry, path, context, receiverTable) ?? [];
    total += points.length;
    if (total > LIMITS.receivers || (moving && total * shots.length > LIMITS.movingTraces)) {
      const limit =
        total > LIMITS.receivers
          ? `${grouped(LIMITS.receivers)} receivers`
          : `${grouped(LIMITS.movingTraces)} traces for a moving spread`;
      findings.error(path, `takes the job past the limit of ${limit}. Split the survey.`);
      return [];
    }
    if (!grid) continue;
    const { placed, outside } = placeGroup(entry, points, shots, grid);
    groups.push(placed);
    if (!outside) continue;
    if (entry.dropOutside) findings.warn(path, `${outside} They are left out.`);
    else
      findings.error(
        path,
        `${outside} ${entry.moveWithShot ? 'Leave them out with `dropOutside: true`.' : POSITION_REMEDY}`,
      );
  }
  const spreadOf = (shot: number): Receiver[] => groups.flatMap((placed) => placed[shot] ?? placed[0]);
  const fixed = moving ? undefined : spreadOf(0);
  return shots.map((_, shot) => fixed ?? spreadOf(shot));
}
