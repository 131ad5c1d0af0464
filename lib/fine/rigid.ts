import type { Matrix } from '../algebra/matrix.js';
import type { Point } from '../medium/medium.js';
import type { Patch } from './domain.js';

/** A body in a plane has two translations and a rotation. */
export const RIGID_MOTIONS = 3;

/** Writes a patch's rigid motions into the columns from `first` on. It turns about `pivot`, in cells from its corner. */
export function writeRigidMotions(
  { data, stride }: Matrix,
  first: number,
  { grid }: Patch,
  pivot: Point,
): void {
  for (let iz = 0, at = first; iz <= grid.nz; iz++) {
    for (let ix = 0; ix <= grid.nx; ix++, at += 2 * stride) {
      data[at] = data[at + stride + 1] = 1;
      data[at + 2] = (pivot.z - iz) * grid.dz;
      data[at + stride + 2] = (ix - pivot.x) * grid.dx;
    }
  }
}
