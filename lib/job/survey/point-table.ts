import { InputError } from '../../support/errors.js';
import type { Table } from '../../formats/table/table.js';
import { AXES } from '../../medium/region.js';
import type { Source } from '../../survey/survey.js';
import { counted, listed, quoted } from '../../support/wording.js';
import {
  columnUnit,
  completeColumn,
  findColumn,
  headingList,
  lengthColumn,
  type Meaning,
  parseColumns,
} from '../columns.js';
import type { JobFiles } from '../files.js';
import type { Places } from '../schema/survey.js';
import { unitFactor } from '../units.js';
import { DATUMS, type Place, placeOf } from './places.js';

type Kind = 'shots' | 'receivers';

const PREFIXES: Record<Kind, string[]> = {
  shots: ['', 's', 'src ', 'source ', 'shot '],
  receivers: ['', 'r', 'g', 'rec ', 'receiver ', 'station '],
};

/** The headings of x, and of each way to say how far down a point is. */
const HEADINGS = { x: 'x', z: 'z', tabledDepth: 'depth', belowSeabed: 'below seabed' };

function coordinate(kind: Kind, name: string): Meaning {
  return { names: PREFIXES[kind].map((prefix) => prefix + name), dimensions: ['length'] };
}

function openTable(
  kind: Kind,
  file: string,
  entry: Places,
  files: JobFiles,
): { table: Table; points: Place[] } {
  const meanings = Object.values(HEADINGS).map((name) => coordinate(kind, name));
  const table = parseColumns(files.text(file), meanings, entry.decimal);
  const stated = DATUMS.filter((datum) => entry[datum] !== undefined);
  const isBare = table.headings.length === 0;
  if (isBare && table.width !== 2 && table.width !== 2 - stated.length) {
    throw new InputError(
      `it has ${counted(table.width, 'column')} and no header. Add a row that names x and z.`,
    );
  }
  const [across, ...downs] = isBare
    ? Array.from({ length: table.width }, (_, index) => ({ index, unit: '' }))
    : meanings.map((meaning) => findColumn(table, meaning));
  const levels = (['z', 'tabledDepth', 'belowSeabed'] as const).flatMap((datum, k) => {
    const column = downs[k];
    return column ? [{ datum, column }] : [];
  });
  if (!across || levels.length + stated.length === 0) {
    throw new InputError(
      `it has no column ${across ? 'z' : 'x'}. ${headingList(table)} Name them x and z, where z is depth.`,
    );
  }
  if (levels.length + stated.length > 1) {
    const rivals = [
      ...levels.map(({ column }) => `column ${isBare ? 2 : quoted(table.headings[column.index])}`),
      ...stated.map((datum) => `the job's \`${datum}\``),
    ];
    throw new InputError(
      `${listed(rivals, 'and')} could each be z. Keep one, and rename or remove the rest.`,
    );
  }
  const x = lengthColumn(table, across, entry.unit);
  if (stated.length > 0) return { table, points: Array.from(x, (at) => placeOf(at, entry)!) };
  const [{ datum, column }] = levels;
  const z = lengthColumn(table, column, entry.unit);
  return { table, points: Array.from(x, (_, row) => ({ x: x[row], z: z[row], datum })) };
}

export function receiverTable(file: string, entry: Places, files: JobFiles): Place[] {
  return openTable('receivers', file, entry, files).points;
}

/** Rows with the same `shot` fire together. */
export type ShotRow = Source & Place & { delay?: number; strength?: number; shot?: string };

const SHOT: Meaning = { names: ['shot', 'shot number', 'shot no', 'shot id'], dimensions: [] };
const DELAY: Meaning = { names: ['delay'], dimensions: ['time'] };

function delayColumn(table: Table): Float64Array | undefined {
  const column = findColumn(table, DELAY);
  if (!column) return undefined;
  const factor = unitFactor(columnUnit(table, column, ['time']), 'time');
  const delays = completeColumn(table, column.index).map((delay) => delay * factor);
  const early = delays.findIndex((delay) => delay < 0);
  if (early < 0) return delays;
  throw new InputError(
    `line ${table.rows[early].line} has a negative delay. Count them from the earliest source.`,
  );
}

/** Sources with whatever force, moment, width, delay, strength and shot their table has columns for. */
export function shotTable(file: string, entry: Places, files: JobFiles): ShotRow[] {
  const { table, points } = openTable('shots', file, entry, files);
  const read = (names: string[], si: RegExp): Float64Array | undefined => {
    const column = findColumn(table, { names, dimensions: [] });
    if (column?.unit && !si.test(column.unit)) {
      throw new InputError(`column ${table.headings[column.index]} must be in SI units: N/m, N·m/m or m.`);
    }
    return column && completeColumn(table, column.index);
  };
  const [fx, fz] = AXES.map((axis) => read([`f${axis}`, `force ${axis}`], /^N(\/m)?$/i));
  const [xx, zz, xz] = ['xx', 'zz', 'xz'].map((pair) =>
    read([`m${pair}`, `moment ${pair}`], /^N(\W?m(\/m)?)?$/i),
  );
  const width = read(['width'], /^m$/i);
  const negative = width?.findIndex((value) => value < 0) ?? -1;
  if (negative >= 0)
    throw new InputError(`line ${table.rows[negative].line} has a negative width. Use 0 for a point.`);
  const [delay, strength] = [delayColumn(table), read(['strength'], /^$/)];
  const shot = findColumn(table, SHOT);
  return points.map((point, row) => ({
    ...point,
    ...((fx || fz) && { force: { x: fx?.[row] ?? 0, z: fz?.[row] ?? 0 } }),
    ...((xx || zz || xz) && { moment: { xx: xx?.[row] ?? 0, zz: zz?.[row] ?? 0, xz: xz?.[row] ?? 0 } }),
    ...(width && { width: width[row] }),
    ...(delay && { delay: delay[row] }),
    ...(strength && { strength: strength[row] }),
    ...(shot && { shot: table.rows[row].cells[shot.index]?.trim() || undefined }),
  }));
}
