// Small jobs drawn from a seed, of the kinds on which a trained basis is most easily wrong.
import { createMedium, type Survey } from '../lib/index.js';
import { type Random, seededRandom } from '../lib/support/random.js';

export interface SweepJob {
  /** What was drawn, in a few words. */
  name: string;
  survey: Survey;
}

/** Cells are a metre wide, so places are in cells. */
type Place = { x: number; z: number };
type Rock = { vp: number; vs: number; rho: number };

interface Model {
  nx: number;
  nz: number;
  rockAt(ix: number, iz: number): Rock;
  boundaries: Survey['boundaries'];
  /** The S speed by which the cells to a wavelength are counted: the slowest but for cracks and pores. */
  vs: number;
}

/** The cells along a model's sides, and to an S wavelength. */
type Size = { nx: number; nz: number; wavelength: number };

const CELLS_PER_WAVELENGTH = [10, 2000] as const;
/**
 * Cells, and cells times steps of a shot on the fine grid, that a job aims to stay within. Above `open` cells to a
 * wavelength only one side absorbs, since more would be most of the work.
 */
const BUDGET = { cells: 8000, work: 2.5e7, open: 300 };
const FREE = { top: 'free', bottom: 'free', left: 'free', right: 'free' } as const;
const FIELDS = ['displacement', 'velocity', 'acceleration', 'pressure', 'strain'] as const;
/** A pore is a solid as light as air, which does not shorten the time step. */
const PORE: Rock = { vp: 3000, vs: 1900, rho: 1.2 };

class Dice {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.random.uniform();
  }

  /** Uniform in the logarithm. */
  scale(low: number, high: number): number {
    return low * (high / low) ** this.random.uniform();
  }

  /** From `low` to `high`, both included. */
  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.whole(0, items.length - 1)];
  }

  rock(slowest: number, fastest: number, ratio = this.between(1.55, 2.1)): Rock {
    const vs = this.scale(slowest, fastest);
    return { vp: ratio * vs, vs, rho: this.between(1800, 2800) };
  }
}

function plate(dice: Dice, { wavelength }: Size): Model {
  const rock = dice.rock(1200, 3200);
  const nz = dice.whole(2, Math.min(12, Math.max(2, wavelength / 5)));
  // A few bending waves long.
  const nx = Math.round(Math.min(900, dice.between(3, 8) * Math.sqrt(3 * nz * wavelength)));
  const boundaries = dice.pick([FREE, { top: 'free', bottom: 'free' } as const]);
  return { nx, nz, rockAt: () => rock, boundaries, vs: rock.vs };
}

function soil(dice: Dice, { nx, nz }: Size): Model {
  const soft = dice.rock(120, 400, dice.scale(1.8, 8));
  const bedrock = dice.rock(2 * soft.vs, 3.5 * soft.vs);
  const [depth, relief] = [dice.between(0.1, 0.5) * nz, dice.pick([0, 0.4])];
  const rockAt = (ix: number, iz: number): Rock =>
    iz < depth * (1 + relief * Math.sin((7 * ix) / nx)) ? soft : bedrock;
  return { nx, nz, rockAt, boundaries: {}, vs: soft.vs };
}

/** Round pores that overlap, the larger with a grain inside that touches nothing. */
function pores(dice: Dice, { nx, nz }: Size): Model {
  const rock = dice.rock(2500, 4000);
  const largest = Math.max(3, Math.min(nx, nz) / 7);
  const count = Math.ceil((dice.between(0.05, 0.25) * nx * nz) / (1.5 * largest ** 2));
  const holes = Array.from({ length: count }, () => ({
    x: dice.between(0, nx),
    z: dice.between(0, nz),
    radius: dice.between(0.3, 1) * largest,
  }));
  const rockAt = (ix: number, iz: number): Rock => {
    const isOpen = holes.some(({ x, z, radius }) => {
      const distance = Math.hypot(ix + 0.5 - x, iz + 0.5 - z);
      return distance < radius && (radius < 0.7 * largest || distance > 0.5 * radius);
    });
    return isOpen ? PORE : rock;
  };
  return { nx, nz, rockAt, boundaries: FREE, vs: rock.vs };
}

function cracks(dice: Dice, { nx, nz }: Size): Model {
  const rock = dice.rock(1800, 3200);
  const share = Math.sqrt(dice.scale(0.005, 0.1));
  const filling = { ...rock, vp: share * rock.vp, vs: share * rock.vs };
  const cracked = new Set<number>();
  const dip = dice.between(0, Math.PI);
  for (let left = (dice.between(0.01, 0.04) * nx * nz) / 10; left > 0; left--) {
    const [x, z, angle] = [dice.between(0, nx), dice.between(0, nz), dip + dice.between(-0.4, 0.4)];
    for (let along = dice.between(5, 15); along > 0; along -= 0.25) {
      const ix = Math.floor(x + along * Math.cos(angle));
      if (ix >= 0 && ix < nx) cracked.add(Math.floor(z + along * Math.sin(angle)) * nx + ix);
    }
  }
  const rockAt = (ix: number, iz: number): Rock => (cracked.has(iz * nx + ix) ? filling : rock);
  return { nx, nz, rockAt, boundaries: dice.pick([FREE, {}]), vs: rock.vs };
}

function beds(dice: Dice, { nx, nz }: Size): Model {
  const rows: Rock[] = [];
  while (rows.length < nz + nx) rows.push(...Array<Rock>(dice.whole(1, 5)).fill(dice.rock(1000, 2600)));
  const slope = dice.pick([0, dice.between(0, 0.3)]);
  const rockAt = (ix: number, iz: number): Rock => rows[Math.floor(iz + slope * ix)];
  return { nx, nz, rockAt, boundaries: dice.pick([{}, { top: 'absorbing' } as const]), vs: 1000 };
}

/** A square tunnel, for points on its walls. */
function tunnel(dice: Dice, { nx, nz }: Size): Model {
  const rock = dice.rock(2000, 3200);
  const [x, z] = [dice.between(0.3, 0.7) * nx, dice.between(0.4, 0.6) * nz];
  const half = Math.max(2, dice.between(0.06, 0.2) * nz);
  const rockAt = (ix: number, iz: number): Rock =>
    Math.abs(ix - x) < half && Math.abs(iz - z) < half ? PORE : rock;
  return { nx, nz, rockAt, boundaries: {}, vs: rock.vs };
}

const MODELS = { plate, soil, pores, cracks, beds, tunnel };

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

/** Draws places in the rock: anywhere, on the top, or on the wall of a pore if there is one. */
function placer(dice: Dice, { nx, nz, rockAt }: Model): () => Place {
  const cells = Array.from({ length: nx * nz }, (_, i) => ({ x: i % nx, z: Math.floor(i / nx) })).filter(
    ({ x, z }) => rockAt(x, z) !== PORE,
  );
  const top = cells.filter(({ z }) => z === 0);
  const walls = cells.filter(({ x, z }) => z > 0 && rockAt(x, z - 1) === PORE);
  const kinds = [cells, top, walls].filter((kind) => kind.length > 0);
  return () => {
    const kind = dice.pick(kinds);
    const { x, z } = dice.pick(kind);
    return { x: x + dice.between(0.05, 0.95), z: kind === cells ? z + dice.between(0.05, 0.95) : z };
  };
}

export function sweepJob(seed: number): SweepJob {
  const dice = new Dice(seed);
  const [kind, build] = Object.entries(MODELS)[seed % Object.keys(MODELS).length];
  // Under soil, the bedrock's speed shortens the step.
  const stiffer = kind === 'soil' ? 3 : 1;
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
    return { ...at, ...(isSilent ? mechanisms[2] : drawn) };
  };
  return {
    name: `${kind}, ${Math.round(wavelength)} cells, ${shape}${'lowPass' in signal ? ', filtered' : ''}, ${field}`,
    survey: {
      medium: createMedium({
        nx: model.nx,
        nz: model.nz,
        spacing: 1,
        vp: plane('vp'),
        vs: plane('vs'),
        rho: plane('rho'),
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
