import t from 'tap';
import { checkFacts, checkJob } from '../../lib/studies/check.js';
import { load } from '../job/support.js';

const check = async (sections: Record<string, object>) => {
  const job = await load(sections);
  const result = checkJob(job, [1], { threads: 1, kernels: 'auto' });
  return { ...result, facts: Object.fromEntries(checkFacts(job, result)) };
};
const SOFT = { vp: 600, vs: 300, rho: 1800 };
const box = (x: number[], z: number[], rock = SOFT) => ({
  model: { boxes: [{ region: { x, z }, ...rock }] },
});

t.test('no figure is given where the formula does not apply', async (t) => {
  const cracks = [{ count: 3, length: 30, dip: 63, stiffness: 0.01, seed: 1 }];
  for (const [name, sections, reason] of [
    ['cracks', { model: { cracks } }, /cracks/],
    ['refined cracks', { model: { cracks, refine: 6 } }, /cracks/],
    ['a thin bed', box([0, 300], [100, 110]), /thin beds/],
    ['a thin soil', box([0, 300], [0, 10]), /thin beds/],
    ['a soft block', box([100, 200], [100, 150]), /corners/],
    ['a plate', { wavelet: { ricker: 4 }, record: { duration: 1 } }, /plate/],
  ] as const) {
    const { resolution, facts } = await check(sections);
    t.match(resolution.leftOut, [reason], name);
    t.match([resolution.unknown, facts['Grid error']], [/verify --grid/, /^unknown[^%]*verify --grid[^%]*$/]);
    t.same([resolution.error, resolution.cure.error], [1, 1]);
  }
});

t.test('thick beds and mild contrasts have a figure', async (t) => {
  const mild = { vp: 2600, vs: 1500, rho: 2100 };
  for (const sections of [
    {},
    box([0, 300], [100, 150], { ...mild, vs: 900 }),
    box([100, 110], [50, 60], mild),
  ]) {
    const { resolution, facts } = await check({ ...sections, boundaries: {} });
    t.same(resolution.leftOut, []);
    t.match(facts['Grid error'], /^about [\d.]+%/);
  }
});

t.test('no refine above the limit is advised', async (t) => {
  const { resolution, warnings } = await check({ wavelet: { ricker: 1000 }, solver: { method: 'cg-fem' } });
  t.equal(resolution.cure.refine, 64);
  t.match(warnings[0], /Even `refine: 64`/);
});

t.test('the multiscale cost is the same whichever solver the job names', async (t) => {
  const [named, plain] = [await check({ solver: { method: 'cg-fem' } }), await check({})];
  t.same(named.costs, plain.costs);
  t.ok(named.costs.multiscale.seconds.basis > 0);
});
