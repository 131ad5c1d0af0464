import t from 'tap';
import { createMedium, modelShots, type ShotResult } from '../../lib/index.js';
import { below, misfit, scratchFolder } from '../support/solve.js';

const [nx, nz, spacing, time] = [60, 40, 5, 0.2];
const cells = (value: (ix: number, iz: number) => number): Float32Array =>
  new Float32Array(nx * nz).map((_, cell) => value(cell % nx, Math.floor(cell / nx)));
const isWater = (iz: number): boolean => iz < 20;
const medium = createMedium({
  nx,
  nz,
  spacing,
  vp: cells((_, iz) => (isWater(iz) ? 1500 : 2600)),
  vs: cells((_, iz) => (isWater(iz) ? 0 : 1400)),
  rho: cells((ix, iz) => (isWater(iz) ? 1000 : ix > 50 && ix < 55 && iz > 28 && iz < 33 ? 0 : 2100)),
  surface: 10,
});
/** Columns of a snapshot's nodes and cells, through the water and the rock. */
const places = [7, 23, 40].flatMap((ix) => Array.from({ length: 35 }, (_, k) => ({ ix, iz: 4 + k })));
const at = (shift: number) =>
  places.map(({ ix, iz }) => ({ x: spacing * (ix + shift), z: spacing * (iz + shift) }));

async function shoot(threads: number): Promise<ShotResult> {
  const { shots } = await modelShots(
    {
      medium,
      wavelet: { ricker: 10 },
      shots: [{ x: 152, depth: 40, moment: { xx: 1, zz: 1 } }],
      receivers: [...at(0), ...at(0.5)],
      record: { duration: time, interval: 0.01, fields: ['displacement', 'pressure'], snapshots: [time] },
      solver: { method: 'cg-fem' },
    },
    { threads, cache: scratchFolder() },
  );
  return shots[0];
}

t.test(
  'a snapshot has what receivers record, in water and in rock, and the same bits on any threads',
  async (t) => {
    const { gathers, snapshots } = await shoot(1);
    const [{ values, pressure }] = snapshots;
    const last = (name: string, first: number): number[] =>
      places.map((_, k) => gathers[name].values[(first + k + 1) * gathers[name].samples - 1]);
    ['ux', 'uz'].forEach((name, axis) => {
      const drawn = places.map(({ ix, iz }) => values[(axis * (nz + 1) + iz) * (nx + 1) + ix]);
      below(t, misfit(drawn, last(name, 0)), 0.02, name);
    });
    const drawn = places.map(({ ix, iz }) => pressure![iz * nx + ix]);
    below(t, misfit(drawn, last('pressure', places.length)), 0.002, 'pressure');
    t.same(
      [values[nx + 30], pressure![nx + 30], pressure![30 * nx + 52]].map(Math.abs),
      [0, 0, 0],
      'empty space is still',
    );
    t.same((await shoot(3)).snapshots, snapshots);
  },
);
