// Small jobs drawn from a seed, of the kinds on which a trained basis is most easily wrong.
import { createMedium, type Survey } from '../lib/index.js';
import {
  Dice,
  EARTH_MODELS,
  EMPTY,
  FREE,
  type Model,
  MODELS,
  PORE,
  type Rock,
  WATER,
} from './sweep-models.js';

export interface SweepJob {
  /** What was drawn, in a few words. */
  name: string;
  survey: Survey;
}

/** Cells are a metre wide, so places are in cells. */
type Place = { x: number; z: number };

/** Seeds from here on draw water, empty cells, hills and Q. */
export const EARTH_SEEDS = 10000;
const CELLS_PER_WAVELENGTH = [10, 2000] as const;
/**
 * Cells, and cells times steps of a shot on the fine grid, that a job aims to stay within. Above `open` cells to a
 * wavelength only one side absorbs, since more would be most of the work.
 */
const BUDGET = { cells: 8000, work: 2.5e7, open: 300 };
const FIELDS = ['displacement', 'velocity', 'acceleration', 'pressure', 'strain'] as const;

/** Each is a function of the time in periods. The Ricker is not sampled. */
const SHAPES = {
  gaussian: (t: number): number => Math.exp(-((Math.PI * (t - 1.2)) ** 2)),
  step: (t: number): number => (1 + Math.tanh(2.2 * (t - 1.5) + 1.2 * (t - 1.5) ** 3)) / 2,
  'half sine': (t: number): number => (t > 1 && t < 2.5 ? Math.sin((Math.PI * (t - 1)) / 1.5) : 0),
  burst: (t: number): number => (t < 3 ? Math.sin((Math.PI * t) / 3) ** 2 * Math.sin(2 * Math.PI * t) : 0),
};
const WAVELETS = ['ricker', 'ricker', 'gaussian', 'step', 'half sine', 'burst'] as const;
const SAMPLES_PER_PERIOD = 24;

/** Corners are beyond any grid. Two half sines in three are filtered, as the warning about them advises. */
function wavelet(
  dice: Dice,
  name: (typeof WAVELETS)[number],
  frequency: number,
  periods: number,
): Survey['wavelet'] {
  if (name === 'ricker') return { ricker: frequency };
  const length = Math.ceil((periods + 1) * SAMPLES_PER_PERIOD);
  return {
    samples: Array.from({ length }, (_, k) => SHAPES[name](k / SAMPLES_PER_PERIOD)),
    interval: 1 / (SAMPLES_PER_PERIOD * frequency),
    ...(name === 'half sine' && dice.whole(1, 3) > 1 && { lowPass: 1.5 * frequency }),
  };
}

/** Draws places in the rock or a sea: anywhere, on top of the rock, or on the wall of a pore if there is one. */
function placer(dice: Dice, { nx, nz, rockAt, surface }: Model): () => Place {
  const isBelow = ({ x, z }: Place): boolean => !surface || z > Math.max(surface(x), surface(x + 1));
  const cells = Array.from({ length: nx * nz }, (_, i) => ({ x: i % nx, z: Math.floor(i / nx) })).filter(
    (cell) => isBelow(cell) && ![PORE, EMPTY].includes(rockAt(cell.x, cell.z)),
  );
  const solid = cells.filter(({ x, z }) => rockAt(x, z) !== WATER);
  const top = solid.filter(({ x, z }) => z === 0 || !isBelow({ x, z: z - 1 }));
  const walls = solid.filter(({ x, z }) => z > 0 && [PORE, EMPTY, WATER].includes(rockAt(x, z - 1)));
  const kinds = [cells, top, walls].filter((kind) => kind.length > 0);
  return () => {
    const kind = dice.pick(kinds);
    const cell = dice.pick(kind);
    const x = cell.x + dice.between(0.05, 0.95);
    if (kind === cells) return { x, z: cell.z + dice.between(0.05, 0.95) };
    return { x, z: kind === top && surface ? surface(x) : cell.z };
  };
}

/** The same Q in all the rock, and none in water. */
function loss(
  dice: Dice,
  vs: Float32Array,
  qFrequency: number,
): { qp: Float32Array; qs: number; qFrequency: number } {
  const qs = dice.scale(15, 200);
  const qp = qs * dice.between(1, 2);
  return { qp: vs.map((speed) => (speed > 0 ? qp : Infinity)), qs, qFrequency };
}

export function sweepJob(seed: number): SweepJob {
  const dice = new Dice(seed);
  const isEarth = seed >= EARTH_SEEDS;
  const kinds = Object.entries(isEarth ? EARTH_MODELS : MODELS);
  const [kind, build] = kinds[(isEarth ? seed - EARTH_SEEDS : seed) % kinds.length];
  // Under soil, the bedrock's speed shortens the step.
  const stiffer = kind === 'soil' ? 3 : kind === 'hills' ? 2 : 1;
  const wavelength = dice.scale(CELLS_PER_WAVELENGTH[0], CELLS_PER_WAVELENGTH[1] / stiffer);
  const shape = dice.pick(WAVELETS);
  // A few wavelengths across where the budget allows it, at about 20 steps for each cell of a wavelength.
  const cells = Math.min(
    BUDGET.cells,
    BUDGET.work / (20 * stiffer * wavelength),
    dice.between(4, 12) * wavelength ** 2,
  );
  const nz = Math.round(Math.sqrt(cells / dice.between(1.2, 3)));
  const model = build(dice, { nx: Math.round(cells / nz), nz, wavelength });
  const frequency = model.vs / wavelength;
  const periods = 3 + dice.between(1, 1.5) * Math.max(1, model.nx / wavelength);
  const plane = (key: keyof Rock): Float32Array =>
    new Float32Array(model.nx * model.nz).map(
      (_, cell) => model.rockAt(cell % model.nx, Math.floor(cell / model.nx))[key],
    );
  const signal = wavelet(dice, shape, frequency, periods);
  const oneOpen = { ...FREE, [kind === 'plate' ? 'right' : 'bottom']: 'absorbing' };
  const place = placer(dice, model);
  const field = dice.pick(FIELDS);
  const mechanisms = [
    { force: { z: 1 } },
    { force: { x: 0.8, z: 0.6 } },
    { moment: { xx: 1, zz: 1 } },
    { moment: { xz: 1 } },
  ];
  const shot = (): Survey['shots'][number] => {
    const at = place();
    const drawn = dice.pick(mechanisms);
    // On a level free face a shear moment sends out nothing, which leaves no trace for an error to be relative to.
    const isSilent =
      drawn.moment?.xz && (at.z < 1 || (at.z > model.nz - 1 && kind === 'plate') || Number.isInteger(at.z));
    const isWet = model.rockAt(Math.floor(at.x), Math.floor(at.z)) === WATER;
    return { ...at, ...(isSilent || isWet ? mechanisms[2] : drawn) };
  };
  const quality = isEarth && dice.pick([false, true]) && loss(dice, plane('vs'), frequency);
  const { surface } = model;
  return {
    name: `${kind}${quality ? `, Qs = ${Math.round(quality.qs)}` : ''}, ${Math.round(wavelength)} cells, ${shape}${'lowPass' in signal ? ', filtered' : ''}, ${field}`,
    survey: {
      medium: createMedium({
        nx: model.nx,
        nz: model.nz,
        spacing: 1,
        vp: plane('vp'),
        vs: plane('vs'),
        rho: plane('rho'),
        ...quality,
        ...(surface && {
          surface: Array.from({ length: 4 * model.nx + 1 }, (_, k) => ({ x: k / 4, z: surface(k / 4) })),
        }),
      }),
      boundaries:
        stiffer * wavelength > BUDGET.open && model.boundaries !== FREE ? oneOpen : model.boundaries,
      wavelet: signal,
      shots: Array.from({ length: 3 }, shot),
      receivers: Array.from({ length: 8 }, place),
      record: {
        duration: periods / frequency,
        interval: 1 / (SAMPLES_PER_PERIOD * frequency),
        fields: [field],
      },
    },
  };
}
