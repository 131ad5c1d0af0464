import { automaticCoarseCells } from '../basis/resolution.js';
import { elementsPerTile, forEachElement, planTiles } from '../basis/tiles.js';
import type { Training } from '../basis/trained.js';
import { coarseMesh } from '../coarse/mesh.js';
import type { Domain } from '../fine/domain.js';
import type { KeyedTile, Tiling } from '../parallel/basis-commands.js';
import type { Team } from '../parallel/team.js';
import type { StoredSpace } from '../store/space.js';
import { waveletBand } from '../survey/wavelet.js';
import type { Problem } from './problem.js';
import type { Runtime } from './solver.js';

const RESIDUAL = 0.5;
const MARGIN = 0.5;

function training({ wavelet, duration, solver }: Problem): Training {
  const band = waveletBand(wavelet);
  const { count } = solver.basis;
  void duration;
  return {
    type: 'trained',
    band,
    size: count ? { count } : { residual: solver.tolerance * RESIDUAL },
  };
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

/** Makes sure that every tile is in the store and sound, building those that are not. */
export async function provideBasis(
  team: Team,
  tiling: Tiling,
  { cache, onProgress, onNotice }: Runtime,
): Promise<ProvidedBasis> {
  const { domain, mesh } = tiling;
  const keyed = await identifyTiles(team, tiling);
  const distinct = [...new Map(keyed.map((tile) => [tile.key, tile])).values()];
  onProgress?.({ stage: 'basis', done: 0, total: distinct.length });
  const provided = await team.map(
    'provideTile',
    distinct.map((tile) => ({ ...tile, tiling, cache })),
    ({ entry, found }, done) => {
      if (found === 'damaged') onNotice?.(`${entry.path} was damaged, so it has been rebuilt.`);
      onProgress?.({ stage: 'basis', done, total: distinct.length });
    },
  );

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
  const space = { domain, mesh, tiles: provided.map(({ entry }) => entry), tileOf, slotOf };
  return { space, groups, built: provided.filter(({ found }) => found !== 'sound').length };
}
