import type { Grid, Point } from '../../medium/medium.js';
import { AXES, extentOf, SLACK, spacingOf } from '../../medium/region.js';
import { grouped, figure } from '../../support/wording.js';
import type { Context } from '../context.js';
import { type JobFiles, reading } from '../files.js';
import type { KeyPath } from '../findings.js';
import type { Places } from '../schema/survey.js';

/** The point at a share of the way along a segment. It is exact at both ends, and along a level segment. */
export function pointAlong(from: Point, to: Point, share: number): Point {
  if (share === 1) return { ...to };
  return { x: from.x + (to.x - from.x) * share, z: from.z + (to.z - from.z) * share };
}

/** The points of an entry, which is one point, a line, or a file for `readTable`. */
export function entryPoints(
  entry: Places,
  path: KeyPath,
  { files, findings }: Context,
  readTable: (file: string, entry: Places, files: JobFiles) => Point[],
): Point[] | undefined {
  const { x, z, from, to, count, file, unit, decimal } = entry;
  const given = [x, z, from, to, count, file].filter((value) => value !== undefined).length;
  if (given === 1 && file !== undefined) {
    return findings.attempt([...path, 'file'], () => reading(file, () => readTable(file, entry, files)));
  }
  if (unit ?? decimal) {
    return findings.error(
      [...path, unit ? 'unit' : 'decimal'],
      'is only for a `file`. Positions in the job are metres.',
    );
  }
  if (given === 2 && x !== undefined && z !== undefined) return [{ x, z }];
  if (given !== 3 || !from || !to || !count) {
    return findings.error(
      path,
      'must be one of: a point (x and z), a line (from, to and count), or a `file`.',
    );
  }
  return Array.from({ length: count }, (_, k) => pointAlong(from, to, k / Math.max(1, count - 1)));
}

/** The point, moved onto the model's edge if it misses by a rounding error. Undefined if it is outside. */
export function within(grid: Grid, point: Point): Point | undefined {
  const inside = { x: point.x, z: point.z };
  for (const axis of AXES) {
    const [least, most] = extentOf(grid, axis);
    inside[axis] = Math.min(most, Math.max(least, point[axis]));
    if (!(Math.abs(inside[axis] - point[axis]) <= SLACK * spacingOf(grid, axis))) return undefined;
  }
  return inside;
}

/** Says that `count` of an entry's `total` points are outside the model. */
export function outsideMessage(grid: Grid, first: Point, count: number, total: number): string {
  const place = `x = ${figure(first.x)}, z = ${figure(first.z)}`;
  const which = total === 1 ? place : `${grouped(count)} of ${grouped(total)} points, the first at ${place},`;
  const spans = AXES.map(
    (axis) =>
      `${axis} = ${extentOf(grid, axis)
        .map((edge) => figure(edge))
        .join(' to ')} m`,
  );
  return `${which} ${count === 1 ? 'is' : 'are'} outside the model, which spans ${spans.join(' and ')}.`;
}

export const POSITION_REMEDY = 'Positions are metres in the uncropped model, and z points down.';
