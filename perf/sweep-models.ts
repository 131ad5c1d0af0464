// The models that the sweep draws. Cells are a metre wide.
import type { Survey } from '../lib/index.js';
import { type Random, seededRandom } from '../lib/support/random.js';

export type Rock = { vp: number; vs: number; rho: number };

export interface Model {
  nx: number;
  nz: number;
  rockAt(ix: number, iz: number): Rock;
  boundaries: Survey['boundaries'];
  /** The S speed by which the cells to a wavelength are counted: the slowest but for cracks and pores. */
  vs: number;
  /** The z of the ground or the sea's level, if that is not the model's top. */
  surface?(x: number): number;
}

/** The cells along a model's sides, and to an S wavelength. */
type Size = { nx: number; nz: number; wavelength: number };

export const FREE = { top: 'free', bottom: 'free', left: 'free', right: 'free' } as const;
/** A pore is a solid as light as air, which does not shorten the time step. */
export const PORE: Rock = { vp: 3000, vs: 1900, rho: 1.2 };
export const WATER: Rock = { vp: 1500, vs: 0, rho: 1000 };
export const EMPTY: Rock = { vp: 0, vs: 0, rho: 0 };

export class Dice {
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
function pores(dice: Dice, { nx, nz }: Size, fill = PORE): Model {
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
    return isOpen ? fill : rock;
  };
  return { nx, nz, rockAt, boundaries: FREE, vs: rock.vs };
}

function cracks(dice: Dice, { nx, nz }: Size, fill?: Rock): Model {
  const rock = dice.rock(1800, 3200);
  const share = Math.sqrt(dice.scale(0.005, 0.1));
  const filling = fill ?? { ...rock, vp: share * rock.vp, vs: share * rock.vs };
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

/** A level or wavy seabed, under a sea whose surface is free, absorbs, or cuts the cells. */
function sea(dice: Dice, { nx, nz }: Size): Model {
  const rock = dice.rock(700, 2000);
  const [depth, relief] = [dice.between(0.3, 0.6) * nz, dice.pick([0, 0.3])];
  const rockAt = (ix: number, iz: number): Rock =>
    iz < depth * (1 + relief * Math.sin((7 * ix) / nx)) ? WATER : rock;
  const level = dice.between(0.1, 0.15 * nz);
  const top = dice.pick<Partial<Model>>([{}, { boundaries: { top: 'absorbing' } }, { surface: () => level }]);
  return { nx, nz, rockAt, boundaries: {}, vs: Math.min(rock.vs, WATER.vp), ...top };
}

function hills(dice: Dice, { nx, nz }: Size): Model {
  const [cover, base] = [dice.rock(800, 1400), dice.rock(1400, 2200)];
  const [height, turns, phase] = [dice.between(0.1, 0.35) * nz, dice.between(4, 14), dice.between(0, 7)];
  const surface = (x: number): number => (height * (1.05 + Math.sin(phase + (turns * x) / nx))) / 2;
  return { nx, nz, rockAt: (_, iz) => (iz < nz / 2 ? cover : base), boundaries: {}, vs: cover.vs, surface };
}

type Models = Record<string, (dice: Dice, size: Size) => Model>;

export const MODELS: Models = { plate, soil, pores, cracks, beds, tunnel };

export const EARTH_MODELS: Models = {
  sea,
  hills,
  'wet cracks': (dice, size) => cracks(dice, size, WATER),
  'empty pores': (dice, size) => pores(dice, size, EMPTY),
  'wet pores': (dice, size) => pores(dice, size, WATER),
  'empty cracks': (dice, size) => cracks(dice, size, EMPTY),
};
