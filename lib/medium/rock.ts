import { listed } from '../support/wording.js';
import { type Fault, type Flaw, FlawedCells } from './faults.js';
import { allocateMedium, type Medium, PROPERTIES, type Rock, rockAt, STIFFNESSES } from './medium.js';
import { isPositiveDefinite, setRock, setThomsen, tiltRock } from './stiffness.js';

const THOMSEN_KEYS = ['vp', 'vs', 'epsilon', 'delta'] as const;
export const ROCK_KEYS = [...THOMSEN_KEYS, 'tilt', ...PROPERTIES] as const;
export type RockKey = (typeof ROCK_KEYS)[number];

/**
 * Rock as users describe it, in SI units and degrees: vp, vs and rho with optional epsilon and delta, or rho
 * and the stiffnesses. Either kind may be tilted. What is optional defaults to 0.
 */
export type RockDescription<Value> = Partial<Record<RockKey, Value>>;

/** One value for all cells, or one for each as [z, x]. */
export type CellValues = number | ArrayLike<number>;

const WATER = { remedy: 'That looks like water, which is not supported.', water: true };
const NOT_POSITIVE = 'Give those cells the value of a real rock; air and null markers are not supported.';
const FLAWS = {
  rho: { key: 'rho', has: 'rho ≤ 0', remedy: NOT_POSITIVE },
  vp: { key: 'vp', has: 'vp ≤ 0', remedy: NOT_POSITIVE },
  vs: { key: 'vs', has: 'vs < 0', remedy: NOT_POSITIVE },
  vsWater: { key: 'vs', has: 'vs = 0', ...WATER },
  c55Water: { key: 'c55', has: 'c55 = 0', ...WATER },
  ratio: {
    key: 'vs',
    has: 'vs ≥ vp, so the stiffness is not positive definite',
    remedy: 'Check that vp and vs are not swapped, and are in the same unit.',
  },
  delta: {
    key: 'delta',
    has: 'delta below (vs² / vp² − 1) / 2, which gives no real c13',
    remedy: 'Raise delta, or lower vs.',
  },
  thomsen: {
    has: 'an epsilon and delta whose stiffness is not positive definite',
    remedy: 'Lower delta or raise epsilon. Both are fractions, not percentages.',
  },
  stiffness: {
    has: 'a stiffness that is not positive definite',
    remedy: 'It needs c11, c33, c55 > 0 and c13² < c11 c33, with c15 and c35 small beside them.',
  },
} satisfies Record<string, Flaw>;

const NOT_FINITE: Flaw[] = ROCK_KEYS.map((key) => ({
  key,
  has: `NaN or infinity for ${key}`,
  remedy: 'Replace those values, or leave those cells out.',
}));

/** What is missing from a description, or does not belong with the rest. */
export function keyFaults(description: RockDescription<unknown>): Fault[] {
  const given = (key: RockKey): boolean => description[key] !== undefined;
  const stiffness = STIFFNESSES.find(given);
  const thomsen = THOMSEN_KEYS.find(given);
  const choice = 'Give vp, vs and rho, or else c11, c13, c33, c55 and rho.';
  if (stiffness && thomsen) return [{ key: stiffness, message: `cannot be used with ${thomsen}. ${choice}` }];
  const needed: RockKey[] = stiffness ? ['c11', 'c13', 'c33', 'c55', 'rho'] : ['vp', 'vs', 'rho'];
  const missing = needed.filter((key) => !given(key));
  if (missing.length === 0) return [];
  return [{ message: `${listed(missing, 'and')} ${missing.length === 1 ? 'is' : 'are'} missing. ${choice}` }];
}

/** Turns one cell's values, in the order of ROCK_KEYS, into an untilted rock. */
function convert(rock: Rock, values: Float64Array, thomsen: boolean): Flaw | undefined {
  rock.rho = values[11];
  if (!thomsen) {
    rock.c11 = values[5];
    rock.c13 = values[6];
    rock.c15 = values[7];
    rock.c33 = values[8];
    rock.c35 = values[9];
    rock.c55 = values[10];
    return rock.rho <= 0 ? FLAWS.rho : rock.c55 === 0 ? FLAWS.c55Water : undefined;
  }
  const vp = values[0];
  const vs = values[1];
  if (rock.rho <= 0) return FLAWS.rho;
  if (vp <= 0) return FLAWS.vp;
  if (vs <= 0) return vs === 0 ? FLAWS.vsWater : FLAWS.vs;
  if (vs >= vp) return FLAWS.ratio;
  setThomsen(rock, vp, vs, values[2], values[3]);
  return Number.isNaN(rock.c13) ? FLAWS.delta : undefined;
}

function fillCells(medium: Medium, description: RockDescription<CellValues>, flawed: FlawedCells): void {
  const given = ROCK_KEYS.map((key) => description[key] ?? 0);
  const values = Float64Array.from(given, (value) => (typeof value === 'number' ? value : 0));
  const slots = [...given.keys()].filter((slot) => typeof given[slot] !== 'number');
  const arrays = slots.map((slot) => given[slot] as ArrayLike<number>);
  const badConstant = values.findIndex((value) => !Number.isFinite(value));
  const thomsen = description.vp !== undefined;
  const indefinite = thomsen ? FLAWS.thomsen : FLAWS.stiffness;
  const rock = rockAt(medium, 0);

  for (let cell = 0, cells = medium.rho.length; cell < cells; cell++) {
    let flaw = badConstant < 0 ? undefined : NOT_FINITE[badConstant];
    for (let k = 0; k < slots.length; k++) {
      const value = arrays[k][cell];
      values[slots[k]] = value;
      if (!Number.isFinite(value)) flaw = NOT_FINITE[slots[k]];
    }
    flaw ??= convert(rock, values, thomsen);
    if (!flaw) {
      tiltRock(rock, values[4]);
      setRock(medium, cell, rock);
      if (!isPositiveDefinite(medium, cell)) flaw = indefinite;
    }
    if (flaw) flawed.add(flaw, cell);
  }
}

/** The rock of a description that has passed `keyFaults`. It is of use only when there are no faults. */
export function uniformRock(description: RockDescription<number>): { rock: Rock; faults: Fault[] } {
  const cell = allocateMedium({ nx: 1, nz: 1, dx: 1, dz: 1, origin: { x: 0, z: 0 } });
  const flawed = new FlawedCells();
  fillCells(cell, description, flawed);
  return { rock: rockAt(cell, 0), faults: flawed.faults() };
}

/**
 * Fills a medium from a description that has passed `keyFaults`. Each cell is read before it is written, so
 * the description's arrays may be the medium's own.
 */
export function fillMedium(medium: Medium, description: RockDescription<CellValues>): Fault[] {
  if (ROCK_KEYS.every((key) => typeof (description[key] ?? 0) === 'number')) {
    const { rock, faults } = uniformRock(description as RockDescription<number>);
    for (const property of PROPERTIES) medium[property].fill(rock[property]);
    return faults;
  }
  const flawed = new FlawedCells(medium.grid);
  fillCells(medium, description, flawed);
  return flawed.faults();
}

/** The cells of a finished medium that no solver could use. */
export function mediumFaults(medium: Medium): Fault[] {
  const flawed = new FlawedCells(medium.grid);
  const { rho } = medium;
  for (let cell = 0; cell < rho.length; cell++) {
    if (!(rho[cell] > 0 && rho[cell] < Infinity)) flawed.add(FLAWS.rho, cell);
    else if (!isPositiveDefinite(medium, cell)) flawed.add(FLAWS.stiffness, cell);
  }
  return flawed.faults();
}
