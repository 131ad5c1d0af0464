import { type Medium, PROPERTIES, type Rock } from './medium.js';

/** Isotropic beds in SI units. Bed k runs from depths[k] to depths[k + 1]; there is one more depth than beds. */
export interface WellLog {
  depths: Float64Array;
  vp: Float64Array;
  vs: Float64Array;
  rho: Float64Array;
}

/**
 * Backus's (1962) average of the beds between two depths, from bed `first` on: the rock that waves much longer
 * than the interval see. It is transversely isotropic, and is the bed itself when there is only one.
 */
function backusAverage({ depths, vp, vs, rho }: WellLog, first: number, top: number, bottom: number): Rock {
  const mean = { compliance: 0, coupling: 0, plate: 0, shearCompliance: 0, rho: 0 };
  for (let bed = first, from = top; from < bottom; bed++) {
    const to = bed === rho.length - 1 ? bottom : Math.min(bottom, depths[bed + 1]);
    const share = (to - from) / (bottom - top);
    const modulus = rho[bed] * vp[bed] ** 2;
    const shear = rho[bed] * vs[bed] ** 2;
    mean.compliance += share / modulus;
    mean.coupling += share * (1 - (2 * shear) / modulus);
    mean.plate += share * 4 * shear * (1 - shear / modulus);
    mean.shearCompliance += share / shear;
    mean.rho += share * rho[bed];
    from = to;
  }
  const c33 = 1 / mean.compliance;
  const c13 = mean.coupling * c33;
  return {
    c11: mean.plate + mean.coupling * c13,
    c13,
    c15: 0,
    c33,
    c35: 0,
    c55: 1 / mean.shearCompliance,
    rho: mean.rho,
  };
}

/** Fills each row of cells from the beds that it spans. The first and last beds go on without end. */
export function fillFromLog(medium: Medium, log: WellLog): void {
  const { nx, nz, dz, origin } = medium.grid;
  for (let iz = 0, bed = 0; iz < nz; iz++) {
    const top = origin.z + iz * dz;
    while (bed < log.rho.length - 1 && log.depths[bed + 1] <= top) bed++;
    const rock = backusAverage(log, bed, top, top + dz);
    for (const property of PROPERTIES) medium[property].fill(rock[property], iz * nx, (iz + 1) * nx);
  }
}
