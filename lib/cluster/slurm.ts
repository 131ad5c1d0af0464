/** Slurm's commands. Only sbatch and squeue are used, since accounting may be off. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { errorCode } from '../support/atomic.js';
import { InputError } from '../support/errors.js';

/** What sbatch says when the request is at fault, rather than the cluster. */
const BAD_REQUEST = /invalid|unrecognized option|not available|can ?not be satisfied|violates|exceeds/i;

async function call(command: string, args: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 1e8 })).stdout;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') {
      throw new Error(
        `Slurm's ${command} is not on the PATH. Submit from one of the cluster's login nodes, or use gmsfem run. ` +
          '--dry-run prints the scripts.',
      );
    }
    const said = (error as { stderr?: string }).stderr?.trim() || (error as Error).message;
    throw new (BAD_REQUEST.test(said) ? InputError : Error)(`${command} failed:\n${said}`);
  }
}

/** Gives the new job's id. */
export async function sbatch(options: readonly string[], script: string): Promise<string> {
  const printed = await call('sbatch', ['--parsable', ...options, script]);
  // Some sites print notices first, and a federation adds ";cluster".
  const id = /^(\d+)(;.*)?$/m.exec(printed)?.[1];
  if (!id) throw new Error(`sbatch gave no job id. It printed: ${printed.trim() || 'nothing'}`);
  return id;
}

/** Fails if Slurm would refuse a job with these options. Submits nothing. */
export async function trySbatch(options: readonly string[]): Promise<void> {
  await call('sbatch', ['--test-only', ...options, '--wrap=true']);
}

/** Those of some jobs that are waiting or running, each with its array's indices that are. */
export async function queued(ids: readonly string[]): Promise<Map<string, number[]>> {
  const found = new Map<string, number[]>();
  if (ids.length === 0) return found;
  const args = ['--noheader', '--array', '--format=%F|%K|%T|%r', `--jobs=${ids.join()}`];
  const printed = await call('squeue', args).catch((error: Error) =>
    // Slurm forgets a job some minutes after it ends.
    /Invalid job id/.test(error.message) ? '' : Promise.reject(error),
  );
  for (const line of printed.split('\n')) {
    const [id, index, state, reason] = line.trim().split('|');
    if (!ids.includes(id) || state === 'COMPLETING' || reason === 'DependencyNeverSatisfied') continue;
    found.set(id, [...(found.get(id) ?? []), Number(index)]);
  }
  return found;
}
