/** Under `ulimit -v`, WebAssembly runs only with a flag that Node must be started with. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { GUARDED_ARENA, UNGUARDED } from '../lib/support/memory.js';
import { processLimit } from '../lib/support/system.js';

export function needsRelaunch(): boolean {
  if (!process.execArgv.includes(UNGUARDED))
    return processLimit('address space') < GUARDED_ARENA * (availableParallelism() + 2);
  // If this is the second process, it must not outlive a first that is killed.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
  return false;
}

/** Runs the same command in a Node that has the flag, and ends as that does. */
export async function relaunch(): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, UNGUARDED, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // glibc would reserve 64 MB more for every thread.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const name of signals) process.on(name, passOn);
  const [status, signal] = await once(child, 'exit');
  for (const name of signals) process.off(name, passOn);
  process.exitCode = status ?? 1;
  if (signal) process.kill(process.pid, signal);
}
