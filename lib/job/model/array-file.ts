import { InputError } from '../../errors.js';
import { openNpy } from '../../formats/npy.js';
import type { StoredArray } from '../../formats/stored-array.js';
import type { Axis } from '../../medium/region.js';
import type { JobFiles } from '../files.js';
import type { FileEntry } from '../schema/rock.js';

/** One property's file, with its axes named. Nothing but its header has been read. */
export interface ArrayFile {
  entry: FileEntry;
  array: StoredArray;
  /** The axis that the array's lines run along. */
  fastest: Axis;
  /** Cells along each axis. */
  shape: Record<Axis, number>;
}

export function openArrayFile(entry: FileEntry, files: JobFiles): ArrayFile {
  const array = openNpy(files.open(entry.file));
  if (array.shape.length !== 2) throw new InputError('it must have two axes, [z, x].');
  const [z, x] = array.shape;
  const fastest = array.fortranOrder ? 'z' : 'x';
  return { entry, array, fastest, shape: { x, z } };
}
