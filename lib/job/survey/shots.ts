import type { Grid } from '../../medium/medium.js';
import type { Source } from '../../survey/survey.js';
import { grouped } from '../../support/wording.js';
import type { Context } from '../context.js';
import type { KeyPath } from '../findings.js';
import { LIMITS } from '../limits.js';
import { inMetres, mechanismFault, sourceShape } from '../schema/source.js';
import type { ShotEntry } from '../schema/survey.js';
import { entryPoints, outsideMessage, POSITION_REMEDY, within } from './places.js';
import { shotTable } from './point-table.js';

function entrySources(entry: ShotEntry, path: KeyPath, context: Context): Source[] | undefined {
  const mechanism = Object.fromEntries(
    Object.entries(entry).filter(([key, value]) => key in sourceShape && value !== undefined),
  );
  const points = entryPoints(entry, path, context, shotTable);
  const twice = Object.keys(mechanism).find((key) => points && key in points[0]);
  if (twice)
    return context.findings.error([...path, twice], 'is also given by the columns of the file. Keep one.');
  return points?.map((point) => ({ ...point, ...mechanism }));
}

/** Every shot's source, in order. Positions are checked when the grid is known. */
export function readSources(
  entries: readonly ShotEntry[],
  grid: Grid | undefined,
  context: Context,
): Source[] {
  const { findings } = context;
  const all: Source[] = [];
  let total = 0;
  for (const [index, entry] of entries.entries()) {
    const path = ['shots', index];
    const sources = entrySources(entry, path, context) ?? [];
    total += sources.length;
    if (total > LIMITS.shots) {
      findings.error(
        path,
        `takes the job past the limit of ${grouped(LIMITS.shots)} shots. Split the survey.`,
      );
      break;
    }
    const silent = sources.map(mechanismFault).find(Boolean);
    if (silent) findings.error(path, silent);
    const outside: Source[] = [];
    for (const source of sources) {
      const point = grid ? within(grid, source) : source;
      if (point) all.push({ ...inMetres(source, grid?.dx ?? 0), ...point });
      else outside.push(source);
    }
    if (grid && outside.length > 0) {
      findings.error(
        path,
        `${outsideMessage(grid, outside[0], outside.length, sources.length)} ${POSITION_REMEDY}`,
      );
    }
  }
  return all;
}
