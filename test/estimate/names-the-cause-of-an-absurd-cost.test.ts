import t from 'tap';
import { preflight } from '../../lib/estimate/preflight.js';
import { jobFromObject } from '../../lib/job/load.js';

const ROCK = { vp: 2600, vs: 1500, rho: 2100 };
const AIR = { vp: 340, vs: { value: 2, unit: 'm/s' }, rho: { value: 1.2, unit: 'kg/m3' } };

async function warnings(model: object, changes: object = {}): Promise<string> {
  const job = await jobFromObject({
    model: { spacing: 4, size: { x: 200, z: 120 }, ...ROCK, ...model },
    wavelet: { ricker: 12 },
    shots: [{ x: 100, z: 60, force: { z: 1 } }],
    receivers: [{ x: 150, z: 60 }],
    record: { duration: 0.4, interval: 0.004 },
    ...changes,
  });
  return preflight(job, [1], { threads: 1, kernels: 'wasm' }).warnings.join('\n');
}

t.test('air that is written as a very soft solid is named, with what to write instead', async (t) => {
  const under = (air: object): object => ({ boxes: [{ region: { z: [0, 24] }, ...air }] });
  t.match(
    await warnings(under(AIR)),
    /300 cells between z = 0 and 24 m with vs as low as 2 m\/s.*`rho: 0`.*cg-fem/,
  );
  t.notMatch(await warnings(under({ rho: 0 })), /cells between/, 'the advice cures it');
  const cracks = [{ count: 3, length: 30, dip: 60, stiffness: 1e-4 }];
  t.notMatch(await warnings({ cracks }), /cells between/, 'soft cracks are not air');
});

t.test('millions of time steps are put down to their cause', async (t) => {
  t.match(await warnings({}, { record: { duration: 4e4, interval: 0.1 } }), /time steps.*record\.duration/);
  t.match(await warnings({}, { solver: { timeStep: 1e-8 } }), /40,000,000 time steps.*solver\.timeStep/);
  const slow = { wavelet: { ricker: 1e-4 }, record: { duration: 4e4, interval: 100 } };
  t.match(await warnings({}, { ...slow, solver: { method: 'cg-fem' } }), /time steps.*model\.spacing/);
  t.notMatch(await warnings({}), /time steps/);
});
