import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { createMedium } from '../../lib/medium/create.js';
import {
  npyFile,
  npzFile,
  packed,
  rsfFile,
  rsfHeader,
  segyFile,
  suFile,
  transpose,
} from '../formats/samples.js';
import { folder, loadModel, refusal, sameMedium, save } from './support.js';

const grid = (nx: number, nz: number, value: (ix: number, iz: number) => number): number[][] =>
  Array.from({ length: nz }, (_, iz) => Array.from({ length: nx }, (_, ix) => value(ix, iz)));
const vpAt = (ix: number, iz: number): number => 3000 + 125 * iz + (125 * ix) / 8;
const rows = grid(23, 18, vpAt);
const traces = transpose(rows);
const rest = { spacing: 5, vs: 1500, rho: 2000 };
const shape = { x: 23, z: 18 };
const DOUBLES = { file: 'x.vel', shape, fastest: 'x', type: 'float64', endian: 'big', skip: 8 };

mkdirSync(join(folder, 'mes modèles'));
save('mes modèles/vp.rsf@', packed(traces.flat(), 'f4', true));
save('x.vel', packed([0, ...rows.flat()], 'f8', false));
const FILES = [
  save('vp.npy', npyFile(rows)),
  save('fortran.npy', npyFile(rows, 'f8', false, true)),
  { file: save('xz.npy', npyFile(traces)), axes: ['x', 'z'] },
  { file: save('xz-fortran.npy', npyFile(traces, 'f4', true, true)), axes: ['x', 'z'] },
  save('all.npz', npzFile({ rho: npyFile([[1]]), Vp: npyFile(rows) }, true)),
  { file: save('two.npz', npzFile({ a: npyFile([[1]]), b: npyFile(rows) }, false)), array: 'b' },
  save('VP.SGY', segyFile(traces)),
  { file: save('rows.dat', segyFile(rows, 'f4', true, 1)), format: 'SEGY', fastest: 'x' },
  save('vp.su', suFile(traces, false)),
  save('vp.rsf', rsfFile(traces, 'xdr', 'd1=0.005 d2=0.005')),
  save('mes modèles/vp.rsf', rsfHeader(traces, 'in="/moved/away/vp.rsf@"'))
    .replace('/', '\\')
    .normalize('NFD'),
  { file: save('z.bin', packed(traces.flat(), 'f4', true)), shape, fastest: 'z' },
  DOUBLES,
  { file: save('km.npy', npyFile(grid(23, 18, (ix, iz) => vpAt(ix, iz) / 1000))), unit: 'KM/S' },
  { file: save('dense.sgy', segyFile(transpose(grid(45, 36, (ix, iz) => vpAt(ix / 2, iz / 2))))), every: 2 },
];

t.test('every format gives the same medium, whole or cropped and refined', async (t) => {
  const whole = createMedium({ ...rest, nx: 23, nz: 18, vp: rows.flat() });
  const vp = grid(8, 6, (ix, iz) => vpAt(3 + (ix >> 1), 2 + (iz >> 1))).flat();
  const part = createMedium({ ...rest, spacing: 2.5, origin: { x: 115, z: 10 }, nx: 8, nz: 6, vp });
  for (const file of FILES) {
    const job = await loadModel({ ...rest, vp: file });
    t.ok(sameMedium(job.problem.medium, whole), JSON.stringify(file));
    t.same(job.warnings, []);
    const cut = { origin: { x: 100 }, crop: { x: [116, 135], z: [10, 24] }, refine: 2 };
    t.ok(sameMedium((await loadModel({ ...rest, vp: file, ...cut }, part.grid.origin)).problem.medium, part));
  }
});

t.test('a transposed model is refused where shapes show it, and doubted where values do', async (t) => {
  const refused = (model: object): Promise<string> => refusal(loadModel({ ...rest, ...model }));
  const doubted = async (model: object): Promise<string> =>
    (await loadModel({ ...rest, ...model })).warnings.join();
  t.match(
    await refused({ vp: 'xz.npy', size: { x: 115, z: 90 } }),
    /model.size: xz.npy has 18 cells along x.*transposed/,
  );
  t.match(await refused({ vp: 'vp.npy', rho: 'xz.npy' }), /model.rho: xz.npy .* but vp.npy .*transposed/);
  t.match(await refused({ vp: { file: 'xz.npy', shape } }), /transposed/);
  t.match(await refused({ vp: { file: 'z.bin', shape } }), /needs.*fastest/);
  t.match(await refused({ vp: { file: 'fortran.npy', fastest: 'z' } }), /ambiguous/);
  t.match(await refused({ vp: { file: 'vp.su', axes: ['z', 'x'] } }), /`axes` is only for npy and npz/);
  t.match(
    await refused({ vp: save('across.rsf', rsfFile(rows, 'native', 'label1=Distance label2=Depth')) }),
    /fastest: x/,
  );
  t.match(await doubted({ vp: 'xz.npy' }), /more along x than with depth/);
  t.match(await doubted({ vp: { file: 'z.bin', shape, fastest: 'x' } }), /scrambled/);
  t.match(await doubted({ vp: { ...DOUBLES, fastest: 'z' } }), /scrambled|transposed/);
  t.match(await doubted({ vp: 'vp.rsf', spacing: 10 }), /step of 0.005 along x/);
});

t.test('values in the wrong unit are questioned, never used or converted', async (t) => {
  const refused = (model: object): Promise<string> => refusal(loadModel({ ...rest, vp: 'vp.npy', ...model }));
  t.match(
    await refused({ vp: 'km.npy' }),
    /model.vp: km.npy: .* looks like km\/s.*\{file: km.npy, unit: km\/s\}/,
  );
  t.match(await refused({ rho: 2.2 }), /model.rho: .* looks like g\/cm3.*\{value: 2.2, unit: g\/cm3\}/);
  t.match(await refused({ vp: 14000, size: { x: 5, z: 5 } }), /looks like ft\/s/);
  t.match(await refused({ epsilon: 20 }), /looks like percent/);
  t.match(await refused({ vp: { file: 'vp.npy', unit: 'km/s' } }), /no solid has/);
  t.match(
    await refused({ layers: [{ top: 10, vp: 3.2, vs: 1800, rho: 2000 }] }),
    /model.layers\[1\].vp: .*km\/s/,
  );
  const stiff = {
    spacing: 5,
    size: { x: 5, z: 5 },
    c11: 2e10,
    c33: 2e10,
    c55: 5e9,
    rho: { value: 2.2, unit: 'g/cc' },
  };
  t.match(await refusal(loadModel({ ...stiff, c13: 9 })), /model.c13: .*GPa/);
  const { medium } = (await loadModel({ ...stiff, c13: { value: 9, unit: 'GPa' } })).problem;
  t.same([medium.c13[0], medium.rho[0]], [Math.fround(9e9), 2200]);
  const tilt = save('tilt.npy', npyFile(grid(23, 18, () => 0.5)));
  t.match((await loadModel({ ...rest, vp: 3000, tilt })).warnings.join(), /unit: radians/);
});
