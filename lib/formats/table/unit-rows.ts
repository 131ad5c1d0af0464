// What stands between a table's header and its first numbers: units, rules, remarks, and rows that lack their values.
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { COMMENT, headingsOf, isComment, isRule, type Separator, splitCells } from './lines.js';
import { isBlank, type Line } from './table.js';

/** What the caller can make sense of, by which a header is told from titles, and units from remarks. */
export interface Vocabulary {
  isKnown(heading: string): boolean;
  isUnit(cell: string): boolean;
}

/** Where each word starts and ends on the screen. */
function spansOf(text: string, word: RegExp): [number, number][] {
  const shown = text
    .replace(COMMENT, (mark) => mark.replace(/\S/g, ' '))
    .split('\t')
    .reduce((left, next) => left.padEnd(8 * Math.floor(left.length / 8 + 1)) + next);
  return [...shown.matchAll(word)].map(({ index, 0: found }) => [index, index + found.length]);
}

/** The column that each word of a line stands under, if each is under just one of its own. */
function columnsAbove(header: Line, line: Line): number[] | undefined {
  const headings = spansOf(header.text, /("[^"]*"|\S+)(\s+[([]\S*)*/g);
  const above = spansOf(line.text, /"[^"]*"|\S+/g).map(([start, end]) =>
    headings.flatMap(([from, to], column) => (start < to && from < end ? [column] : [])),
  );
  const columns = above.flat();
  return above.every(({ length }) => length === 1) && new Set(columns).size === columns.length
    ? columns
    : undefined;
}

/**
 * A line's cells by column. Between spaces, a short line does not show which columns it skips. Its layout may, and
 * so may its having a word for each `used` column. If neither does, or they disagree, there is no answer.
 */
function placeCells(
  header: Line,
  line: Line,
  separator: Separator,
  used: readonly boolean[],
): string[] | undefined {
  const cells = splitCells(line.text.replace(COMMENT, ''), separator);
  if (separator !== ' ' || cells.length >= used.length) return cells;
  const wanted = [...used.keys()].filter((column) => used[column]);
  const leading = wanted.length <= cells.length && wanted.every((column, k) => column === k);
  const byCount = leading ? [...cells.keys()] : wanted.length === cells.length ? wanted : undefined;
  // Words that are all one space apart are under a heading only by chance.
  const isLaidOut = [header, line].some(({ text }) => /\s\s|\t/.test(text));
  const [first, ...others] = [isLaidOut && columnsAbove(header, line), byCount].flatMap((columns) =>
    columns ? [used.map((_, column) => cells[columns.indexOf(column)] ?? '')] : [],
  );
  return others.every((other) => wanted.every((column) => other[column] === first[column]))
    ? first
    : undefined;
}

/** The headings with their units, and the other `lines` sorted into rows of the table and notes. */
export function readSubheader(
  header: Line,
  lines: readonly Line[],
  separator: Separator,
  { isKnown, isUnit }: Vocabulary,
): { headings: string[]; rows: Line[]; notes: Line[] } {
  const names = headingsOf(header.text, separator);
  const used = names.some(isKnown) ? names.map(isKnown) : names.map(() => true);
  const bare = (cell: string): string => (isBlank(cell) ? '' : cell.replace(/^[([]|[)\]]$|^-+$/g, ''));
  const entries = lines
    .filter((line) => !isRule(line))
    .map((line) => {
      const words = splitCells(line.text.replace(COMMENT, ''), separator);
      const cells = placeCells(header, line, separator, used);
      if (!cells && words.some(isUnit) && (!isComment(line) || (words.length > 1 && words.every(isUnit)))) {
        throw new InputError(
          `line ${line.line} has ${counted(words.length, 'unit')} for ${counted(names.length, 'column')}, and does not show ` +
            'which is whose. Put a - under each column that has none.',
        );
      }
      const said = (cells ?? []).filter((cell, column) => used[column] && bare(cell) !== '');
      // A comment has to be nothing but units, and one alone is the whole table's.
      const isUnits = isComment(line)
        ? words.length > 1 && said.length > 0 && said.every(isUnit)
        : said.some(isUnit);
      return {
        line,
        cells: cells ?? [],
        isUnits,
        isEmpty: said.length === 0,
        isVoid: words.every((word) => /^-*$/.test(word)),
      };
    });
  // Words in the place of units are units that the caller does not know, and will say so of.
  const known = entries.filter(({ isUnits }) => isUnits);
  const units =
    known.length > 0
      ? known
      : entries.filter(({ line, isEmpty }) => !isComment(line) && !isEmpty).slice(0, 1);
  const last = units.at(-1)?.line.line ?? 0;
  const others = entries.filter((entry) => !units.includes(entry) && !entry.isVoid);
  const isRow = ({ line, isEmpty }: (typeof entries)[number]): boolean =>
    !isComment(line) && (isEmpty || line.line > last);
  return {
    headings: names.map((name, column) =>
      units.reduce((heading, { cells }) => {
        const unit = bare(cells[column] ?? '');
        return unit ? `${heading} (${unit})` : heading;
      }, name),
    ),
    rows: others.filter(isRow).map(({ line }) => line),
    notes: others.filter((entry) => !isRow(entry)).map(({ line }) => line),
  };
}
