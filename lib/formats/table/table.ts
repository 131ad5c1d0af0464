import { InputError } from '../../support/errors.js';
import { grouped, quoted } from '../../support/wording.js';
import { parseNumber } from '../text.js';

const MOST_LINES = 2_000_000;
const LONGEST_LINE = 100_000;

export type DecimalMark = '.' | ',';

export interface Line {
  /** Counted from 1, in the file. */
  line: number;
  text: string;
}

export interface Row {
  /** Counted from 1, in the file. */
  line: number;
  cells: string[];
}

/** Text in rows and columns. Only the columns that are used are made into numbers. */
export interface Table {
  /** With their units, as in "x (km)". Empty when the table has no header. */
  headings: string[];
  width: number;
  rows: Row[];
  /** Unknown when every mark in the table could also be one that groups thousands. */
  decimal?: DecimalMark;
  /** The number that stands for a missing value. */
  missing?: number;
  /** What the file says outside its header and rows, where it may yet name a unit. */
  notes: Line[];
  /** What may not have been read as it was meant. */
  doubts: string[];
}

export function splitLines(text: string): string[] {
  const lines = text.split('\n', MOST_LINES + 1);
  if (lines.length > MOST_LINES)
    throw new InputError(`it is past the limit of ${grouped(MOST_LINES)} lines.`);
  const long = lines.findIndex((line) => line.length > LONGEST_LINE);
  if (long >= 0) {
    throw new InputError(
      `line ${long + 1} is past the limit of ${grouped(LONGEST_LINE)} characters. Put each row on its own line.`,
    );
  }
  return lines;
}

/** The lines that have a digit and are not comments, counted without taking the text apart. */
export function countNumberedLines(text: string): number {
  const numbered = /^(?![ \t"]*[#%!/])[^\n\d]*\d/gm;
  let count = 0;
  while (numbered.test(text)) count++;
  return count;
}

const GROUPED = {
  '.': /^[+−-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  ',': /^[+−-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

/** A cell's number if `mark` is its decimal mark, with or without grouped thousands. */
function numberWith(cell: string, mark: DecimalMark): number | undefined {
  const other = mark === '.' ? ',' : '.';
  const digits = GROUPED[mark].test(cell) ? cell.replaceAll(other, '').replace(/['’\s]/g, '') : cell;
  return digits.includes(other) ? undefined : parseNumber(digits.replace(',', '.'));
}

export function isNumber(cell: string): boolean {
  return (numberWith(cell, '.') ?? numberWith(cell, ',')) !== undefined;
}

/** The mark that most of the unambiguous numbers have, such as 0,5 or 1,234.5 but not 1,234. */
export function evidentMark(rows: readonly Row[]): DecimalMark | undefined {
  let lead = 0;
  for (const { cells } of rows) {
    for (const cell of cells) {
      lead += Number(numberWith(cell, ',') === undefined) - Number(numberWith(cell, '.') === undefined);
    }
    if (Math.abs(lead) > 1000) break;
  }
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** Fortran prints stars for a number that does not fit, and Windows' C library 1.#INF or -1.#IND. */
export function isBlank(cell: string): boolean {
  return /^(|-?nan|na|n\/a|#n\/a|null|none|-+|\*+|-?1\.#(inf|ind|[qs]nan)0*)$/i.test(cell);
}

/** A column's numbers, with NaN where a value is missing. */
export function columnValues(table: Table, column: number): Float64Array {
  const { decimal, headings, missing } = table;
  return Float64Array.from(table.rows, ({ line, cells }) => {
    const cell = cells[column] ?? '';
    if (isBlank(cell)) return NaN;
    const refuse = (why: string): never => {
      const where = headings[column] ? quoted(headings[column]) : column + 1;
      throw new InputError(`line ${line}, column ${where}: ${quoted(cell)} ${why}`);
    };
    if (!isNumber(cell)) refuse('is not a number. Correct it, or start the line with # to leave it out.');
    const value = numberWith(cell, decimal ?? '.');
    if (value === undefined || (!decimal && value !== numberWith(cell, ','))) {
      return refuse(
        decimal
          ? `does not have the table's decimal mark, "${decimal}". Use one mark throughout.`
          : 'could have a decimal mark or grouped thousands. Give `decimal: "."` or `decimal: ","`.',
      );
    }
    if (!Number.isFinite(value)) refuse('is too large. Correct it.');
    return value === missing ? NaN : value;
  });
}
