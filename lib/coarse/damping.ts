import { fromRows, gram, toRows } from '../algebra/matrix.js';
import { forEachDashpot, spongeAlong } from '../fine/absorbing.js';
import type { Domain, Rect } from '../fine/domain.js';
import { applyForm } from '../fine/element.js';
import type { Machine } from '../kernels/machine.js';
import type { ElementData } from './traces.js';

/** Whether a rectangle reaches into an absorbing layer at either end of an axis. */
export function isDamped(domain: Domain, { x0, z0, nx, nz }: Rect, axis: 'x' | 'z'): boolean {
  return (axis === 'x' ? [x0, x0 + nx] : [z0, z0 + nz]).some((edge) => spongeAlong(domain, axis, edge) > 0);
}

/** D = Φᵀ (2 σ M + the dashpots) Φ for the element at `rect`, in 1/s. */
export function dampingBlock(
  machine: Machine,
  domain: Domain,
  rect: Rect,
  { rock, basis }: ElementData,
): Float32Array {
  return machine.arena.scoped(() => {
    const size = basis.stiffness.length;
    const phi = fromRows(machine, basis.functions, size);
    const across = new Float64Array(rect.nx).map((_, ix) => spongeAlong(domain, 'x', rect.x0 + ix + 0.5));
    const rates = new Float64Array(rect.nx * rect.nz);
    for (let iz = 0; iz < rect.nz; iz++) {
      const down = spongeAlong(domain, 'z', rect.z0 + iz + 0.5);
      for (let ix = 0; ix < rect.nx; ix++) rates[iz * rect.nx + ix] = 2 * (across[ix] + down);
    }
    const forces = applyForm(machine, rock, rates, 0, phi);
    forEachDashpot(domain, rect, (ix, iz, ...impedances) => {
      impedances.forEach((impedance, component) => {
        const row = (2 * (iz * (rect.nx + 1) + ix) + component) * phi.stride;
        for (let j = row; j < row + size; j++) forces.data[j] += impedance * phi.data[j];
      });
    });
    return toRows(new Float32Array(size * size), gram(machine, phi, forces));
  });
}
