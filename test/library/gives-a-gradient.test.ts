import t from 'tap';
import { bySpeeds, coarsen } from '../../lib/gradient/parameters.js';
import { emptySum } from '../../lib/gradient/sum.js';
import { createMedium, misfitGradient } from '../../lib/index.js';
import { PROPERTIES } from '../../lib/medium/medium.js';
import { seededRandom } from '../../lib/support/random.js';

const survey = {
  medium: createMedium({ nx: 20, nz: 16, spacing: 10, vp: 3000, vs: 1700, rho: 2200 }),
  wavelet: { ricker: 8 },
  shots: [{ x: 50, z: 40, force: { z: 1 } }],
  receivers: [{ x: 150, z: 90 }],
  record: { duration: 0.4, interval: 0.004 },
  solver: { method: 'cg-fem' },
};

t.test('rock that is denser at the same speeds moves less, in proportion', async (t) => {
  const { misfit, gradient } = await misfitGradient(
    survey,
    ({ gathers: { uz } }) => ({
      value: uz.values.reduce((sum, u) => sum + (u * u) / 2, 0),
      adjoint: { uz: uz.values },
    }),
    { threads: 1 },
  );
  const exponent = (2200 * gradient.rho.reduce((sum, slope) => sum + slope)) / misfit;
  t.ok(Math.abs(exponent + 2) < 0.01, `the misfit goes as rho to the power ${exponent}`);
});

t.test('refuses an adjoint source of the wrong shape, and the methods of the paper', async (t) => {
  const short = () => ({ value: 0, adjoint: { uz: [1, 2] } });
  await t.rejects(misfitGradient(survey, short, { threads: 1 }), /adjoint\.uz must have 101 numbers/);
  await t.rejects(
    misfitGradient({ ...survey, solver: { method: 'dg-fem' } }, short),
    /a gradient needs cg-fem/,
  );
});

t.test('the speeds of any tilted rock change with epsilon, delta and the tilt fixed', async (t) => {
  const { uniform } = seededRandom(3);
  for (let trial = 0; trial < 20; trial++) {
    const rock = {
      vp: 3000 + 500 * uniform(),
      vs: 1200 + 400 * uniform(),
      rho: 2200,
      epsilon: 0.05 + 0.2 * uniform(),
      delta: 0.2 * uniform() - 0.1,
      tilt: 180 * uniform() - 90,
    };
    const mediumOf = (change) => createMedium({ nx: 2, nz: 2, spacing: 1, ...rock, ...change });
    const { planes } = emptySum(mediumOf({}).grid);
    for (const name of PROPERTIES) planes[name][0] = uniform();
    const work = (medium) => PROPERTIES.reduce((sum, name) => sum + planes[name][0] * medium[name][0], 0);
    const slopes = bySpeeds(mediumOf({}), planes);
    const errors = ['vp', 'vs', 'rho'].map((key) => {
      const [more, less] = [10, -10].map((step) => work(mediumOf({ [key]: rock[key] + step })));
      return Math.abs((more - less) / 20 - slopes[key][0]) * (rock[key] / more);
    });
    t.ok(Math.max(...errors) < 1e-4, `errors of ${errors}`);
  }
});

t.test('a split cell has the sum of its parts', async (t) => {
  t.strictSame([...coarsen(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8), { nx: 4, nz: 2 }, 2)], [14, 22]);
});
