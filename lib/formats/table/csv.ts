// Tables as spreadsheets, scripts and people write them: any usual separator, titles, comments and empty rows.
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { type DecimalMark, evidentMark, isNumber, type Row, splitLines, type Table } from './table.js';

/** A space stands for any run of white space. */
type Separator = string;

/** A spreadsheet's error values, such as #N/A and #DIV/0!, do not start comments. */
const COMMENT = /^\s*"?(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/|!)+/;
const SUMMARY = /^((grand|sub) ?)?(totals?|sum|summe|mean|average):?$/i;
/** How far from either end the header and the table's style are looked for. */
const SAMPLE_ROWS = 200;

function commonest<Value>(values: readonly Value[]): Value {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, next) => (next[1] >= best[1] ? next : best))[0];
}

function separatorOf(line: string, decimal?: DecimalMark): Separator {
  const bare = line.replace(/"[^"]*"/g, 'q').trim();
  const mark = [';', '|'].find((candidate) => bare.includes(candidate));
  if (mark) return mark;
  const words = bare.split(/\s+/);
  // In "10, 5" the comma separates, although "10," alone would be a number.
  const spaced =
    words.every((word) => !word.includes(',') || (isNumber(word) && !word.endsWith(','))) &&
    (words.length > 1 || decimal === ',');
  if (bare.includes(',') && !(spaced && words.filter(isNumber).length >= Math.min(2, words.length)))
    return ',';
  return bare.includes('\t') ? '\t' : ' ';
}

/** Without the empty cells at the end. */
function splitCells(line: string, separator: Separator): string[] {
  const cells = [''];
  let inQuotes = false;
  for (const character of separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line) {
    if (character === '"') inQuotes = !inQuotes;
    else if (character === separator && !inQuotes) cells.push('');
    else cells[cells.length - 1] += character;
  }
  const trimmed = cells.map((cell) => cell.trim());
  while (trimmed.at(-1) === '') trimmed.pop();
  return trimmed;
}

/** Between spaces, "x (m)" is still one heading. */
function headingsOf(line: string, separator: Separator): string[] {
  const text = line.replace(COMMENT, (start) => (start.includes('"') ? '"' : ''));
  const cells = splitCells(text, separator);
  if (separator !== ' ' || cells.every((cell) => /^[([]/.test(cell))) return cells;
  return splitCells(text.replace(/\s+/g, ' ').replace(/ (?=[([])/g, ''), separator);
}

interface Line {
  line: number;
  text: string;
}

/** The lines that say something. A quoted cell with line breaks in it stays one line. */
function contentLines(text: string): Line[] {
  const written = splitLines(text);
  const oddQuotes = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  const lines: Line[] = [];
  for (let index = 0; index < written.length; index++) {
    const line = { line: index + 1, text: written[index] };
    if (oddQuotes(line.text) && !COMMENT.test(line.text) && /(^|[,;\t])"[^"]*$/.test(line.text)) {
      const following = written.slice(index + 1, index + 20);
      const closing = following.findIndex(oddQuotes);
      if (closing >= 0 && /^[^"]*[^",;\t]"([,;\t]|$)/.test(following[closing])) {
        line.text = [line.text, ...following.slice(0, closing + 1)].join(' ');
        index += closing + 1;
      }
    }
    if (/[^\s,;|"]/.test(line.text) && !/^"?sep=.?"?\s*$/i.test(line.text)) lines.push(line);
  }
  return lines;
}

/** Whether tabs only line the columns up, so that they come in runs or mixed with spaces. */
function isAligned(lines: readonly Line[], sample: readonly Line[]): boolean {
  const cells = sample.flatMap(({ text }) => splitCells(text, '\t'));
  if (cells.some((cell) => /\s/.test(cell) && !isNumber(cell) && cell.split(/\s+/).every(isNumber)))
    return true;
  // Where every row has as many values as the first line has words, empty cells are not missing values.
  const words = splitCells(lines[0].text, ' ').length;
  return cells.includes('') && sample.every(({ text }) => splitCells(text, ' ').length === words);
}

/** The position of the line that names the most known columns, or −1. */
function findHeader(
  lines: readonly Line[],
  separator: Separator,
  width: number,
  isKnown: (heading: string) => boolean,
): number {
  let best = -1;
  let most = 1;
  for (const [index, { text }] of lines.slice(0, SAMPLE_ROWS).entries()) {
    const cells = headingsOf(text, separator);
    // The header is above the data, and prose that mentions a column is not a header.
    if (!COMMENT.test(text) && cells.length === width && cells.every(isNumber)) break;
    if (cells.some(isNumber) || (separator === ' ' && cells.length !== width)) continue;
    const known = cells.filter(isKnown).length;
    if (
      known >= most &&
      (known > 1 || cells.length >= width) &&
      (known > most || best < 0 || COMMENT.test(lines[best].text))
    ) {
      [best, most] = [index, known];
    }
  }
  return best;
}

/** A lone "1.234" among decimal commas, or between semicolons, may be a thousand and more. */
function decimalMark(rows: readonly Row[], separator: Separator): DecimalMark | undefined {
  const evident = evidentMark(rows);
  const some = (pattern: RegExp): boolean =>
    rows.some(({ cells }) => cells.some((cell) => pattern.test(cell) && isNumber(cell)));
  if (evident === ',') return some(/^[^,]*\.[^,]*$/) && !some(/\..*,/) ? undefined : ',';
  if (evident) return evident;
  if (separator === ';') return some(/\./) ? undefined : ',';
  return some(/,/) ? undefined : '.';
}

/** `isKnown` tells the headings that the caller can use, by which the header is told from titles. */
export function parseCsv(text: string, isKnown: (heading: string) => boolean, decimal?: DecimalMark): Table {
  const lines = contentLines(text);
  const isData = (line: Line): boolean => !COMMENT.test(line.text);
  const sample = lines.filter((line) => isData(line) && /\d/.test(line.text)).slice(-SAMPLE_ROWS);
  if (sample.length === 0) throw new InputError('it has no rows of numbers.');
  let separator = commonest(sample.map((line) => separatorOf(line.text, decimal)));
  if (separator === '\t' && isAligned(lines, sample)) separator = ' ';
  const usual = commonest(sample.map((line) => splitCells(line.text, separator).length));

  const header = findHeader(lines, separator, usual, isKnown);
  let headings = header < 0 ? [] : headingsOf(lines[header].text, separator);
  const body = lines.slice(header + 1).filter(isData);
  const rows = body.map(({ line, text }) => ({ line, cells: splitCells(text, separator) }));
  const first = rows.findIndex(({ cells }) => {
    const numbers = cells.filter(isNumber).length;
    return header < 0
      ? numbers > 0 && 2 * numbers >= cells.length
      : cells.some((cell) => /^[+−.-]?\d/.test(cell));
  });
  if (first < 0) throw new InputError('it has no rows of numbers.');
  const [above] = rows.splice(0, first).slice(-1);
  if (above && header < 0 && above.cells.length === usual) headings = above.cells;
  // A row of units may stand under the header.
  if (above && header >= 0) {
    const units = above.cells.map((unit) => unit.replace(/^[([]|[)\]]$|^-+$/g, ''));
    headings = headings.map((heading, k) => (units[k] ? `${heading} (${units[k]})` : heading));
  }

  const summary = rows.find(({ cells }) => cells.some((cell) => SUMMARY.test(cell)));
  if (summary)
    throw new InputError(`line ${summary.line} looks like a total, not data. Remove it, or start it with #.`);
  const width = headings.length || usual;
  // With spaces, a short row does not show which of its values is missing.
  const ragged = rows.find(
    ({ cells }) => cells.length > width || (separator === ' ' && cells.length < width),
  );
  if (ragged) {
    const commas = separator === ',' ? ' With decimal commas, separate values by semicolons.' : '';
    throw new InputError(
      `line ${ragged.line} has ${counted(ragged.cells.length, 'value')}, but the table has ${counted(width, 'column')}. ` +
        `Correct it, or start it with # to leave it out.${commas}`,
    );
  }
  return { headings, width, rows, decimal: decimal ?? decimalMark(rows, separator) };
}
