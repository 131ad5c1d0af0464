import type { Source } from '../../survey/survey.js';
import { grouped } from '../../support/wording.js';
import type { Context } from '../context.js';
import type { KeyPath } from '../findings.js';
import { LIMITS } from '../limits.js';
import { inMetres, mechanismFault, sourceShape } from '../schema/source.js';
import type { ShotEntry } from '../schema/survey.js';
import { entryPoints, type Place, Placer, POSITION_REMEDY, type Site } from './places.js';
import { shotTable } from './point-table.js';

function entrySources(entry: ShotEntry, path: KeyPath, context: Context): (Source & Place)[] | undefined {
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
  site: Site | undefined,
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
    const placer = site && new Placer(site);
    for (const { datum, ...source } of sources) {
      const point = placer ? placer.place({ x: source.x, z: source.z, datum }) : source;
      if (point) all.push({ ...inMetres(source, site?.grid.dx ?? 0), ...point });
    }
    const outside = placer?.outside();
    if (outside) findings.error(path, `${outside} ${POSITION_REMEDY}`);
    for (const fault of placer?.faults() ?? []) findings.error(path, fault);
  }
  return all;
}
