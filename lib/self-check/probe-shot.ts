/** Which shot stands for a survey. It follows from the job alone, so every process that shares the survey agrees. */
import { clamp } from '../fine/domain.js';
import type { Job, JobShot } from '../job/job.js';
import type { Medium, Point } from '../medium/medium.js';
import { meanSlowness } from '../basis/element-size.js';
import type { Plan } from '../solver/plan.js';

/** Cells looked at on each side of a source. */
const AROUND = 3;
/** A moment tensor loads the basis's gradients, which are less accurate than its values. */
const MOMENT = 2;

/** The mean slowness of S waves round a point, and ln(stiffest / softest), on a lattice of cells `step` apart. */
function rockAround(
  { grid, c55, rho }: Medium,
  { x, z }: Point,
  step: Point,
): { slowness: number; contrast: number } {
  const [ix, iz] = [Math.floor((x - grid.origin.x) / grid.dx), Math.floor((z - grid.origin.z) / grid.dz)];
  let [sum, least, most] = [0, Infinity, 0];
  for (let j = -AROUND; j <= AROUND; j++) {
    for (let i = -AROUND; i <= AROUND; i++) {
      const cell = clamp(iz + j * step.z, 0, grid.nz - 1) * grid.nx + clamp(ix + i * step.x, 0, grid.nx - 1);
      sum += Math.sqrt(rho[cell] / c55[cell]);
      [least, most] = [Math.min(least, c55[cell]), Math.max(most, c55[cell])];
    }
  }
  return { slowness: sum / (2 * AROUND + 1) ** 2, contrast: Math.log(most / least) };
}

const isRecorded = ({ receivers, fibres }: JobShot): boolean => receivers.length + fibres.length > 0;

/** The number of the shot that is likely to be furthest from the fine solver. Of equals, the most central. */
export function probeShot({ shots }: Job, { medium, band }: Plan): number {
  const { nx, nz, dx, dz } = medium.grid;
  const usual = meanSlowness(medium, { x0: 0, z0: 0, nx, nz });
  const reach = 1 / (4 * usual * band.peak * AROUND);
  const wide = { x: Math.ceil(reach / dx), z: Math.ceil(reach / dz) };
  const anyRecorded = shots.some(isRecorded);
  const hardness = shots.map((shot) => {
    if (anyRecorded && !isRecorded(shot)) return 0;
    const { source } = shot;
    const [near, far] = [{ x: 1, z: 1 }, wide].map((step) => rockAround(medium, source, step));
    const contrast = 1 + (near.contrast + far.contrast / 2) / 4;
    return (source.moment ? MOMENT : 1) * Math.sqrt(near.slowness / usual) * contrast;
  });
  const hardest = hardness.reduce((most, value) => Math.max(most, value));
  const equals = [...shots.keys()].filter((k) => hardness[k] >= 0.95 * hardest);
  return equals[(equals.length - 1) >> 1] + 1;
}
