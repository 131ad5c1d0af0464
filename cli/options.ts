/** Options that several commands share. */
import { availableParallelism } from 'node:os';
import type { InferredOptionTypes, Options, PositionalOptions } from 'yargs';
import { InputError } from '../lib/errors.js';
import { METHODS } from '../lib/solver/problem.js';
import { KERNEL_CHOICES } from '../lib/solver/solver.js';

const MOST_THREADS = 1024;

export const JOB_ARGUMENT = {
  type: 'string',
  demandOption: true,
  describe: 'The job file, in YAML or JSON',
} as const satisfies PositionalOptions;

export const METHOD_OPTION = {
  method: {
    type: 'string',
    choices: METHODS,
    requiresArg: true,
    describe: "Replaces the job's solver.method",
  },
} as const satisfies Record<string, Options>;

export const SHOTS_OPTION = {
  shots: { type: 'string', requiresArg: true, describe: 'Only these shots, such as 1-8,12' },
} as const satisfies Record<string, Options>;

export const OUTPUT_OPTIONS = {
  quiet: { type: 'boolean', default: false, describe: 'Show no progress, only warnings and errors' },
  json: { type: 'boolean', default: false, describe: 'Print the result as JSON on standard output' },
} as const satisfies Record<string, Options>;

export const CACHE_OPTION = {
  cache: { type: 'string', requiresArg: true, describe: 'The folder of stored bases' },
} as const satisfies Record<string, Options>;

function threadCount(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  throw new InputError(`--threads is "${text}". Give a whole number from 1 to ${MOST_THREADS}.`);
}

/** All that `withRuntime` needs. */
export const RUNTIME_OPTIONS = {
  threads: {
    type: 'string',
    requiresArg: true,
    coerce: threadCount,
    default: String(availableParallelism()),
    defaultDescription: 'the cores available',
    describe: 'How many threads to use',
  },
  kernels: {
    type: 'string',
    choices: KERNEL_CHOICES,
    requiresArg: true,
    default: 'auto',
    describe: 'auto takes the native kernels if they are built',
  },
  ...CACHE_OPTION,
  ...OUTPUT_OPTIONS,
} as const satisfies Record<string, Options>;

export type RuntimeArguments = InferredOptionTypes<typeof RUNTIME_OPTIONS>;
