// The trained basis: drive a tile with random waves of the survey's band, and keep the shapes that recur.
import { countAbove, symmetricEigen } from '../../algebra/eigen.js';
import { gram, type Matrix, product, zeros } from '../../algebra/matrix.js';
import { extract, type Patch, type Rect, unpadded } from '../../fine/domain.js';
import { applyForm, highestFineFrequency } from '../../fine/element.js';
import { FINE_STABILITY, GridStepper } from '../../fine/grid-stepper.js';
import type { Machine } from '../../kernels/machine.js';
import type { Band } from '../../survey/band.js';
import { diagonalise, diagonaliseOrthonormal, type ElementBasis } from '../element-basis.js';
import { randomForcing } from './random-forcing.js';
import { meanSlowness } from '../element-size.js';
import type { TileContents } from '../tiles.js';

export interface Training {
  type: 'trained';
  band: Band;
  /** The functions in every element, or else the share of the snapshots' norm that they may leave out. */
  size: { count: number } | { residual: number };
}

/** Lattice points of the forcing to a slow S wavelength. */
const LATTICE = 5;
/** Snapshots come at about the Nyquist rate of the band, and the forcing changes this often between them. */
const SNAPSHOTS_PER_CYCLE = 1.85;
const HOLDS = 4;
/** Periods of the peak frequency for the waves to build up, and to decay by e. */
export const WARM_UP = 2;
const DECAY = 10;
/** Strain counts as it would in a wave of half the peak frequency: moment tensors need it to be accurate. */
const STRAIN_WEIGHT = 4;
/** Fewer snapshots than this to a function, and the functions fit only those snapshots. */
export const SNAPSHOTS_PER_FUNCTION = 2.5;
/** Energies below this share of the largest are float32 rounding. */
const NOISE = 1e-13;
/** Shapes with more than this share are orthonormal to float32's precision, for all float64's rounding. */
const CLEAN = 1e-8;

/** Snapshots of a whole tile, as [snapshot, z node, component, `stride`]. */
interface Film {
  at: number;
  count: number;
  stride: number;
  length: number;
}

function film(machine: Machine, patch: Patch, band: Band, wavelength: number, count: number): Film {
  const interval = 1 / (SNAPSHOTS_PER_CYCLE * band.highest * HOLDS);
  const steps = Math.ceil((interval * highestFineFrequency(patch)) / (0.99 * FINE_STABILITY.lumped));
  const stepper = new GridStepper(machine, patch, interval / steps, 'lumped');
  stepper.dampUniformly(((band.peak / DECAY) * interval) / steps);
  const skipped = Math.ceil(WARM_UP / (band.peak * interval * HOLDS));
  const times = (skipped + count) * HOLDS;
  const force = randomForcing(machine, stepper, patch.grid, {
    band,
    spacing: wavelength / LATTICE,
    times: times + 1,
    interval,
  });
  // An acceleration of (ω dt)² gives a displacement of order one.
  const size = ((2 * Math.PI * band.peak * interval) / steps) ** 2;
  // The forcing fades from each instant to the next. Sudden changes would set the cracks ringing.
  const rising = new Float32Array(steps).map((_, step) => (size * step) / steps);
  const falling = rising.map((amplitude) => size - amplitude);
  const length = stepper.v.length;
  const frames = machine.arena.float32(count * length);
  for (let time = 0; time < times; time++) {
    force(time + 1);
    if (time & 1) stepper.step(rising, falling);
    else stepper.step(falling, rising);
    const frame = (time + 1) / HOLDS - skipped - 1;
    if (frame >= 0 && Number.isInteger(frame))
      machine.kernels.copyLines(stepper.u.byteOffset, frames.at + 4 * frame * length, length);
  }
  return { at: frames.at, count, stride: stepper.stride, length };
}

/** One element's snapshots as columns. */
function snapshotsOf(
  machine: Machine,
  { at, count, stride, length }: Film,
  { x0, z0, nx, nz }: Rect,
): Matrix {
  const x = zeros(machine, 2 * (nx + 1) * (nz + 1), count);
  for (let row = 0; row < 2 * (nz + 1); row++) {
    const to = x.at + 8 * x.stride * (2 * (row >> 1) * (nx + 1) + (row & 1));
    machine.kernels.widenTransposed(
      nx + 1,
      count,
      at + 4 * ((2 * z0 + row) * stride + x0),
      length,
      to,
      2 * x.stride,
    );
  }
  return x;
}

/** The fewest leading energies that leave out at most `residual`² of the sum. */
function countFor(energies: Float64Array, residual: number): number {
  let allowed = residual ** 2 * energies.reduce((sum, energy) => sum + energy);
  let count = energies.length;
  while (count > 1 && (allowed -= Math.max(0, energies[count - 1])) >= 0) count--;
  return count;
}

/** Proper orthogonal decomposition in the norm M + 4 K / ω0². */
function decompose(machine: Machine, element: Patch, x: Matrix, { band, size }: Training): ElementBasis {
  const weight = STRAIN_WEIGHT / (2 * Math.PI * band.peak) ** 2;
  const energies = gram(machine, x, applyForm(machine, element, 1, weight, x));
  const { values, vectors } = symmetricEigen(machine, energies, 'descending');
  const count = Math.min(
    'count' in size ? size.count : countFor(values, size.residual),
    countAbove(values, NOISE),
  );
  const span = product(
    machine,
    x,
    vectors(count, (energy) => 1 / Math.sqrt(energy)),
  );
  return count <= countAbove(values, CLEAN)
    ? diagonaliseOrthonormal(machine, element, span, weight)
    : diagonalise(machine, element, span);
}

/** A guess at the functions that an element needs, from its size in slow wavelengths. */
export function expectedFunctions(width: number, height: number, size: Training['size']): number {
  if ('count' in size) return size.count;
  return Math.ceil(
    (Math.log(size.residual) / Math.log(0.005)) * (13 + 26 * (width + height) + 25 * width * height),
  );
}

export function trainTile(
  machine: Machine,
  { patch, elements }: TileContents,
  training: Training,
): ElementBasis[] {
  const { dx, dz } = patch.grid;
  const wavelengths = elements.map((rect) => 1 / (training.band.peak * meanSlowness(patch, rect)));
  let expected = Math.max(
    ...elements.map(({ nx, nz }, i) =>
      Math.min(
        2 * (nx + 1) * (nz + 1),
        expectedFunctions((nx * dx) / wavelengths[i], (nz * dz) / wavelengths[i], training.size),
      ),
    ),
  );
  // If the guess proves short, train again for longer.
  for (;;) {
    const snapshots = Math.ceil((SNAPSHOTS_PER_FUNCTION * expected) / 8) * 8;
    const bases = machine.arena.scoped(() => {
      // The explicit stepper has only the tuned element, whose waves serve the standard one as well.
      const frames = film(
        machine,
        { ...patch, element: 'tuned' },
        training.band,
        Math.min(...wavelengths),
        snapshots,
      );
      return elements.map((rect) =>
        machine.arena.scoped(() =>
          decompose(machine, extract(unpadded(patch), rect), snapshotsOf(machine, frames, rect), training),
        ),
      );
    });
    expected = Math.max(...bases.map((basis) => basis.size));
    if (0.85 * SNAPSHOTS_PER_FUNCTION * expected <= snapshots) return bases;
    expected *= 1.15;
  }
}
