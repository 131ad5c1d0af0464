import type { ElementBasis } from '../basis/element-basis.js';
import type { TileContents } from '../basis/tiles.js';
import { PATCH_PLANES } from '../fine/domain.js';
import { STIFFNESSES } from '../medium/medium.js';
import { type Entry, readArrays, writeEntry } from './entry.js';
import { contentKey } from './location.js';

/** The arrays are each element's `stiffness` and then its `functions`, as float32. */
export interface TileHeader {
  /** For each element, its number of functions and of fine unknowns. */
  shapes: [number, number][];
}

export type TileEntry = Entry<TileHeader>;

export function tileKey({ patch, elements, loss }: TileContents, recipe: object): string {
  const { nx, nz, dx, dz } = patch.grid;
  return contentKey(
    { nx, nz, dx, dz, element: patch.element, elements, recipe, held: patch.held },
    // Away from the free sides, a tile keeps the key that the first release gave it.
    PATCH_PLANES.filter((plane) => plane !== 'surface' || patch.surface.some(Boolean))
      .map((plane) => patch[plane])
      .concat(patch.fluid ?? [], 'lossy' in recipe ? STIFFNESSES.map((name) => loss!.rock[name]) : []),
  );
}

export function writeTile(path: string, bases: readonly ElementBasis[]): TileEntry {
  const shapes = bases.map(({ size, functions }): [number, number] => [size, functions.length / size]);
  return writeEntry(
    path,
    { shapes },
    bases.flatMap(({ stiffness, functions }) => [stiffness, functions]),
  );
}

/** The functions go at the start of `buffer`, if there is one. */
export function readElement(tile: TileEntry, slot: number, buffer?: ArrayBuffer): ElementBasis {
  const { shapes } = tile.header;
  let offset = 0;
  for (let before = 0; before < slot; before++) offset += 4 * shapes[before][0] * (1 + shapes[before][1]);
  const [size, unknowns] = shapes[slot];
  const functions = new Float32Array(buffer ?? new ArrayBuffer(4 * size * unknowns), 0, size * unknowns);
  const basis = { size, stiffness: new Float32Array(size), functions };
  readArrays(tile, offset, [basis.stiffness, basis.functions]);
  return basis;
}
