import { symmetricEigen } from '../../algebra/eigen.js';
import { gram, zeros } from '../../algebra/matrix.js';
import type { Patch } from '../../fine/domain.js';
import type { Machine } from '../../kernels/machine.js';
import { matterOf } from '../../medium/medium.js';
import type { Band } from '../../survey/band.js';
import { cellSlot, heldEnds, lineLength } from './line.js';
import { sideWaves, spacingAlong } from './side-waves.js';

/** A strip of cells along a side: a column's own `count` from `first`, and a margin wherever the rock goes on. */
export interface Stretch {
  strip: Patch;
  upright: boolean;
  first: number;
  count: number;
}

/** The slots of a line that one axis has, in order, each with the stiffness and the density of its link to the one before. */
interface Link {
  /** In the column's own line, and in that of its stretch. */
  slot: number;
  wide: number;
  stiffness: number;
  density: number;
}

/** Where nothing ties two slots together, their difference counts as a displacement of the whole column would. */
function chainOf({ strip, upright, first, count }: Stretch, own: Patch, axis: number, omega: number): Link[] {
  const h = spacingAlong(strip, upright);
  const moduli = (upright ? [own.c55, own.c33] : [own.c11, own.c55])[axis];
  const chain: Link[] = [];
  for (let cell = 0; cell < count; cell++) {
    const [matter, density] = [matterOf(own, cell), own.rho[cell]];
    if (matter === 'empty') continue;
    const loose = density * h * count * omega ** 2;
    if (matter === 'fluid' && axis !== Number(upright)) {
      const stiffness = own.fluid![cell - 1] ? own.c11[cell] / h : loose;
      chain.push({ slot: cellSlot(own, cell), wide: cellSlot(strip, first + cell), stiffness, density });
      continue;
    }
    const slot = 2 * cell + axis;
    if (chain.at(-1)?.slot !== slot) chain.push({ slot, wide: slot + 2 * first, stiffness: loose, density });
    chain.push({ slot: slot + 2, wide: slot + 2 + 2 * first, stiffness: moduli[cell] / h, density });
  }
  return chain;
}

/**
 * For ux and for uz, the few shapes along a column that its waves need, as values on the line of its `own` cells. The first
 * is constant, so that the ladder can move rigidly, unless an end is held. The rest are the leading vectors of the waves' strain, which leave out
 * `residual` of their norm.
 */
export function sideModes(
  machine: Machine,
  stretch: Stretch,
  own: Patch,
  band: Band,
  residual: number,
): Float64Array[][] {
  const { strip, upright, first, count } = stretch;
  const h = spacingAlong(strip, upright);
  const waves = sideWaves(strip, upright, [first > 0, first + count < strip.rho.length], band);
  // The norm is that of the elements' own training, K + ω0² M / 4.
  const omega = Math.PI * band.peak;
  let total = 0;
  const parts = [0, 1].map((axis) => {
    const chain = chainOf(stretch, own, axis, omega);
    // A lone slot has no strain, and its row of zeros gives no shape.
    const strains = zeros(machine, waves.length, Math.max(1, chain.length - 1));
    waves.forEach((wave, row) =>
      chain.slice(1).forEach(({ wide, stiffness, density }, i) => {
        const before = wave[chain[i].wide];
        const strain = (strains.data[row * strains.stride + i] =
          Math.sqrt(stiffness) * (wave[wide] - before));
        total += strain ** 2 + density * h * (omega * before) ** 2;
      }),
    );
    return { chain, ...symmetricEigen(machine, gram(machine, strains, strains), 'descending') };
  });
  return parts.map(({ chain, values, vectors }, axis) => {
    const ends = [chain[0].slot, chain.at(-1)!.slot];
    const held = heldEnds(own, upright, axis).map(
      (isHeld, end) => isHeld && ends[end] === 2 * end * count + axis,
    );
    // Between two held ends, the strains add up to nothing.
    let [kept, allowed] = [chain.length - (held[0] && held[1] ? 2 : 1), (residual ** 2 * total) / 2];
    while (kept > 2 && (allowed -= Math.max(0, values[kept - 1])) >= 0) kept--;
    const { data, stride } = vectors(kept);
    const integral = (start: number, mode?: number): Float64Array => {
      const shape = new Float64Array(lineLength(own));
      chain.forEach(({ slot, stiffness }, i) => {
        if (i > 0 && mode !== undefined) start += data[(i - 1) * stride + mode] / Math.sqrt(stiffness);
        shape[slot] = start;
      });
      const last = held[1] ? shape[ends[1]] : 0;
      chain.forEach(({ slot }, i) => (shape[slot] -= held[0] ? (last * i) / (chain.length - 1) : last));
      return shape;
    };
    const strained = Array.from({ length: kept }, (_, mode) => integral(0, mode));
    return held[0] || held[1] ? strained : [integral(1), ...strained];
  });
}
