/** What Linux says of this process's limits. Elsewhere there are none. `root` is the file system's. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** The least of some limits. Whatever is not a positive number, such as "max" or −1, is no limit. */
function least(limits: readonly number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** The least of a controller's limits. `limit` finds one control group's from its files, in version 1 or 2. */
export function groupLimit(
  controller: 'cpu' | 'memory',
  limit: (file: (name: string) => string, version: 1 | 2) => number,
  root = '/',
): number {
  const limits = read(root, 'proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, group = ''] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers !== '' && !controllers?.split(',').includes(controller)) return [];
      const mount = join(root, 'sys/fs/cgroup', controllers && controller);
      // Every group above binds too, and a container may see its own at the top.
      return group
        .split('/')
        .map((_, depth, steps) =>
          limit((name) => read(mount, ...steps.slice(0, depth + 1), name), controllers ? 1 : 2),
        );
    });
  return least(limits);
}

/** In bytes, as `ulimit -v` and `ulimit -d` set them. */
export function processLimit(name: 'address space' | 'data size', root = '/'): number {
  return least([Number(new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(read(root, 'proc/self/limits'))?.[1])]);
}

/** The bytes of address space that this process has taken, touched or not. */
export function addressSpaceTaken(): number {
  return 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0);
}
