// Tables as spreadsheets, scripts and people write them: any usual separator, titles, comments and empty rows.
import { InputError } from '../../support/errors.js';
import { counted, quoted } from '../../support/wording.js';
import { COMMENT, contentLines, headingsOf, isComment, isRule, type Separator, splitCells } from './lines.js';
import {
  type DecimalMark,
  evidentMark,
  isBlank,
  isNumber,
  type Line,
  type Row,
  type Table,
} from './table.js';
import { readSubheader, type Vocabulary } from './unit-rows.js';

const SUMMARY = /^((grand|sub) ?)?(totals?|sum|summe|mean|average):?$/i;
/** How far from either end the header and the table's style are looked for. */
const SAMPLE_ROWS = 200;
const NO_ROWS = 'it has no rows of numbers. Lines that start with #, %, ! or // are comments.';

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

/** Whether tabs only line the columns up, so that they come in runs or mixed with spaces. */
function isAligned(lines: readonly Line[], sample: readonly Line[]): boolean {
  const cells = sample.flatMap(({ text }) => splitCells(text, '\t'));
  if (cells.some((cell) => /\s/.test(cell) && !isNumber(cell) && cell.split(/\s+/).every(isNumber)))
    return true;
  // Where every row has as many values as the first line has words, empty cells are not missing values.
  const words = splitCells((lines.find((line) => !isRule(line)) ?? lines[0]).text, ' ').length;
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

/** Without the bars around each line, as Markdown has them, or the rules of such a frame. */
function unframed(lines: readonly Line[]): Line[] {
  return lines
    .filter((line) => !isRule(line))
    .map(({ line, text }) => ({ line, text: text.replace(/^([\s#%!/]*)\|/, '$1') }));
}

/** The position of a header with no known name: the last full line of words above the data and any units. */
function foreignHeader(
  above: readonly Line[],
  separator: Separator,
  width: number,
  { isUnit }: Vocabulary,
): number {
  const [last, before] = above.filter((line) => !isComment(line) && !isRule(line)).reverse();
  const isFull = (line?: Line): boolean => !!line && headingsOf(line.text, separator).length === width;
  if (isFull(before) && headingsOf(last.text, separator).some(isUnit)) return above.indexOf(before);
  return isFull(last) ? above.indexOf(last) : -1;
}

/** Where the first column holds names, a row that is named #1 looks like a comment. */
function hiddenRowDoubts(comments: readonly Line[], separator: Separator, width: number): string[] {
  const hidden = comments.filter(({ text }) => {
    const cells = splitCells(text, separator);
    return /^\S/.test(text.replace(COMMENT, '')) && cells.length === width && cells.slice(1).some(isNumber);
  });
  if (hidden.length === 0) return [];
  const [{ line, text }] = hidden;
  return [
    `what looks like ${counted(hidden.length, 'row')} is left out as a comment, from ` +
      `${quoted(splitCells(text, separator)[0])} at line ${line}. Rename a row to keep it, or put a space after the mark.`,
  ];
}

export function parseCsv(text: string, vocabulary: Vocabulary, decimal?: DecimalMark): Table {
  const { isKnown } = vocabulary;
  let lines = contentLines(text);
  const numbered = (): Line[] =>
    lines.filter((line) => !isComment(line) && /\d/.test(line.text)).slice(-SAMPLE_ROWS);
  if (
    numbered()
      .slice(-2)
      .every((line) => /^\s*\|.*\|\s*$/.test(line.text))
  )
    lines = unframed(lines);
  const sample = numbered();
  if (sample.length === 0) throw new InputError(NO_ROWS);
  let separator = commonest(sample.map((line) => separatorOf(line.text, decimal)));
  if (separator === '\t' && isAligned(lines, sample)) separator = ' ';
  const usual = commonest(sample.map((line) => splitCells(line.text, separator).length));

  const named = findHeader(lines, separator, usual, isKnown);
  const first = lines.findIndex((line, index) => {
    if (index <= named || isComment(line) || isRule(line)) return false;
    const cells = splitCells(line.text, separator);
    if (named >= 0) return cells.some((cell) => /^[+−.-]?\d/.test(cell));
    const numbers = cells.filter(isNumber).length;
    return (
      (numbers > 0 && 2 * numbers >= cells.length) ||
      (cells.length === usual && cells.every((cell) => isBlank(cell) && /\w/.test(cell)))
    );
  });
  if (first < 0) throw new InputError(NO_ROWS);
  const header = named < 0 ? foreignHeader(lines.slice(0, first), separator, usual, vocabulary) : named;
  const below =
    header < 0
      ? { headings: [], rows: [], notes: [] }
      : readSubheader(lines[header], lines.slice(header + 1, first), separator, vocabulary);
  const { headings } = below;
  // Dashes among the rows may be missing values, so only those that close the table are a rule.
  const body = lines.slice(first, lines.findLastIndex((line) => !isRule(line)) + 1);
  const rows = [...below.rows, ...body.filter((line) => !isComment(line))].map(({ line, text }) => ({
    line,
    cells: splitCells(text, separator),
  }));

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
  const hidden = header < 0 || isKnown(headings[0]) ? [] : lines.slice(header + 1).filter(isComment);
  return {
    headings,
    width,
    rows,
    decimal: decimal ?? decimalMark(rows, separator),
    notes: [...lines.slice(0, header < 0 ? first : header), ...below.notes, ...body.filter(isComment)],
    doubts: hiddenRowDoubts(hidden, separator, usual),
  };
}
