import type { Grid } from '../../medium/medium.js';
import { grouped, figure } from '../../support/wording.js';
import type { Findings } from '../findings.js';
import type { JobFibre } from '../job.js';
import { LIMITS } from '../limits.js';
import type { FibreEntry } from '../schema/survey.js';
import { outsideMessage, pointAlong, POSITION_REMEDY, within } from './places.js';

/** Channels start half a gauge from a fibre's first end, and go on while their whole gauge is on the fibre. */
export function readFibres(entries: readonly FibreEntry[], grid: Grid, findings: Findings): JobFibre[] {
  let total = 0;
  const read = (entry: FibreEntry, index: number): JobFibre | undefined => {
    const path = ['fibres', index];
    const [from, to] = (['from', 'to'] as const).map(
      (end) =>
        within(grid, entry[end]) ??
        findings.error([...path, end], `${outsideMessage(grid, entry[end], 1, 1)} ${POSITION_REMEDY}`),
    );
    if (!from || !to) return undefined;
    const { gauge, spacing = gauge, quantity } = entry;
    const length = Math.hypot(to.x - from.x, to.z - from.z);
    const count = Math.floor((length * (1 + 1e-9) - gauge) / spacing) + 1;
    if (count < 1) {
      return findings.error(
        [...path, 'gauge'],
        `must be at most the fibre's length, ${figure(length, 6)} m.`,
      );
    }
    total += count;
    if (total > LIMITS.receivers) {
      const limit = `${grouped(LIMITS.receivers)} channels`;
      return findings.error(path, `takes the job past the limit of ${limit}. Use a larger \`spacing\`.`);
    }
    const fibre = { direction: { x: (to.x - from.x) / length, z: (to.z - from.z) / length }, gauge };
    const channels = Array.from({ length: count }, (_, k) => ({
      ...pointAlong(from, to, (gauge / 2 + k * spacing) / length),
      fibre,
    }));
    return { channels, quantity };
  };
  return entries.flatMap((entry, index) => read(entry, index) ?? []);
}
