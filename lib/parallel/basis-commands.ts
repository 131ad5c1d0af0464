import { repeats, type Tile, tileContents } from '../basis/tiles.js';
import { type Training, trainTile } from '../basis/trained.js';
import { type BlockOrder, projectBlocks } from '../coarse/blocks.js';
import type { CoarseMesh } from '../coarse/mesh.js';
import { type Recovery, recoverRow } from '../coarse/recovery.js';
import type { Domain } from '../fine/domain.js';
import { openEntry } from '../store/entry.js';
import { entryPath } from '../store/location.js';
import { type StoredSpace, openSpace } from '../store/space.js';
import { type TileEntry, type TileHeader, tileKey, writeTile } from '../store/tiles.js';
import type { WorkerState } from './worker-state.js';

/** How a domain is cut into tiles, and how their bases are made. */
export interface Tiling {
  domain: Domain;
  mesh: CoarseMesh;
  /** Elements along a tile's side, at most. */
  most: number;
  margin: { x: number; z: number };
  recipe: Training;
}

export interface KeyedTile {
  tile: Tile;
  repeated: { x: boolean; z: boolean };
  key: string;
}

export const BASIS_COMMANDS = {
  identifyTiles(_: WorkerState, { tiling, tiles }: { tiling: Tiling; tiles: Tile[] }): KeyedTile[] {
    const { domain, mesh, most, margin, recipe } = tiling;
    return tiles.map((tile) => {
      const repeated = repeats(domain, mesh, tile, margin);
      return { tile, repeated, key: tileKey(tileContents(domain, mesh, tile, repeated, most), recipe) };
    });
  },

  /** Checks the stored tile, and builds it if it is missing or damaged. */
  provideTile(
    { machine }: WorkerState,
    { tiling, tile, repeated, key, cache }: KeyedTile & { tiling: Tiling; cache: string },
  ): { entry: TileEntry; found: 'sound' | 'missing' | 'damaged' } {
    const path = entryPath(cache, 'tile', key);
    const stored = openEntry<TileHeader>(path);
    if (typeof stored === 'object') return { entry: stored, found: 'sound' };
    const contents = tileContents(tiling.domain, tiling.mesh, tile, repeated, tiling.most);
    return { entry: writeTile(path, trainTile(machine, contents, tiling.recipe)), found: stored };
  },

  useSpace(state: WorkerState, stored: StoredSpace): void {
    state.space = openSpace(stored);
  },

  projectBlocks({ machine, space }: WorkerState, order: BlockOrder): ReturnType<typeof projectBlocks> {
    return projectBlocks(machine, space!, order);
  },

  recoverRow(
    { machine, space }: WorkerState,
    { starts, row, snapshots }: { starts: Int32Array; row: number; snapshots: Recovery[] },
  ): void {
    recoverRow(machine, space!, starts, row, snapshots);
  },
};
