import { availableParallelism } from 'node:os';
import { groupLimit } from './system.js';

export const MOST_THREADS = 1024;

/** The CPUs' worth of time that Linux allows this process, as under `docker --cpus`. `root` is the file system's. */
export function cpuQuota(root = '/'): number {
  const share = ([quota, period]: string[]): number => Number(quota) / Number(period);
  return groupLimit(
    'cpu',
    (file, version) =>
      share(
        version === 2 ? file('cpu.max').split(' ') : [file('cpu.cfs_quota_us'), file('cpu.cfs_period_us')],
      ),
    root,
  );
}

/**
 * The threads that this process may keep busy. Node counts every core even where Slurm or a container allows fewer.
 * A quota is rounded down, since workers step together and all wait for one that is throttled.
 */
export function defaultThreads(): number {
  const slurm = Number(process.env.SLURM_CPUS_PER_TASK);
  const least = Math.min(availableParallelism(), cpuQuota(), slurm >= 1 ? slurm : Infinity, MOST_THREADS);
  return Math.max(1, Math.floor(least));
}
