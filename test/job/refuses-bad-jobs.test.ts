import t from 'tap';
import { gridFault } from '../../lib/medium/size.js';
import { npyFile } from '../formats/samples.js';
import { load, loadModel, loadText, refusal, save } from './support.js';

const JOB = `model:
  spacing: 5
  size: {x: 20, z: 15}
  vp: 3000
  vs: 1800
  rho: 2200
wavelet: {ricker: 10}
shots:
  - {x: 10, z: 10, force: {x: 0, z: 1}}
receivers:
  - {x: 5, z: 0}
  - {x: 15, z: 0}
record:
  duration: 1
  interval: 0.002
`;

const edited = (...changes: [string, string][]): Promise<string> =>
  refusal(loadText(changes.reduce((text, [from, to]) => text.replace(from, to), JOB)));

t.test('wrong keys and values come all at once, in order, with their lines and what was meant', async (t) => {
  const message = await edited(
    ['rho', 'density'],
    ['force', 'froce'],
    ['duration: 1', 'duration: 1,5\n  fields: [velocty]'],
    ['5', '-5'],
  );
  t.same(message.split('\n'), [
    'job.yaml:2 model.spacing: must be more than 0, not -5.',
    'job.yaml:6 model.density: is not a known key. Did you mean `rho`?',
    'job.yaml:9 shots[1].froce: is not a known key. Did you mean `force`?',
    'job.yaml:14 record.duration: must be a number, not "1,5". Write numbers with a decimal point and no separators.',
    'job.yaml:15 record.fields[1]: must be `displacement`, `velocity`, `acceleration`, `pressure` or `strain`, not "velocty". Did you mean `velocity`?',
  ]);
});

t.test('so do the faults of the model, its files and the survey', async (t) => {
  const message = await edited(
    ['vs: 1800', 'vs: 1.8'],
    ['x: 15, z: 0', 'x: 15, z: -1'],
    ['z: 1}', 'z: 0}'],
    ['0.002', '2'],
    ['ricker', 'riker'],
  );
  t.match(message.split('\n'), [
    /^job.yaml:5 model.vs: .*km\/s/,
    /^job.yaml:7 wavelet.riker: .*`ricker`/,
    /^job.yaml:9 shots\[1\]: needs a force or a moment/,
    /^job.yaml:12 receivers\[2\]: x = 15, z = -1 is outside the model, which spans x = 0 to 20 m and z = 0 to 15 m/,
    /^job.yaml:15 record.interval: is longer than the duration/,
  ]);
});

t.test('slips of the pen are named', async (t) => {
  const cases: [string, string, RegExp][] = [
    ['  spacing: 5\n', '', /^job.yaml:1 model.spacing: is missing/],
    ['  vs: 1800\n', '', /^job.yaml:1 model: vs is missing/],
    ['  - {x: 10, z: 10, force: {x: 0, z: 1}}\n', '', /^job.yaml:8 shots: must be a list.*not empty/],
    ['vp: 3000', 'vp: .nan', /model.vp: must be a number.*not NaN/],
    ['vp: 3000', 'vp: 3000 m/s', /model.vp: .*number alone/],
    ['vp: 3000', 'vp: 3000,5', /model.vp: .*decimal point/],
    ['vp: 3000', 'vp: 3000\n  c11: 2e10', /model.c11: cannot be used with vp/],
    ['vp: 3000', 'vp: 3000\n  vp: 3100', /^job.yaml:5: "vp" is given twice/],
    ['vp: 3000', 'vp: 3000\n  VP: 3100', /^job.yaml:5 model.VP: repeats `vp`/],
    ['vp: 3000', 'vp: {file: a.npy, unit: GPa}', /model.vp.unit: must be `m\/s`, `km\/s` or `ft\/s`/],
    ['vp: 3000', 'vp: 3000\n  crop: {x: [0, 25]}', /model.crop.x: reaches outside/],
    ['vp: 3000', 'vp: 3000\n  crop: {x: [9, 5]}', /model.crop.x: .*smaller number first/],
    ['  vp', '\tvp', /^job.yaml:4: .*not tabs/],
    ['x: 5, z', 'x: 5,5, z', /receivers\[1\].5: .*not a comma/],
    ['x: 5, z: 0', 'x: 5', /^job.yaml:11 receivers\[1\]: is a point, so it needs x and just one of z/],
    ['ricker: 10', 'ricker:10', /colon and a space/],
    ['0.002', '0.002\n  snapshots: [0.5, 2]', /record.snapshots\[2\]: 2 s is after the end/],
    [JOB, '# nothing\n', /the job is empty/],
  ];
  for (const [from, to, expected] of cases) t.match(await edited([from, to]), expected);
});

t.test('bad files and cells are located, with a remedy', async (t) => {
  const cells = (vs: (ix: number, iz: number) => number): Buffer =>
    npyFile([0, 1, 2].map((iz) => [0, 1, 2, 3].map((ix) => vs(ix, iz))));
  const withVs = (bytes: Buffer): Promise<string> => edited(['1800', save('vs.npy', bytes)]);
  t.equal(
    await withVs(cells((_, iz) => (iz < 2 ? -999 : 1800))),
    'job.yaml:5 model.vs: 8 cells have vs < 0, within x = 0 to 20 m and z = 0 to 10 m, the first at x = 0 m, z = 0 m. ' +
      'Null markers are not supported. Give those cells a real rock, or rho = 0 if they are empty.',
  );
  await t.resolves(
    loadModel({ spacing: 5, vp: 3000, vs: 'vs.npy', rho: 2200, crop: { z: [10, 15] } }, { x: 0, z: 10 }),
  );
  t.match(
    await withVs(cells((ix, iz) => (ix === 2 && iz === 1 ? NaN : 1800))),
    /1 cell has NaN .* at x = 10 m, z = 5 m/,
  );
  t.match(
    await withVs(cells((ix) => (ix === 3 ? 3000 : 1800))),
    /3 cells have vs ≥ vp.*within x = 15 to 20 m/,
  );
  t.match(
    await withVs(cells(() => 1800).subarray(0, -1)),
    /model.vs: vs.npy: .*48 bytes, but it holds 47. It is truncated/,
  );
  t.match(
    await edited(['1800', 'VS.npz']),
    /^job.yaml:5 model.vs: VS.npz: there is no file at .* Did you mean vs.npy\?/,
  );
  t.match(await edited(['1800', '.']), /it is a folder/);
  t.match(await edited(['1800', '1800\n  delta: -0.4']), /model.delta: .*no real c13/);
  t.match(await edited(['1800', '1800\n  delta: 2']), /not positive definite/);
  t.match(
    await edited(['1800', '1800\n  boxes: {region: {}, scale: {vp: 0.5}}']),
    /model.boxes: 12 cells .*not positive definite/,
  );
});

t.test('what is past a limit is refused before it is made', async (t) => {
  const line = { from: { x: 0, z: 0 }, to: { x: 1, z: 0 }, count: 100_000 };
  const laughs = Array.from({ length: 9 }, (_, k) => `a${k + 1}: &a${k + 1} [${Array(9).fill(`*a${k}`)}]`);
  t.match(await refusal(loadText(['a0: &a0 1', ...laughs].join('\n'))), /aliases expanded/);
  t.match(await refusal(loadText(`a: &a 1\nb: [${Array(1001).fill('*a')}]`)), /1,000 aliases/);
  t.match(await refusal(loadText('a: &a [*a]')), /must come after/);
  t.match(await refusal(loadText('['.repeat(100_000))), /nested past the limit/);
  t.match(await refusal(loadText('#'.repeat(2_000_001))), /past the limit of 2,000,000/);
  t.match(await refusal(load({ model: { spacing: 0.001 } })), /300,000 × 200,000 cells are past the limit/);
  t.match(await refusal(load({ model: { spacing: 1e-300 } })), /past the limit/);
  t.match(
    await refusal(load({ model: { cracks: { count: 1e6, length: 1e9, dip: 0 } } })),
    /fewer or shorter cracks/,
  );
  t.match(await refusal(load({ record: { interval: 1e-9 } })), /samples a trace, past the limit/);
  t.match(await refusal(load({ receivers: Array(1000).fill(line) })), /100,000 receivers/);
  const above = { ...line, from: { x: 0, z: -2 }, to: { x: 0, z: -1 }, force: { z: 1 } };
  t.match(await refusal(load({ shots: Array(1000).fill(above) })), /100,000 shots/);
  t.match(await refusal(load({ fibres: { from: line.from, to: line.to, gauge: 1e-9 } })), /100,000 channels/);
  const grid = { nx: 10_000, nz: 10_000, dx: 1, dz: 1, origin: { x: 0, z: 0 } };
  t.match(gridFault(grid, 2e9), /need at least 3.6 GB of memory, and there is 2 GB/);
  t.equal(gridFault(grid, 4e9), undefined);
});
