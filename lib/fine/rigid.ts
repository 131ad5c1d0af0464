import type { Matrix } from '../algebra/matrix.js';
import type { Point } from '../medium/medium.js';
import type { Patch } from './domain.js';
import { layersOf } from './unknowns.js';

/** A body in a plane has two translations and a rotation. */
export const RIGID_MOTIONS = 3;

/** Writes a patch's rigid motions into the columns from `first` on. It turns about `pivot`, in cells from its corner. */
export function writeRigidMotions({ data, stride }: Matrix, first: number, patch: Patch, pivot: Point): void {
  const { nx, nz, dx, dz } = patch.grid;
  for (let iz = 0, at = first; iz < layersOf(patch) * (nz + 1); iz++) {
    // An edge lies half a cell from its node.
    const [row, offset] = iz > nz ? [iz - nz - 1, 0.5] : [iz, 0];
    for (let ix = 0; ix <= nx; ix++, at += 2 * stride) {
      data[at] = data[at + stride + 1] = 1;
      data[at + 2] = (pivot.z - row - offset) * dz;
      data[at + stride + 2] = (ix + offset - pivot.x) * dx;
    }
  }
}
