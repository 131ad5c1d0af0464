import { InputError } from '../../support/errors.js';
import type { Table } from '../../formats/table/table.js';
import type { Point } from '../../medium/medium.js';
import { AXES, type Axis } from '../../medium/region.js';
import type { Source } from '../../survey/survey.js';
import { counted } from '../../support/wording.js';
import {
  columnUnit,
  completeColumn,
  findColumn,
  headingList,
  type Meaning,
  parseColumns,
} from '../columns.js';
import type { JobFiles } from '../files.js';
import type { Places } from '../schema/survey.js';
import { unitFactor } from '../units.js';

type Kind = 'shots' | 'receivers';

const PREFIXES: Record<Kind, string[]> = {
  shots: ['', 's', 'src ', 'source ', 'shot '],
  receivers: ['', 'r', 'g', 'rec ', 'receiver ', 'station '],
};

function coordinate(kind: Kind, axis: Axis): Meaning {
  const names = axis === 'x' ? ['x'] : ['z', 'depth'];
  return {
    names: names.flatMap((name) => PREFIXES[kind].map((prefix) => prefix + name)),
    dimensions: ['length'],
  };
}

function openTable(
  kind: Kind,
  file: string,
  entry: Places,
  files: JobFiles,
): { table: Table; points: Point[] } {
  const table = parseColumns(
    files.text(file),
    AXES.map((axis) => coordinate(kind, axis)),
    entry.decimal,
  );
  if (table.headings.length === 0 && table.width !== 2) {
    throw new InputError(
      `it has ${counted(table.width, 'column')} and no header. Add a row that names x and z.`,
    );
  }
  const [x, z] = AXES.map((axis, index) => {
    const column =
      table.headings.length === 0 ? { index, unit: '' } : findColumn(table, coordinate(kind, axis));
    if (!column) {
      throw new InputError(
        `it has no column ${axis}. ${headingList(table)} Name them x and z, where z is depth.`,
      );
    }
    const factor = unitFactor(columnUnit(table, column, ['length'], entry.unit), 'length');
    return completeColumn(table, column.index).map((value) => value * factor);
  });
  return { table, points: Array.from(x, (_, row) => ({ x: x[row], z: z[row] })) };
}

export function receiverTable(file: string, entry: Places, files: JobFiles): Point[] {
  return openTable('receivers', file, entry, files).points;
}

/** Sources with whatever force, moment and width their table has columns for. */
export function shotTable(file: string, entry: Places, files: JobFiles): Source[] {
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
  return points.map((point, row) => ({
    ...point,
    ...((fx || fz) && { force: { x: fx?.[row] ?? 0, z: fz?.[row] ?? 0 } }),
    ...((xx || zz || xz) && { moment: { xx: xx?.[row] ?? 0, zz: zz?.[row] ?? 0, xz: xz?.[row] ?? 0 } }),
    ...(width && { width: width[row] }),
  }));
}
