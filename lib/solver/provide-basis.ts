import { automaticCoarseCells } from '../basis/resolution.js';
import { elementsPerTile, forEachElement, planTiles } from '../basis/tiles.js';
import type { Training } from '../basis/trained.js';
import { coarseMesh } from '../coarse/mesh.js';
import type { Domain } from '../fine/domain.js';
import type { KeyedTile, Tiling } from '../parallel/basis-commands.js';
import type { Team } from '../parallel/team.js';
import type { StoredSpace } from '../store/space.js';
import type { TileEntry } from '../store/tiles.js';
import { waveletBand } from '../survey/wavelet.js';
import type { Problem } from './problem.js';
import type { Runtime } from './solver.js';

/** The share of the snapshots' norm that a basis may leave out, for a unit of tolerance. */
const RESIDUAL = 0.5;
/** Records up to this many periods long share a basis. Phase errors grow with time, so longer ones get a richer one. */
const PERIODS = 32;
/** A tile's margin, in element sizes. */
const MARGIN = 0.35;

function training({ wavelet, duration, solver }: Problem): Training {
  const band = waveletBand(wavelet);
  const { count } = solver.basis;
  const doublings = Math.max(0, Math.ceil(Math.log2((duration * band.peak) / PERIODS)));
  // The phase error goes as the square of the residual.
  const residual = solver.tolerance * RESIDUAL * Math.SQRT1_2 ** Math.min(doublings, 4);
  return { type: 'trained', band, size: count ? { count } : { residual } };
}

export function planTiling(problem: Problem, domain: Domain): Tiling & { cells: { x: number; z: number } } {
  const recipe = training(problem);
  const { coarseCells } = problem.solver;
  const cells = coarseCells === 'auto' ? automaticCoarseCells(domain.medium, recipe.band.peak) : coarseCells;
  const margin = {
    x: Math.ceil(cells.x * MARGIN),
    z: Math.ceil(cells.z * MARGIN),
  };
  return { domain, mesh: coarseMesh(domain, cells), cells, most: elementsPerTile(cells), margin, recipe };
}

export interface ProvidedBasis {
  space: StoredSpace;
  /** Nearby elements, whose bases are read together. */
  groups: number[][];
  built: number;
}

async function identifyTiles(team: Team, tiling: Tiling): Promise<KeyedTile[]> {
  const tiles = planTiles(tiling.domain, tiling.mesh, tiling.most, tiling.margin);
  const share = Math.ceil(tiles.length / (4 * team.size));
  const orders = Array.from({ length: Math.ceil(tiles.length / share) }, (_, i) => ({
    tiling,
    tiles: tiles.slice(i * share, (i + 1) * share),
  }));
  return (await team.map('identifyTiles', orders)).flat();
}

/** One of `count` equal shares of a basis's tiles, from 0. */
export interface BasisPart {
  index: number;
  count: number;
}

/** Makes sure that a part's distinct tiles are in the store and sound, building those that are not. */
export async function provideTiles(
  team: Team,
  tiling: Tiling,
  { cache, onProgress, onNotice }: Runtime,
  part: BasisPart = { index: 0, count: 1 },
): Promise<{ keyed: KeyedTile[]; distinct: KeyedTile[]; entries: TileEntry[]; built: number }> {
  const keyed = await identifyTiles(team, tiling);
  const distinct = [...new Map(keyed.map((tile) => [tile.key, tile])).values()].filter(
    (_, i) => i % part.count === part.index,
  );
  onProgress?.({ stage: 'basis', done: 0, total: distinct.length });
  const provided = await team.map(
    'provideTile',
    distinct.map((tile) => ({ ...tile, tiling, cache })),
    ({ entry, found }, done) => {
      if (found === 'damaged') onNotice?.(`${entry.path} was damaged, so it has been rebuilt.`);
      onProgress?.({ stage: 'basis', done, total: distinct.length });
    },
  );
  return {
    keyed,
    distinct,
    entries: provided.map(({ entry }) => entry),
    built: provided.filter(({ found }) => found !== 'sound').length,
  };
}

export async function provideBasis(team: Team, tiling: Tiling, runtime: Runtime): Promise<ProvidedBasis> {
  const { domain, mesh } = tiling;
  const { keyed, distinct, entries, built } = await provideTiles(team, tiling, runtime);
  const places = new Map(distinct.map(({ key }, index) => [key, index]));
  const [tileOf, slotOf] = [0, 1].map(() => new Int32Array(mesh.nx * mesh.nz));
  const groups = keyed.map(({ tile, repeated, key }) => {
    const group: number[] = [];
    forEachElement(mesh, tile, repeated, (element, slot) => {
      [tileOf[element], slotOf[element]] = [places.get(key)!, slot];
      group.push(element);
    });
    return group;
  });
  return { space: { domain, mesh, tiles: entries, tileOf, slotOf }, groups, built };
}
