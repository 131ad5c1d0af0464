import type { CoarseMesh } from '../basis/mesh.js';
import type { Space } from '../coarse/space.js';
import { type ContinuousSpace, nodeSpace } from '../continuous/spaces.js';
import type { Domain } from '../fine/domain.js';
import { RecentBases } from './recent-bases.js';
import { readElement, type TileEntry } from './tiles.js';

/** A multiscale space as plain data. The functions stay on disk: stepping never needs them. */
export interface StoredSpace {
  domain: Domain;
  mesh: CoarseMesh;
  tiles: TileEntry[];
  /** For each site, its tile and its place in that tile. */
  tileOf: Int32Array;
  slotOf: Int32Array;
}

export function openSpace({ domain, mesh, tiles, tileOf, slotOf }: StoredSpace): Space {
  return {
    domain,
    mesh,
    kindOf: (element) => slotOf[element] * tiles.length + tileOf[element],
    basisOf: (element) => readElement(tiles[tileOf[element]], slotOf[element]),
  };
}

/** The same for a worker, which must not use a basis after the `endTask` that follows its reading. */
export function openForTasks(stored: StoredSpace): Space & { endTask(): void } {
  const { tiles, tileOf, slotOf } = stored;
  const space = openSpace(stored);
  const lengths = tiles.flatMap(({ header }) => header.shapes.map(([size, unknowns]) => size * unknowns));
  const recent = new RecentBases(lengths.reduce((most, length) => Math.max(most, length), 1));
  return {
    ...space,
    basisOf: (element) =>
      recent.get(space.kindOf(element), (buffer) =>
        readElement(tiles[tileOf[element]], slotOf[element], buffer),
      ),
    endTask: () => recent.endTask(),
  };
}

/** How many functions each site has. */
export function siteSizes({ tiles, tileOf, slotOf }: StoredSpace): Int32Array {
  return tileOf.map((tile, site) => tiles[tile].header.shapes[slotOf[site]][0]);
}

/** For a basis whose sites are nodes. */
export function openNodeSpace(stored: StoredSpace): ContinuousSpace {
  return nodeSpace(openSpace(stored), siteSizes(stored));
}
