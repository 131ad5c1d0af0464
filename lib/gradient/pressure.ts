// A pressure is −(σxx + σzz) / 2, so its reading follows the stiffness of the cells that it lies in, as well as the field.
import type { Domain } from '../fine/domain.js';
import { type Functional, strainsByHost } from '../fine/points.js';
import { STIFFNESSES } from '../medium/medium.js';
import type { Receiver } from '../survey/survey.js';
import type { CellSums } from './cell-sums.js';

/** The moduli by which εxx, εzz and 2 εxz count in σxx + σzz. */
const MODULI = [
  ['c11', 'c13'],
  ['c13', 'c33'],
  ['c15', 'c35'],
] as const;

/** A strain, and how its product with the receiver's adjoint signal adds to the sums. */
export interface PressureTerm {
  strain: Functional;
  add(sums: CellSums, product: number): void;
}

/** A `viscous` pressure is that of K_Q's moduli. */
export function pressureTerms(domain: Domain, receiver: Receiver, viscous: boolean): PressureTerm[] {
  const { medium, padding } = domain;
  const { nx } = medium.grid;
  return strainsByHost(domain, receiver).flatMap(({ cell, strains }) => {
    const place = (padding.top + Math.floor(cell / nx)) * domain.nx + padding.left + (cell % nx);
    return strains.map((strain, k) => ({
      strain,
      add({ values, slots, loss }, product) {
        for (const name of MODULI[k])
          values[place * slots + (viscous ? loss : 0) + STIFFNESSES.indexOf(name)] -=
            product / 2 / (medium.share?.[cell] ?? 1);
      },
    }));
  });
}
