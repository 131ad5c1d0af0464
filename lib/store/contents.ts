import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, UNFINISHED } from '../support/atomic.js';
import { InputError } from '../support/errors.js';
import { FIRST_RELEASE } from '../support/version.js';
import { openEntry } from './entry.js';
import type { OperatorHeader } from './operators.js';
import type { VerdictHeader } from './verdicts.js';

/** An operator with the tiles that it was made from, and the verdicts on it. Bases of similar models share tiles. */
export interface StoredBasis {
  id: string;
  description: string;
  /** The version that made it. */
  gmsfem: string;
  bytes: number;
  made: Date;
  files: string[];
}

export interface StoreContents {
  bases: StoredBasis[];
  /** Every file that is the store's own, and its size. Tiles of an unfinished or a CG basis belong to no operator. */
  files: Map<string, number>;
}

const ID_LENGTH = 8;

function namesIn(cache: string): string[] {
  try {
    return readdirSync(cache).filter((name) =>
      /^[0-9a-f]{32}\.(tile|operator|verdict)$/.test(name.replace(UNFINISHED, '')),
    );
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw errorCode(error) === 'ENOTDIR' ? new InputError(`${cache} is not a folder.`) : error;
  }
}

export function listStore(cache: string): StoreContents {
  const stats = new Map(
    namesIn(cache).map((name) => [name, statSync(join(cache, name), { throwIfNoEntry: false })]),
  );
  const files = new Map(Array.from(stats, ([name, stat]) => [name, stat?.size ?? 0]));
  const verdicts = [...files.keys()].flatMap((name) => {
    const entry = name.endsWith('.verdict') && openEntry<VerdictHeader>(join(cache, name), false);
    return typeof entry === 'object' ? [{ name, operator: entry.header?.operator }] : [];
  });
  const bases = [...stats].flatMap(([name, stat]): StoredBasis[] => {
    const entry = name.endsWith('.operator') && openEntry<OperatorHeader>(join(cache, name), false);
    if (!stat || typeof entry !== 'object' || !Array.isArray(entry.header?.tiles)) return [];
    const checks = verdicts.filter(({ operator }) => operator === name).map((verdict) => verdict.name);
    const own = [name, ...entry.header.tiles, ...checks].filter((file) => files.has(file));
    const bytes = own.reduce((sum, file) => sum + files.get(file)!, 0);
    return [
      {
        id: name.slice(0, ID_LENGTH),
        description: entry.header.description,
        gmsfem: entry.header.gmsfem ?? FIRST_RELEASE,
        bytes,
        made: stat.mtime,
        files: own,
      },
    ];
  });
  return { bases: bases.sort((a, b) => a.made.getTime() - b.made.getTime()), files };
}

/** Removes a basis, but for the tiles that others use; or, given none, all of the store's files. Returns the bytes freed. */
export function clearStore(cache: string, id?: string): number {
  const { bases, files } = listStore(cache);
  const chosen = bases.find((basis) => basis.id === id);
  if (id !== undefined && !chosen)
    throw new InputError(`${cache} holds no basis ${id}. \`gmsfem cache\` lists them.`);
  const only = new Set(chosen?.files);
  for (const basis of bases) if (basis !== chosen) basis.files.forEach((name) => only.delete(name));
  const doomed = [...files].filter(([name]) => !chosen || only.has(name));
  for (const [name] of doomed) rmSync(join(cache, name), { force: true });
  return doomed.reduce((sum, [, bytes]) => sum + bytes, 0);
}
