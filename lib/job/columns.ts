// Finds the columns of a table by what they mean, and their units in their headings.
import { InputError } from '../support/errors.js';
import { parseCsv } from '../formats/table/csv.js';
import { columnValues, type DecimalMark, type Table } from '../formats/table/table.js';
import { listed, quoted } from '../support/wording.js';
import { type Dimension, unitFactor, unitNamed, unitsOf } from './units.js';

/** The names that a column may have, the best first, and the kinds of unit that it may be in. */
export interface Meaning {
  names: readonly string[];
  dimensions: readonly Dimension[];
}

export interface Column {
  index: number;
  /** As the table writes it. Empty when it gives none. */
  unit: string;
}

const words = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\s_.,-]+/g, ' ')
    .trim();

/** The unit in a heading with this name, as in x, "X (km)", "x [km]", x_km or x/km. Undefined for another name. */
function unitIn(heading: string, name: string, dimensions: readonly Dimension[]): string | undefined {
  const [, before, bracketed] = /^([^([]*)(?:[([]([^)\]]*))?/.exec(heading) ?? [];
  if (words(heading) === words(name)) return bracketed?.trim() ?? '';
  const [start, wanted] = [words(before), words(name)];
  if (start.replaceAll(' ', '') === wanted.replaceAll(' ', '')) return bracketed?.trim() ?? '';
  if (!start.startsWith(wanted) || !/[ /]/.test(start[wanted.length])) return undefined;
  const suffix = start.slice(wanted.length + 1);
  const unit = unitNamed(suffix, dimensions);
  if (!unit) return undefined;
  // Two units that disagree make one that is not known.
  return bracketed === undefined || unitNamed(bracketed, dimensions) === unit ? suffix : heading;
}

/** Every column that has a meaning, the best first. */
export function columnsMeaning(headings: readonly string[], { names, dimensions }: Meaning): Column[] {
  return names.flatMap((name) =>
    headings.flatMap((heading, index) => {
      const unit = unitIn(heading, name, dimensions);
      return unit === undefined ? [] : [{ index, unit }];
    }),
  );
}

/** The one column that has a meaning, if any has. */
export function findColumn(table: Table, meaning: Meaning): Column | undefined {
  const columns = columnsMeaning(table.headings, meaning);
  if (columns.length < 2) return columns[0];
  const rivals = columns.slice(0, 5).map(({ index }) => quoted(table.headings[index]));
  throw new InputError(
    `the columns ${listed(rivals, 'and')} could each be ${meaning.names[0]}. Rename all but one.`,
  );
}

export function headingList(table: Table): string {
  if (table.headings.length === 0) return 'It has no header row.';
  return `Its columns are ${listed(table.headings.slice(0, 40).map(quoted), 'and')}.`;
}

export function parseColumns(text: string, meanings: readonly Meaning[], decimal?: DecimalMark): Table {
  return parseCsv(
    text,
    (heading) => meanings.some((meaning) => columnsMeaning([heading], meaning).length > 0),
    decimal,
  );
}

/** A column's unit, by its standard name. The job's `stated` unit overrules the table's. */
export function columnUnit(
  table: Table,
  column: Column,
  dimensions: readonly Dimension[],
  stated?: string,
): string | undefined {
  if (stated !== undefined || column.unit === '') return stated;
  const unit = unitNamed(column.unit, dimensions);
  if (unit) return unit;
  throw new InputError(
    `the unit of column ${quoted(table.headings[column.index])} is not known. Change it, or give a \`unit\`, to ${listed(unitsOf(dimensions))}.`,
  );
}

/** A column that must have a value in every row. */
export function completeColumn(table: Table, index: number): Float64Array {
  const values = columnValues(table, index);
  const gap = values.findIndex(Number.isNaN);
  if (gap < 0) return values;
  const name = table.headings[index] ? quoted(table.headings[index]) : index + 1;
  throw new InputError(
    `line ${table.rows[gap].line} has no value in column ${name}. Fill it in, or remove the line.`,
  );
}

/** The same in metres. */
export function lengthColumn(table: Table, column: Column, stated?: string): Float64Array {
  const factor = unitFactor(columnUnit(table, column, ['length'], stated), 'length');
  return completeColumn(table, column.index).map((value) => value * factor);
}
