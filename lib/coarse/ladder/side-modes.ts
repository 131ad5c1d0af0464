import { symmetricEigen } from '../../algebra/eigen.js';
import { gram, zeros } from '../../algebra/matrix.js';
import type { Patch } from '../../fine/domain.js';
import type { Machine } from '../../kernels/machine.js';
import type { Band } from '../../survey/band.js';
import { sideWaves, spacingAlong } from './side-waves.js';

/** A strip of cells along a side: a column's own `count` from `first`, and a margin wherever the rock goes on. */
export interface Stretch {
  strip: Patch;
  upright: boolean;
  first: number;
  count: number;
}

/**
 * For ux and for uz, the few shapes along a column that its waves need, as values on its nodes. The first is constant,
 * so that the ladder can move rigidly. The rest are the leading vectors of the waves' strain, which leave out
 * `residual` of their norm.
 */
export function sideModes(
  machine: Machine,
  { strip, upright, first, count }: Stretch,
  band: Band,
  residual: number,
): Float64Array[][] {
  const h = spacingAlong(strip, upright);
  const waves = sideWaves(strip, upright, [first > 0, first + count < strip.rho.length], band);
  let total = 0;
  const parts = (upright ? [strip.c55, strip.c33] : [strip.c11, strip.c55]).map((moduli, component) => {
    const roots = Array.from({ length: count }, (_, i) => Math.sqrt(moduli[first + i] / h));
    const strains = zeros(machine, waves.length, count);
    waves.forEach((wave, row) =>
      roots.forEach((root, i) => {
        const at = 2 * (first + i) + component;
        const strain = (strains.data[row * strains.stride + i] = root * (wave[at + 2] - wave[at]));
        // The norm is that of the elements' own training, K + ω0² M / 4.
        total += strain ** 2 + strip.rho[first + i] * h * (Math.PI * band.peak * wave[at]) ** 2;
      }),
    );
    return { roots, ...symmetricEigen(machine, gram(machine, strains, strains), 'descending') };
  });
  return parts.map(({ roots, values, vectors }) => {
    let [kept, allowed] = [count, (residual ** 2 * total) / 2];
    while (kept > 2 && (allowed -= Math.max(0, values[kept - 1])) >= 0) kept--;
    const { data, stride } = vectors(kept);
    const integral = (mode: number): Float64Array => {
      const shape = new Float64Array(count + 1);
      roots.forEach((root, i) => (shape[i + 1] = shape[i] + data[i * stride + mode] / root));
      return shape;
    };
    return [
      new Float64Array(count + 1).fill(1),
      ...Array.from({ length: kept }, (_, mode) => integral(mode)),
    ];
  });
}
