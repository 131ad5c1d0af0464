import { allocateOperator, type CoarseOperator, operatorArrays } from '../coarse/operator.js';
import { VERSION } from '../support/version.js';
import { type Entry, readArrays, writeEntry } from './entry.js';

/** The arrays are those of `operatorArrays`. */
export interface OperatorHeader {
  elements: number;
  numbers: number;
  highestFrequency: number;
  safePenalty: number;
  /** Only if it has blocks of K_Q. */
  isLossy?: true;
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
    isLossy: operator.losses && true,
    ...about,
    gmsfem: VERSION,
  };
  writeEntry(path, header, operatorArrays(operator));
}

export function readOperator(entry: Entry<OperatorHeader>): CoarseOperator {
  const { elements, numbers, highestFrequency, safePenalty, isLossy } = entry.header;
  const operator = { ...allocateOperator(elements, numbers, isLossy), highestFrequency, safePenalty };
  readArrays(entry, 0, operatorArrays(operator));
  return operator;
}
