/** Decides whether a job may write in a folder. */
import { createHash } from 'node:crypto';
import { access, constants, mkdir, readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import type { Job } from '../job/job.js';
import { PROPERTIES } from '../medium/medium.js';
import {
  isResultFile,
  readRecord,
  RUN_FILES,
  SHOT_FILES,
  SHOT_FOLDER,
  versioned,
  writeRecord,
} from './layout.js';

/** Left by file managers and by NFS in any folder that they touch. */
const LITTER = /^(\.DS_Store|Thumbs\.db|desktop\.ini|\.directory|\._.*|\.nfs[0-9a-f]+)$/;

/** A digest of all that decides a job's results. Where the job and its files are kept is no part of it. */
export function fingerprint({ problem, shots, record }: Job): string {
  const { medium, ...physics } = problem;
  const hash = createHash('sha256').update(JSON.stringify([medium.grid, physics, record]));
  for (const property of PROPERTIES) hash.update(medium[property]);
  shots.forEach(({ source, receivers, fibres }, k) => {
    // What a shot shares with the one before is hashed once.
    hash.update(
      JSON.stringify([
        source,
        receivers === shots[k - 1]?.receivers || receivers,
        fibres === shots[k - 1]?.fibres || fibres,
      ]),
    );
  });
  return hash.digest('hex');
}

/** Makes a folder if need be, and checks that it can be written in. */
export async function requireWritable(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOSPC' || code === 'EDQUOT') throw error;
    const reason = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way' : code;
    throw new InputError(`Cannot write in the folder "${folder}" (${reason}). Choose another with --out.`);
  }
}

/** Paths within the folder, by whether a run could have made them. */
async function contents(folder: string): Promise<{ results: string[]; shots: string[]; others: string[] }> {
  const found = { results: [] as string[], shots: [] as string[], others: [] as string[] };
  const visit = async (within: string, level: 'run' | 'shot'): Promise<void> => {
    for (const entry of await readdir(join(folder, within), { withFileTypes: true })) {
      const path = join(within, entry.name);
      if (level === 'run' && entry.isDirectory() && SHOT_FOLDER.test(entry.name)) {
        found.shots.push(path);
        await visit(path, 'shot');
      } else if (entry.isFile() && isResultFile(entry.name, level)) found.results.push(path);
      else if (!LITTER.test(entry.name)) found.others.push(path);
    }
  };
  await visit('', 'run');
  return found;
}

export interface Claim {
  folder: string;
  fingerprint: string;
  /** Allows a folder that holds something else: earlier results are removed, and other files stay. */
  overwrite: boolean;
}

/** Refuses a folder that holds anything but this job's results. Changes nothing that is in it. */
export async function checkFolder({ folder, fingerprint, overwrite }: Claim): Promise<void> {
  await requireWritable(folder);
  if (overwrite) return;
  const { results, others } = await contents(folder);
  const owner = await readRecord<{ fingerprint: string }>(join(folder, RUN_FILES.owner), 'owner');
  if (owner && owner.fingerprint !== fingerprint) {
    throw new InputError(
      `${folder} holds the results of another job, or of this one before it was changed. ` +
        'Choose another folder with --out, or add --overwrite to replace them.',
    );
  }
  const foreign = owner
    ? others
    : [...others, ...results.filter((name) => !name.startsWith(RUN_FILES.owner))];
  if (foreign.length > 0) {
    const names =
      foreign.slice(0, 3).join(', ') + (foreign.length > 3 ? ` and ${foreign.length - 3} more` : '');
    throw new InputError(
      `${folder} holds files that are not this job's results: ${names}. Choose another folder with --out, ` +
        'or add --overwrite, which replaces files named as results are and leaves the rest.',
    );
  }
}

/** Marks the folder as this job's. With `overwrite`, first removes results that are not this job's. */
export async function claimFolder(claim: Claim): Promise<void> {
  const { folder, fingerprint } = claim;
  await checkFolder(claim);
  const path = join(folder, RUN_FILES.owner);
  const owner = await readRecord<{ fingerprint: string }>(path, 'owner').catch(() => undefined);
  if (owner?.fingerprint === fingerprint) return;
  if (claim.overwrite) {
    const { results, shots } = await contents(folder);
    // Records go first, so that a kill part-way leaves none that vouches for a missing file.
    const records = results.filter((name) => name === RUN_FILES.run || name.endsWith(SHOT_FILES.record));
    for (const name of [...records, ...results]) await rm(join(folder, name), { force: true });
    for (const name of shots) {
      if ((await readdir(join(folder, name))).length === 0) await rmdir(join(folder, name));
    }
  }
  await writeRecord(path, versioned('owner', { fingerprint }));
}
