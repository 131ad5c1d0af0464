import { basename } from 'node:path';
import { listStore } from '../../store/contents.js';
import { entryPath } from '../../store/location.js';
import { FIRST_RELEASE } from '../../support/version.js';
import { figure } from '../../support/wording.js';
import type { Runtime } from '../solver.js';
import type { BasisPlan } from './basis-plan.js';

/**
 * Tells the user why a basis is about to be built although the first release stored one for this grid and frequency.
 * That one was made for the sponge, and for plain free sides. `tiles` are those that are needed now.
 */
export function noticeSuperseded(
  { domain, recipe }: BasisPlan,
  tiles: readonly { key: string }[],
  { cache, onNotice }: Runtime,
): void {
  if (!onNotice || recipe.type !== 'trained') return;
  const hasLadders = Object.keys(domain.ladders).length > 0;
  if (!hasLadders && !domain.medium.surface.some(Boolean)) return;
  const change = hasLadders ? 'the ladder on the absorbing sides' : 'the corrected cells on the free sides';
  const { nx, nz, dx, dz } = domain.medium.grid;
  // In the first release's words, which its headers keep whatever later ones say.
  const description = `dg-gmsfem, ${nx} × ${nz} cells of ${figure(dx)} × ${figure(dz)} m, ${figure(recipe.band.peak, 4)} Hz`;
  const { bases } = listStore(cache);
  const old = bases.findLast((basis) => basis.gmsfem === FIRST_RELEASE && basis.description === description);
  const needed = tiles.map(({ key }) => basename(entryPath(cache, 'tile', key)));
  const isRebuilt = bases.some(
    ({ gmsfem, files }) => gmsfem !== FIRST_RELEASE && needed.every((name) => files.includes(name)),
  );
  if (!old || isRebuilt) return;
  onNotice(
    `Basis ${old.id}, which gmsfem ${FIRST_RELEASE} stored for this grid and frequency, does not fit ` +
      `${change}, so the basis is being rebuilt. \`gmsfem cache clear ${old.id}\` removes the old one.`,
  );
}
