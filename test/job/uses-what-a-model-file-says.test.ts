import t from 'tap';
import type { Job } from '../../lib/job/job.js';
import { type Lines, packed, segyFile, suFile } from '../formats/samples.js';
import { load, loadModel, refusal, save } from './support.js';

/** By first byte, counted from 1. */
type Fields = Record<number, [kind: string, value: number]>;

function put(bytes: Buffer, start: number, fields: Fields): Buffer {
  for (const [byte, [kind, value]] of Object.entries(fields))
    bytes.set(packed([value], kind, false), start + Number(byte) - 1);
  return bytes;
}

function segy(traces: Lines, own: (trace: number) => Fields, shared: Fields = {}, kind = 'f4'): string {
  const bytes = put(segyFile(traces, kind), 0, shared);
  traces.forEach((_, k) => put(bytes, 3600 + (k * (bytes.length - 3600)) / traces.length, own(k)));
  return save('vp.sgy', bytes);
}

const model = (vp: unknown): Promise<Job> => loadModel({ spacing: 5, vp, vs: 1200, rho: 2000 });

/** [x][z]. */
async function speeds(vp: unknown): Promise<Lines> {
  const { grid, c33, rho } = (await model(vp)).problem.medium;
  return Array.from({ length: grid.nx }, (_, ix) =>
    Array.from({ length: grid.nz }, (_, iz) =>
      Math.round(Math.sqrt(c33[iz * grid.nx + ix] / rho[iz * grid.nx + ix])),
    ),
  );
}

const trace = (mark: number): number[] => [2500, 3000, 3500, 4000].map((speed) => speed + mark);
const SECTION = [0, 1, 2, 3, 4].map(trace);
const said = async (vp: unknown): Promise<string> =>
  (await model(vp)).warnings.filter((warning) => warning.startsWith('model.vp')).join('\n');

const BINS = [20, 22, 24].flatMap((inline) => [4, 3, 2, 1].map((crossline) => [inline, crossline]));

function cube(bins: number[][], [first, second] = [189, 193]): string {
  const traces = bins.map(([inline, crossline]) => trace(10 * inline + crossline));
  return segy(traces, (k) => ({ [first]: ['i4', bins[k][0]], [second]: ['i4', bins[k][1]] }));
}

t.test('a cube gives the line that the job chooses', async (t) => {
  const file = cube(BINS);
  t.match(
    await refusal(model(file)),
    /3D cube.* 3 inlines, 20 to 24 in steps of 2, and 4 crosslines, 1 to 4\. Choose/,
  );
  t.same(await speeds({ file, inline: 22 }), [221, 222, 223, 224].map(trace));
  t.same(await speeds({ file, crossline: 3 }), [203, 223, 243].map(trace));
  t.same(await speeds({ file, crossline: 3, every: 2 }), [
    [2703, 3703],
    [2743, 3743],
  ]);
  t.match(await refusal(model({ file, inline: 21 })), /no inline 21.*20 to 24/);
  t.match(await refusal(model({ file, inline: 22, crossline: 3 })), /not both/);
  t.match(
    await refusal(model({ file: cube(BINS.toSpliced(1, 1)), inline: 20 })),
    /between crosslines 2 and 4/,
  );
  t.match(
    await refusal(model({ file: cube([...BINS, BINS[0]]), inline: 20 })),
    /several traces at crossline 4/,
  );

  const named = { file: cube(BINS, [9, 21]), inlineByte: 9, crosslineByte: 21 };
  t.match(await said(named.file), /If it is a 3D cube/);
  t.match(await refusal(model(named)), /bytes 9 and 21 it has 3 inlines/);
  t.same(await speeds({ ...named, inline: 24 }), [241, 242, 243, 244].map(trace));

  const stairs = [
    [1, 1],
    [1, 2],
    [2, 2],
    [2, 3],
    [3, 3],
  ];
  t.same(await speeds(cube(stairs)), [11, 12, 22, 23, 33].map(trace), 'a line across the grid is no cube');
});

t.test('headers that disagree with the job draw a warning', async (t) => {
  const along =
    (step: number) =>
    (k: number): Fields => ({ 71: ['i2', -10], 181: ['i4', 9000 + 10 * step * k] });
  t.equal(await said(segy(SECTION, along(5), { 3217: ['i2', 5000], 3255: ['i2', 1] })), '');
  t.match(await said(segy(SECTION, along(12.5))), /step of 12.5 along x/);
  t.match(await said(segy(SECTION, along(-5))), /x falls from trace to trace/);
  t.match(await said(segy(SECTION, (k) => along(5)(k % 2))), /do not lie along one line/);
  t.match(await said(segy(SECTION, along(5), { 3217: ['i2', 8000] })), /step of 8 along z/);
  t.match(await said(segy(SECTION, along(5), { 3255: ['i2', 2] })), /in feet[^]*step of 1.524 along x/);
  t.match(await said(segy(SECTION, () => ({ 109: ['i2', 200] }))), /starts z at 200/);
  t.match(await said(segy(SECTION, (k) => ({ 109: ['i2', k] }))), /different delays/);
  t.match(
    await said(save('vp.su', put(suFile(SECTION, false), 0, { 189: ['f4', 20] }))),
    /step of 20 along x/,
  );
});

t.test("a trace's weighting factor scales its integers", async (t) => {
  const counts = SECTION.map((values, k) => values.map((value) => value * 2 ** k));
  const fields = (k: number): Fields => ({ 169: ['i2', k], 189: ['i4', 1], 193: ['i4', -k] });
  const file = segy(counts, fields, {}, 'i4');
  t.same(await speeds(file), SECTION);
  t.same(await speeds({ file, inline: 1 }), SECTION.toReversed());
  t.match(await said(segy(SECTION, fields)), /weighting factor, 1, is not applied/);
});

t.test('a stale sample count gives way to the one that fits', async (t) => {
  // Five traces of 4 samples are as long as one of 260.
  for (const stale of [1001, 260])
    t.same(await speeds(segy(SECTION, () => ({}), { 3221: ['i2', stale] })), SECTION);
  t.same(await speeds(segy(SECTION, () => ({ 115: ['i2', 260] }))), SECTION);
});

t.test('revision 2 may count its extra trace headers in two bytes or four', async (t) => {
  for (const kind of ['i2', 'i4']) {
    const traces = SECTION.flatMap((values) => [Buffer.alloc(480), packed(values, 'f4', false)]);
    const header = put(segyFile(SECTION, 'f4').subarray(0, 3600), 0, { 3501: ['u1', 2], 3507: [kind, 1] });
    t.same(await speeds(save('vp.sgy', Buffer.concat([header, ...traces]))), SECTION, kind);
  }
});

t.test('esize=0 means that an RSF file is text', async (t) => {
  save('vp.asc', SECTION.map((values) => values.join(' ')).join('\n'));
  t.same(await speeds(save('vp.rsf', 'n1=4 n2=5 esize=0 in=vp.asc')), SECTION);
});

t.test('what is out of the plane is said to be unsupported', async (t) => {
  for (const sections of [
    { shots: [{ x: 50, z: 50, force: { y: 1 } }] },
    { shots: [{ x: 50, z: 50, moment: { xy: 1 } }] },
    { model: { c12: 1e9 } },
    { model: { gamma: 0.1 } },
    { record: { fields: ['uy'] } },
  ]) {
    const message = await refusal(load(sections));
    t.match(message, /SH waves and 3D are not supported/);
    t.notMatch(message, /Did you mean/);
  }
});

t.test('a region of cracks must end near the model', async (t) => {
  const cracks = [{ count: 1, length: 500, dip: 80, region: { z: [-1e17, 100] } }];
  t.match(await refusal(load({ model: { cracks } })), /cracks\[1\].region.z: reaches past the limit/);
});
