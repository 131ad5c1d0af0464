// Where Qp differs from Qs, or Q from place to place, loss gives waves shapes that lossless ones lack: traction must still
// balance on free sides and between rocks, with moduli that are out of phase. A basis without them has its strain there out
// by the difference in 1 / Q. So such tiles are trained with their loss.
import { forEachLoss, greatestLossIn } from '../../fine/attenuation.js';
import type { Domain, Patch, Rect } from '../../fine/domain.js';
import type { PatchLoss } from '../../fine/grid-loss.js';
import { fitRelaxation, unrelaxed } from '../../fine/relaxation.js';
import { scaleModuli } from '../../medium/loss-moduli.js';
import type { Band } from '../../survey/band.js';

export interface TileLoss {
  /** With the moduli of K_Q. */
  rock: Patch;
  /** The greatest 1 / Q of any strain, and the range of the cells' 1 / Qp and 1 / Qs. */
  greatest: number;
  spread: number;
}

/** Of the `patch` that `extract` gives for a rectangle and its steps. */
export function tileLoss(
  domain: Domain,
  patch: Patch,
  rect: Rect,
  stepX: number,
  stepZ: number,
): TileLoss | undefined {
  if (!domain.medium.attenuation) return undefined;
  const distinct = { ...rect, nx: stepX ? rect.nx : 1, nz: stepZ ? rect.nz : 1 };
  const rock = structuredClone(patch);
  let [least, most] = [Infinity, 0];
  forEachLoss(
    domain,
    rect,
    (cell, p, s) => {
      scaleModuli(rock, cell, p, s);
      if (patch.rho[cell] === 0) return;
      const shear = patch.c55[cell] > 0 ? s : p;
      [least, most] = [Math.min(least, p, shear), Math.max(most, p, shear)];
    },
    stepX,
    stepZ,
  );
  return { rock, greatest: greatestLossIn(domain, distinct), spread: most - least };
}

/** Only the shapes matter, so the plainest F will do. It depends on the band alone, and so a tile's key need not hold it. */
export function trainingLoss({ rock, greatest }: TileLoss, band: Band): PatchLoss & { stiffening: number } {
  const relaxation = fitRelaxation({
    band,
    tolerance: 1,
    duration: 1 / band.peak,
    typical: 0.01,
    greatest: 0.01,
  });
  return {
    rock: { ...rock, element: 'tuned' },
    relaxation,
    stiffening: 1 + unrelaxed(relaxation) * greatest,
  };
}
