import { InputError } from '../lib/support/errors.js';
import { memoryFailure } from '../lib/support/memory.js';

/** Faults of the program itself, which are no use to report without their stack. */
const BUGS = [TypeError, RangeError, ReferenceError];

export function describeFailure(failure: unknown): string {
  const thrown = memoryFailure(failure);
  if (!(thrown instanceof Error)) return String(thrown);
  return BUGS.some((kind) => thrown instanceof kind) ? String(thrown.stack) : thrown.message;
}

export function exitStatus(thrown: unknown): 1 | 2 {
  return thrown instanceof InputError ? 2 : 1;
}
