import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import t from 'tap';
import { clamp, SIDES } from '../../lib/fine/domain.js';
import { highestFineFrequency, makePatch } from '../../lib/fine/element.js';
import { FINE_STABILITY, GridStepper } from '../../lib/fine/grid-stepper.js';
import { availableBackends, createMachine } from '../../lib/kernels/machine.js';
import { seededRandom } from '../../lib/support/random.js';
import {
  assemble,
  cellMass,
  cellStiffness,
  difference,
  randomMatrix,
  roughMedium,
} from '../support/assembled.js';

/** Along one axis, scales a cell's sum by √σ and its difference by 1 / √σ. */
function stretching(sigma) {
  const [sum, change] = [Math.sqrt(sigma) / 2, 1 / Math.sqrt(sigma) / 2];
  return new Matrix([
    [sum + change, sum - change],
    [sum - change, sum + change],
  ]);
}

/** K, L, M and E on a patch and its ladders. */
function stretchedMatrices(patch, ladders, dt) {
  const along = (low, cells, high, key, inside) => [
    ...(low?.[key] ?? []).slice().reverse(),
    ...Array(cells).fill(inside),
    ...(high?.[key] ?? []),
  ];
  const [sx, rx] = [
    along(ladders.left, patch.grid.nx, ladders.right, 'stretch', 1),
    along(ladders.left, patch.grid.nx, ladders.right, 'rates', 0),
  ];
  const [sz, rz] = [
    along(ladders.top, patch.grid.nz, ladders.bottom, 'stretch', 1),
    along(ladders.top, patch.grid.nz, ladders.bottom, 'rates', 0),
  ];
  const [x0, z0] = [ladders.left, ladders.top].map((rungs) => rungs?.stretch.length ?? 0);
  const grid = { nx: sx.length, nz: sz.length };
  const stretched = (form) =>
    assemble({ grid }, (cell) => {
      const [ix, iz] = [cell % grid.nx, Math.floor(cell / grid.nx)];
      const rock =
        clamp(iz - z0, 0, patch.grid.nz - 1) * patch.grid.nx + clamp(ix - x0, 0, patch.grid.nx - 1);
      const s = stretching(sz[iz]).kroneckerProduct(stretching(sx[ix])).kroneckerProduct(Matrix.eye(2));
      return s.mmul(form(rock, Math.min(0.6, rx[ix] * dt) + Math.min(0.6, rz[iz] * dt))).mmul(s);
    });
  const mean = Matrix.ones(4, 4).div(16).kroneckerProduct(Matrix.eye(2));
  return {
    node: (i) => [((i >> 1) % (grid.nx + 1)) - x0, Math.floor((i >> 1) / (grid.nx + 1)) - z0, i & 1],
    k: stretched((rock) => cellStiffness(patch, rock, 'tuned').mul(dt * dt)),
    l: stretched((rock) => cellMass(patch, rock, 'lumped')),
    m: stretched((rock) => cellMass(patch, rock, 'tuned')),
    e: stretched((rock, rate) => Matrix.mul(mean, rate * patch.rho[rock] * patch.grid.dx * patch.grid.dz)),
  };
}

/** Each backend's relative error after some steps, with a load on every node of the patch. */
function errors(seed, nx, nz, counts, steps, tilted, scheme) {
  const boundaries = Object.fromEntries(SIDES.map((side, i) => [side, counts[i] ? 'absorbing' : 'free']));
  const patch = makePatch(roughMedium(seed, nx, nz, { tilted }), 'tuned', boundaries);
  patch.lumped[0] = 1;
  const dt = FINE_STABILITY[scheme] / highestFineFrequency(patch);
  const random = seededRandom(seed);
  const rungs = (length) => ({
    stretch: Array.from({ length }, () => 12 ** random.uniform()),
    rates: Array.from({ length }, () => random.uniform() ** 3 / dt),
  });
  const ladders = Object.fromEntries(
    SIDES.flatMap((side, i) => (counts[i] ? [[side, rungs(counts[i])]] : [])),
  );
  const { node, k, l, m, e } = stretchedMatrices(patch, ladders, dt);
  const nodes = Array.from({ length: k.rows }, (_, i) => node(i));
  const inPatch = ([ix, iz]) => ix >= 0 && ix <= nx && iz >= 0 && iz <= nz;
  const start = randomMatrix(seed, k.rows, 1);
  const f = Matrix.columnVector(nodes.map((at) => (inPatch(at) ? 1e4 * random.normal() : 0)));
  const amplitudes = Float32Array.from({ length: steps }, () => random.normal());

  const lInverse = inverse(l);
  const excess = Matrix.sub(l, m).sub(Matrix.mul(k, scheme === 4 ? 1 / 12 : 0));
  const [u, v] = [start.clone(), Matrix.zeros(k.rows, 1)];
  for (const amplitude of amplitudes) {
    const b = lInverse.mmul(Matrix.mul(f, amplitude).sub(k.mmul(u)).sub(e.mmul(v)));
    u.add(v.add(scheme === 'lumped' ? b : lInverse.mmul(excess.mmul(b)).add(b)));
  }

  return machines.map((machine) => {
    const stepper = new GridStepper(machine, patch, dt, scheme, ladders);
    const loads = stepper.allocateLoads(0, nz + 1).data;
    nodes.forEach((at, i) => {
      stepper.u[stepper.index(...at)] = start.get(i, 0);
      if (inPatch(at)) loads[stepper.loadIndex(...at)] = f.get(i, 0) / stepper.massAt(...at);
    });
    stepper.step(amplitudes);
    return difference(Matrix.columnVector(nodes.map((at) => stepper.u[stepper.index(...at)])), u);
  });
}

const machines = availableBackends().map(createMachine);
const size = (max, min = 1) => fc.integer({ min, max });
const ladder = (most) => fc.oneof(fc.constant(0), size(most), size(most));

for (const [name, numRuns, nx, nz, down, across] of [
  ['short ladders on any sides', 25, size(4), size(3), ladder(3), ladder(4)],
  ['ladders that span several vectors', 8, size(40), size(1), ladder(1), size(36, 14)],
]) {
  const property = fc.property(
    fc.nat(1e6),
    nx,
    nz,
    fc.tuple(down, down, across, across),
    size(20),
    fc.boolean(),
    fc.constantFrom('lumped', 2, 4),
    (...choices) => errors(...choices).every((error) => error < 2e-5),
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 7, numRuns }), name);
}
