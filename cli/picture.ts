/** For commands that write one picture. */
import { dirname, extname, join, parse } from 'node:path';
import type { Options } from 'yargs';
import { requireWritable } from '../lib/results/folder.js';

export const PICTURE_OPTION = {
  out: {
    type: 'string',
    requiresArg: true,
    default: '.',
    describe: 'Where to put the picture: a folder, or a name ending in .png',
  },
} as const satisfies Record<string, Options>;

/** The picture's path, such as job-check.png. A folder that cannot take it is refused now, before any work. */
export async function picturePath(out: string, job: string, command: string): Promise<string> {
  const path = extname(out).toLowerCase() === '.png' ? out : join(out, `${parse(job).name}-${command}.png`);
  await requireWritable(dirname(path));
  return path;
}
