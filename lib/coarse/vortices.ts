// Only normal motion is shared across a face in a fluid, so elements could slide past each other at no cost, and the basis
// would put such vortices within the band. A wave has no circulation of ρ u. So a face also penalises the circulation round
// each of its nodes that has only fluid about it, which changes nothing else.
import { countAbove, symmetricEigen } from '../algebra/eigen.js';
import { innerProduct, type Matrix, outerGram, zeros } from '../algebra/matrix.js';
import { unknownAt } from '../fine/unknowns.js';
import type { Machine } from '../kernels/machine.js';
import type { Face, FaceSide } from './traces.js';

/** The penalty is γ times this, times κ and the mean square of the slip. It costs the step about as much as a face does. */
export const SLIP = 12;

/** Further rows of j, for which g is zero. Modes under `weakest` of the first, in the square, are left free. */
export function vortexModes(
  machine: Machine,
  { normal, pair }: Face,
  sides: readonly FaceSide[],
  weakest: number,
): Matrix | undefined {
  const { grid } = sides[0].strip;
  const cells = grid.nx * grid.nz;
  const nodes = Array.from({ length: cells - 1 }, (_, i) => i + 1).filter((node) =>
    sides.every(({ strip: { fluid } }) => fluid?.[node - 1] && fluid[node]),
  );
  if (nodes.length === 0) return undefined;
  const [across, along] = normal === 'x' ? [2, 3] : [3, 2];
  const [width, length] = normal === 'x' ? [grid.dx, grid.dz] : [grid.dz, grid.dx];
  const circulations = zeros(machine, nodes.length, pair[0].basis.size + pair[1].basis.size);
  nodes.forEach((node, row) => {
    const mean = (plane: 'rho' | 'c11'): number =>
      sides.reduce((sum, { strip }) => sum + strip[plane][node - 1] + strip[plane][node], 0) / 4;
    const scale = Math.sqrt((SLIP * mean('c11')) / cells) / (mean('rho') * length);
    sides.forEach(({ strip, phi, masses }, after) => {
      const at = (line: number, place: number, component: number): number =>
        normal === 'x'
          ? unknownAt(strip.grid, line, place, component)
          : unknownAt(strip.grid, place, line, component);
      const terms = [
        [at(0, node, along), (2 * after - 1) / width],
        [at(1 - after, node - 1, across), 1 / length],
        [at(1 - after, node, across), -1 / length],
      ];
      const to = row * circulations.stride + after * pair[0].basis.size;
      for (const [unknown, factor] of terms)
        for (let j = 0; j < phi.columns; j++)
          circulations.data[to + j] += scale * factor * masses[unknown] * phi.data[unknown * phi.stride + j];
    });
  });
  const { values, vectors } = symmetricEigen(machine, outerGram(machine, circulations), 'descending');
  return innerProduct(machine, vectors(countAbove(values, weakest)), circulations);
}
