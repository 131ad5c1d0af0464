// The Log ASCII Standard, versions 1.2, 2.0 and the log section of 3.0.
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { parseNumber } from '../text.js';
import { type DecimalMark, evidentMark, type Line, type Row, splitLines, type Table } from './table.js';

/** MNEMONIC.UNIT VALUE : DESCRIPTION. The unit touches the dot. The values that matter here are one word. */
function parseItem(line: string): { name: string; unit: string; value: string } {
  const [, name, unit, value] = /^([^.:]*)\.?([^\s:]*)\s*([^\s:]*)/.exec(line) ?? [];
  return { name: name.trim(), unit, value };
}

function sectionOf(title: string): 'curves' | 'data' | 'items' | 'other' {
  if (/^~(log_definition|c[a-z]*(?!\w))/i.test(title)) return /^~core/i.test(title) ? 'other' : 'curves';
  if (/^~(log_data|a[a-z]*(?!\w))/i.test(title)) return 'data';
  if (/^~(curve|ascii)_/i.test(title)) return /^~c/i.test(title) ? 'curves' : 'data';
  return /^~[vw]/i.test(title) ? 'items' : 'other';
}

/** Numbers that fill their fixed width touch, as in -999.25-999.25 or 180.0********. */
const TOUCHING = /(?=-\d+\.)(?<=\.\d+)|(?<=\d)(?=\*)|(?<=\*)(?=[-\d])/;

/** The values of a line. In LAS 3, text that holds the delimiter stands in quotes. */
function splitValues(text: string, delimiter: string | undefined, width: number): string[] {
  const mark = delimiter === 'COMMA' ? ',' : delimiter === 'TAB' ? '\t' : undefined;
  if (mark) {
    const cell = new RegExp(`(?<=^|${mark})(?: *"[^"]*" *(?=${mark}|$)|[^${mark}]*)`, 'g');
    const cells = text.match(cell) ?? [];
    // Tabs may also just line the columns up.
    if (mark === ',' || cells.length === width) return cells.map((value) => value.trim());
  }
  const words = text.match(/"[^"]*"|\S+/g) ?? [];
  return words.length < width
    ? words.flatMap((word) => (word.startsWith('"') ? word : word.split(TOUCHING)))
    : words;
}

/** Joins the lines of each depth step. */
function unwrap(lines: readonly Row[], width: number): Row[] {
  const rows: Row[] = [];
  for (const { line, cells } of lines) {
    const open = rows.at(-1);
    if (open && open.cells.length < width) open.cells.push(...cells);
    else rows.push({ line, cells });
  }
  return rows;
}

export function isLas(text: string): boolean {
  return /^[ \t]{0,80}~[vwc]/im.test(text);
}

export function parseLas(text: string, decimal?: DecimalMark): Table {
  const items = new Map<string, string>();
  const headings: string[] = [];
  const lines: Row[] = [];
  const notes: Line[] = [];
  let section: ReturnType<typeof sectionOf> = 'other';
  for (const [index, written] of splitLines(text).entries()) {
    const line = written.trim();
    if (line === '' || line.startsWith('#')) continue;
    if (line.startsWith('~')) {
      section = sectionOf(line);
      if (section === 'curves' && lines.length > 0) {
        throw new InputError(`line ${index + 1} starts a second log. Put each in a file of its own.`);
      }
    } else if (section === 'data') {
      const cells = splitValues(written, items.get('DLM')?.toUpperCase(), headings.length);
      lines.push({ line: index + 1, cells });
    } else if (section !== 'other') {
      const { name, unit, value } = parseItem(line);
      if (section === 'curves') headings.push(unit ? `${name} (${unit})` : name);
      else items.set(name.toUpperCase(), value || unit);
      // The range of the log has the unit of its depths.
      if (section === 'items' && unit && /^(strt|stop|step)$/i.test(name))
        notes.push({ line: index + 1, text: `unit: ${unit}` });
    }
  }
  const width = headings.length;
  if (width === 0 || lines.length === 0) {
    throw new InputError(
      `it has no ${width ? '~ASCII' : '~Curve'} section with anything in it. It is truncated, or is not LAS.`,
    );
  }
  const rows = items.get('WRAP')?.toUpperCase() === 'YES' ? unwrap(lines, width) : lines;
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged) {
    throw new InputError(
      `line ${ragged.line} has ${counted(ragged.cells.length, 'value')} for ${counted(width, 'curve')}. ` +
        'The file is truncated, or its ~Curve section or WRAP is wrong.',
    );
  }
  const missing = parseNumber(items.get('NULL')?.replace(',', '.') ?? '');
  // LAS never groups thousands.
  const commas = rows[0].cells.some((cell) => /\d,\d/.test(cell));
  return {
    headings,
    width,
    rows,
    missing,
    notes,
    doubts: [],
    decimal: decimal ?? evidentMark(rows) ?? (commas ? ',' : '.'),
  };
}
