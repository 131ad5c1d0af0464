import { allocateOperator, type CoarseOperator, OPERATOR_ARRAYS } from '../coarse/operator.js';
import { VERSION } from '../support/version.js';
import { type Entry, readArrays, writeEntry } from './entry.js';

/** The arrays are those of `OPERATOR_ARRAYS`, in that order. */
export interface OperatorHeader {
  elements: number;
  numbers: number;
  highestFrequency: number;
  safePenalty: number;
  /** The files of the tiles that it was made from, and words for the user, so that the store can be listed. */
  tiles: string[];
  description: string;
  /** The version that made it. The first release did not say. */
  gmsfem?: string;
}

export function writeOperator(
  path: string,
  operator: CoarseOperator,
  about: Pick<OperatorHeader, 'tiles' | 'description'>,
): void {
  const { sizes, numbers, highestFrequency, safePenalty } = operator;
  const header: OperatorHeader = {
    elements: sizes.length,
    numbers: numbers.length,
    highestFrequency,
    safePenalty,
    ...about,
    gmsfem: VERSION,
  };
  writeEntry(
    path,
    header,
    OPERATOR_ARRAYS.map((name) => operator[name]),
  );
}

export function readOperator(entry: Entry<OperatorHeader>): CoarseOperator {
  const { elements, numbers, highestFrequency, safePenalty } = entry.header;
  const operator = { ...allocateOperator(elements, numbers), highestFrequency, safePenalty };
  readArrays(
    entry,
    0,
    OPERATOR_ARRAYS.map((name) => operator[name]),
  );
  return operator;
}
