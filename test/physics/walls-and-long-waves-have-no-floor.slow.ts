import t from 'tap';
import { below, FREE, misfit, solve } from '../support/solve.js';

const ROCK = { vp: 5200, vs: 3000, rho: 2600 };
const both = async (job, record = ['ux', 'uz']) => [
  await solve(job, { threads: 1, record }),
  await solve(job, { threads: 1, record, method: 'cg-fem' }),
];

t.test('a wall that lies on a face does not shorten the time step', async (t) => {
  const tunnel = {
    region: { x: [20, 40], z: [10, 20] },
    vp: 3000,
    vs: 1900,
    rho: { value: 1.2, unit: 'kg/m3' },
  };
  const [ours, fine] = await both({
    model: { spacing: 1, size: { x: 60, z: 30 }, ...ROCK, boxes: [tunnel] },
    boundaries: FREE,
    wavelet: { ricker: 130 },
    shots: [{ x: 8, z: 14, force: { x: 1 } }],
    receivers: [{ from: { x: 15, z: 25 }, to: { x: 55, z: 25 }, count: 4 }],
    record: { duration: 0.01, interval: 2e-4 },
    solver: { coarseCells: 10 },
  });
  below(t, fine.figures.timeStep / ours.figures.timeStep, 1, "steps for each of the fine solver's");
});

t.test("a slowly pushed bar has the stress of its inertia, above the fine solver's rounding", async (t) => {
  // At 2,000 cells to a wavelength it moves as one. A force F on its far end gives σxx = F x / (L H), and σzz = 0.
  const [length, height, x, frequency, delay] = [40, 4, 15, 1.5, 1];
  const force = (time: number): number => Math.exp(-((Math.PI * frequency * (time - delay)) ** 2));
  const { traces } = await solve(
    {
      model: { spacing: 1, size: { x: length, z: height }, ...ROCK },
      boundaries: FREE,
      wavelet: { samples: Array.from({ length: 300 }, (_, k) => force(k * 0.02)), interval: 0.02 },
      shots: [{ x: length, z: height / 2, force: { x: 1 } }],
      receivers: [{ x, z: height / 2 }],
      record: { duration: 2, interval: 0.02 },
    },
    { threads: 1, method: 'cg-fem', record: ['exx'] },
  );
  const { vp, vs, rho } = ROCK;
  const modulus = 4 * rho * vs ** 2 * (1 - (vs / vp) ** 2);
  const exact = traces[0][0].map((_, k) => (force(k * 0.02) * x) / (length * height * modulus));
  // A single step's strain is 30% out.
  below(t, misfit(traces[0][0], exact), 0.03, 'against the exact strain');
});
