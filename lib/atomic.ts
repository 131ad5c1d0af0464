import { randomBytes } from 'node:crypto';
import { open, rename, rm, writeFile } from 'node:fs/promises';

/** Matches the name that a file has until it is complete. */
export const UNFINISHED = /\.[0-9a-f]{12}\.part$/;

/** Writes a file that appears whole or not at all, even if the process is killed or the power fails. */
export async function writeAtomically(
  path: string,
  contents: string | Uint8Array | Iterable<string | Uint8Array>,
): Promise<void> {
  const temporary = `${path}.${randomBytes(6).toString('hex')}.part`;
  try {
    const file = await open(temporary, 'wx');
    try {
      await writeFile(file, contents);
      await file.datasync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
