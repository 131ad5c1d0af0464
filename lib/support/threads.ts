import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

export const MOST_THREADS = 1024;

function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** The CPUs' worth of time that Linux allows this process, as under `docker --cpus`. `root` is the file system's. */
export function cpuQuota(root = '/'): number {
  const mount = join(root, 'sys/fs/cgroup');
  const quotas = read(root, 'proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, group = ''] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      const steps = group.split('/');
      // Every group above binds too, and a container may see its own at the top.
      return steps.map((_, depth) => {
        const folder = steps.slice(0, depth + 1).join('/');
        if (controllers === '') return read(mount, folder, 'cpu.max').split(' ');
        if (!controllers?.split(',').includes('cpu')) return [];
        return ['quota', 'period'].map((name) => read(mount, 'cpu', folder, `cpu.cfs_${name}_us`));
      });
    })
    .map(([quota, period]) => Number(quota) / Number(period));
  return Math.min(...quotas.filter((quota) => quota > 0));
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
