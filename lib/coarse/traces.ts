import { type Matrix, zeros } from '../algebra/matrix.js';
import type { ElementBasis } from '../basis/element-basis.js';
import { extract, type Patch, type Rect, unpadded } from '../fine/domain.js';
import { applyForm } from '../fine/element.js';
import type { Machine } from '../kernels/machine.js';

/** An element's rock and functions. */
export interface ElementData {
  rock: Patch;
  basis: ElementBasis;
}

/** Two elements, before and after a face along its normal. */
export interface Face {
  pair: readonly [ElementData, ElementData];
  normal: 'x' | 'z';
}

/** Rows are [node along the face, component]. Columns are the first element's functions, then the second's. */
export interface Traces {
  /** J: displacement before the face, less that after. */
  jump: Matrix;
  /** G: the nodal load of the mean traction σ·n. */
  traction: Matrix;
}

/** The row of cells beside a face, in the element before it (0) or after it (1). */
export function stripBeside({ pair, normal }: Face, after: number): Rect {
  const { nx, nz } = pair[after].rock.grid;
  return normal === 'x'
    ? { x0: after ? 0 : nx - 1, z0: 0, nx: 1, nz }
    : { x0: 0, z0: after ? 0 : nz - 1, nx, nz: 1 };
}

/** An element's functions on the nodes of some of its cells. */
function functionsOn(machine: Machine, { rock, basis }: ElementData, { x0, z0, nx, nz }: Rect): Matrix {
  const size = basis.size;
  const phi = zeros(machine, 2 * (nx + 1) * (nz + 1), size);
  for (let row = 0; row < phi.rows; row++) {
    const [iz, along] = [Math.floor(row / (2 * (nx + 1))), row % (2 * (nx + 1))];
    const from = (2 * ((z0 + iz) * (rock.grid.nx + 1) + x0) + along) * size;
    for (let j = 0; j < size; j++) phi.data[row * phi.stride + j] = basis.functions[from + j];
  }
  return phi;
}

/** Gives, for functions on a strip beside a face, the loads of σ·n on the face's nodes; n points out of the strip. */
export type TractionRule = (machine: Machine, strip: Patch, phi: Matrix, face: Face, after: number) => Matrix;

/**
 * K Φ: the force that the fine grid itself passes across the face. The mean stress of the cells would miss it
 * wherever a crack meets the face, by an error that no number of functions removes.
 */
export const nodalForces: TractionRule = (machine, strip, phi) => applyForm(machine, strip, 0, 1, phi);

/**
 * For each side, its share in the mean of the two forces on each of a face's nodes: the other side's share of the
 * node's mass. K Φ lacks the inertia of its own side's mass, and in this mean the two lacks cancel. It also spares a
 * pore the penalty that the rock beside it would need, and so the time step.
 */
export function sharesByMass(face: Face): number[][] {
  const masses = face.pair.map(({ rock }, after) => {
    const { rho } = extract(unpadded(rock), stripBeside(face, after));
    return Array.from({ length: rho.length + 1 }, (_, node) => (rho[node - 1] ?? 0) + (rho[node] ?? 0));
  });
  return masses.map((own, after) =>
    own.map((mass, node) =>
      mass === masses[1 - after][node] ? 0.5 : 1 / (1 + mass / masses[1 - after][node]),
    ),
  );
}

/** Without `shares`, the two sides' tractions count equally. */
export function faceTraces(machine: Machine, face: Face, rule: TractionRule, shares?: number[][]): Traces {
  const { pair, normal } = face;
  const sizes = pair.map(({ basis }) => basis.size);
  const nodes = (normal === 'x' ? pair[0].rock.grid.nz : pair[0].rock.grid.nx) + 1;
  const [jump, traction] = [0, 1].map(() => zeros(machine, 2 * nodes, sizes[0] + sizes[1]));
  pair.forEach((element, after) => {
    const strip = stripBeside(face, after);
    const phi = functionsOn(machine, element, strip);
    const forces = rule(machine, extract(unpadded(element.rock), strip), phi, face, after);
    const sign = after ? -1 : 1;
    for (let row = 0; row < jump.rows; row++) {
      const node = normal === 'x' ? 2 * (row >> 1) + 1 - after : (1 - after) * nodes + (row >> 1);
      const [from, to] = [(2 * node + (row & 1)) * phi.stride, row * jump.stride + after * sizes[0]];
      const share = sign * (shares?.[after][row >> 1] ?? 0.5);
      for (let j = 0; j < sizes[after]; j++) {
        jump.data[to + j] = sign * phi.data[from + j];
        traction.data[to + j] = share * forces.data[from + j];
      }
    }
  });
  return { jump, traction };
}
