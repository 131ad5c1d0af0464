// The trained basis: drive a tile with random waves of the survey's band, and keep the shapes that recur.
import { countAbove, symmetricEigen } from '../../algebra/eigen.js';
import { gram, product } from '../../algebra/matrix.js';
import { clamp, extract, type Patch, type Rect, unpadded } from '../../fine/domain.js';
import { applyForm, highestFineFrequency } from '../../fine/element.js';
import { layersOf } from '../../fine/unknowns.js';
import type { Machine } from '../../kernels/machine.js';
import { shortestWave } from '../../medium/plate.js';
import type { Band } from '../../survey/band.js';
import { diagonalise, diagonaliseOrthonormal, type ElementBasis, emptyBasis } from '../element-basis.js';
import { meanSlowness } from '../element-size.js';
import type { TileContents } from '../tiles.js';
import { addedMass, withRing } from './explicit-mass.js';
import { type Film, film, snapshotsOf } from './film.js';
import { lossContrast, trainingLoss } from './lossy-training.js';

export interface Training {
  type: 'trained';
  band: Band;
  /** The functions in every element, or else the share of the snapshots' norm that they may leave out. */
  size: { count: number } | { residual: number };
  /** The model's thickness in metres, if it is a plate whose bending waves are shorter than its S waves. */
  plate?: number;
  /**
   * Set where a few motions may hold nearly all of the snapshots' norm: the rigid ones of elements far smaller than a
   * wavelength, the bending of a plate, or the ringing of grains between pores.
   */
  lopsided?: true;
  /** Set where waves have so few cells that the basis must take the fine solver's own mass. */
  explicitMass?: true;
  /** The waves feel the tile's loss: see lossy-training.ts. */
  lossy?: true;
  /**
   * The forcing is for waves this many times shorter. Smooth forcing hardly strains the rock beside a corner or in a
   * thin bed, as a source there does, and keeping more of its vectors would not make up for that.
   */
  roughness?: number;
}

/** Strain counts as it would in a wave of half the peak frequency: moment tensors need it to be accurate. */
const STRAIN_WEIGHT = 4;
/** Fewer snapshots than this to a function, and the functions fit only those snapshots. */
export const SNAPSHOTS_PER_FUNCTION = 2.5;
/** A tile is trained at most this often, and on at most this many times the snapshots of its first guess. */
const [MOST_ROUNDS, MOST_GROWTH] = [3, 4];
/** Energies below this share of the largest are float32 rounding. */
const NOISE = 1e-13;
/** Twice the RMS error of a number that is rounded to float32. */
const ROUNDING = 5e-8;
/** Shapes with more than this share are orthonormal to float32's precision, for all float64's rounding. */
const CLEAN = 1e-8;
/**
 * Any wave needs an element's three rigid motions and three even strains, however weak they are in training. So in a
 * lopsided tile, no shape counts for more than a few times the sixth. Among travelling waves none has that much.
 */
const [ESSENTIAL, LOUDEST] = [6, 8];
/** A tile is lopsided with elements under this share of an S wavelength, or with densities this many times apart. */
export const [SMALL_ELEMENT, HOLLOW] = [0.25, 10];
/** The forcing of a lopsided tile is for waves of at most this many elements, or it would hardly strain them. */
const LONGEST_WAVE = 2.5;
/**
 * Grains ring at frequencies that their narrow contacts set, and a tile's free edges cut some of those. So small
 * elements with pores may leave out only this share of the usual residual.
 */
const AMONG_PORES = 0.06;
/**
 * A fluid's forcing is for its own waves, of at most this many elements. Much rougher pressures would squeeze it without exciting
 * waves, and smoother ones would not teach it the eddy-free flow round a source.
 */
const LONGEST_SOUND = 1.8;
/** A face's penalties feel a fluid's shear, which its norm does not. So an element with fluid may leave out only this share. */
const WITH_FLUID = 0.4;
/** With fewer cells to the shortest wave, the fine solver's mass differs from M by enough to matter. A tightened basis takes more. */
const FEW_CELLS = 32;

/** Beyond a tightening of `from`, the forcing's waves shorten as a `power` of it: `most` times, and to so many `cells`. */
const ROUGH = { from: 4, power: 0.6, most: 5, cells: 8 };
/** The functions needed grow as about this power of the roughness. */
export const ROUGH_GROWTH = 0.8;

export function roughnessFor(tightening: number): number {
  return clamp((tightening / ROUGH.from) ** ROUGH.power, 1, ROUGH.most);
}

function shearWavelengths({ patch, elements }: TileContents, { peak }: Band): number[] {
  return elements.map((rect) => 1 / (peak * meanSlowness(patch, rect)));
}

/** The longer side of each element, in metres. */
function sides({ patch: { grid }, elements }: TileContents): number[] {
  return elements.map(({ nx, nz }) => Math.max(nx * grid.dx, nz * grid.dz));
}

function isHollow({ patch: { rho } }: TileContents): boolean {
  let [lightest, heaviest] = [Infinity, 0];
  for (let cell = 0; cell < rho.length; cell++) {
    lightest = Math.min(lightest, rho[cell]);
    heaviest = Math.max(heaviest, rho[cell]);
  }
  return heaviest > HOLLOW * lightest;
}

/** ∞ without fluid. */
function slowestSound({ fluid, c11, rho }: Patch): number {
  const slowest = (least: number, mark: number, cell: number): number =>
    mark ? Math.min(least, c11[cell] / rho[cell]) : least;
  return Math.sqrt(fluid?.reduce(slowest, Infinity) ?? Infinity);
}

function hasSmallElements(contents: TileContents, band: Band): boolean {
  const lengths = sides(contents);
  return shearWavelengths(contents, band).every((wavelength, i) => lengths[i] < SMALL_ELEMENT * wavelength);
}

/** The training that a tile's own rock asks for. A tile that needs nothing more keeps its recipe, and so its key. */
export function suitedTo(
  contents: TileContents,
  training: Training,
  exactMass = false,
  tightening = 1,
): Training {
  const { grid, element } = contents.patch;
  const { size } = training;
  const [hollow, small] = [isHollow(contents), hasSmallElements(contents, training.band)];
  const shortest = shortestWave(Math.min(...shearWavelengths(contents, training.band)), training.plate);
  const roughness = roughnessFor(tightening);
  const hasFewCells = shortest < FEW_CELLS * Math.sqrt(tightening) * Math.max(grid.dx, grid.dz);
  return {
    ...training,
    ...('residual' in size && hollow && small && { size: { residual: AMONG_PORES * size.residual } }),
    ...((hollow || small || training.plate !== undefined) && { lopsided: true }),
    ...(contents.loss &&
      lossContrast(contents.patch, contents.loss, tightening) >
        ('residual' in size ? 2 * size.residual : 0) && { lossy: true }),
    ...(roughness > 1 && { roughness }),
    ...(hasFewCells && !exactMass && element === 'tuned' && 'residual' in size && { explicitMass: true }),
  };
}

/** The fewest leading energies that leave out at most `residual`² of the sum, in which none counts above `most`. */
function countFor(energies: Float64Array, residual: number, most: number): number {
  let allowed = residual ** 2 * energies.reduce((sum, energy) => sum + Math.min(most, energy), 0);
  let count = energies.length;
  while (count > 1 && (allowed -= Math.max(0, energies[count - 1])) >= 0) count--;
  return count;
}

/** Proper orthogonal decomposition in the norm M + 4 K / ω0². */
function decompose(
  machine: Machine,
  tile: Patch,
  rect: Rect,
  frames: Film,
  training: Training,
): ElementBasis {
  const element = extract(unpadded(tile), rect);
  if (!element.rho.some(Boolean)) return emptyBasis(rect);
  const x = snapshotsOf(machine, frames, rect, layersOf(element));
  const { band, size, lopsided } = training;
  const weight = STRAIN_WEIGHT / (2 * Math.PI * band.peak) ** 2;
  const energies = gram(machine, x, applyForm(machine, element, 1, weight, x));
  const { values, vectors } = symmetricEigen(machine, energies, 'descending');
  // A snapshot's rounding is as rough as the grid allows, and each has its own, which would pass for a new shape.
  const rounding = lopsided ? (weight * (ROUNDING * highestFineFrequency(element)) ** 2) / x.columns : 0;
  const total = values.reduce((sum, energy) => sum + energy);
  const real = values.subarray(0, countAbove(values, Math.max(NOISE, (rounding * total) / values[0])));
  const most = lopsided ? LOUDEST * real[Math.min(ESSENTIAL, real.length) - 1] : Infinity;
  const count =
    'count' in size
      ? Math.min(size.count, real.length)
      : countFor(real, size.residual * (element.fluid ? WITH_FLUID : 1), most);
  const mixtures = vectors(count, (energy) => 1 / Math.sqrt(energy));
  const span = product(machine, x, mixtures);
  if (training.explicitMass) {
    const wider = product(
      machine,
      snapshotsOf(machine, frames, withRing(tile, rect), layersOf(tile)),
      mixtures,
    );
    return diagonalise(machine, element, span, addedMass(machine, tile, rect, wider));
  }
  return count <= countAbove(values, CLEAN)
    ? diagonaliseOrthonormal(machine, element, span, weight)
    : diagonalise(machine, element, span);
}

/** The length of the waves that an element is trained on, from that of its S waves and its longer side. */
export function trainedWavelength(shear: number, side: number, { plate, lopsided }: Training): number {
  return Math.min(shortestWave(shear, plate), lopsided ? LONGEST_WAVE * side : Infinity);
}

/** A guess at the functions that an element needs, from its size in the waves that it is trained on. */
export function expectedFunctions(width: number, height: number, size: Training['size']): number {
  if ('count' in size) return size.count;
  return Math.ceil(
    (Math.log(size.residual) / Math.log(0.005)) * (13 + 26 * (width + height) + 25 * width * height),
  );
}

export function trainTile(machine: Machine, contents: TileContents, training: Training): ElementBasis[] {
  const { patch, elements } = contents;
  if (!patch.rho.some(Boolean)) return elements.map(emptyBasis);
  const { dx, dz } = patch.grid;
  const lengths = sides(contents);
  const wavelengths = shearWavelengths(contents, training.band).map((shear, i) =>
    trainedWavelength(shear, lengths[i], training),
  );
  const shortest = Math.min(...wavelengths);
  const forced = Math.min(
    shortest,
    Math.max(shortest / (training.roughness ?? 1), ROUGH.cells * Math.max(dx, dz)),
  );
  const sound = Math.min(slowestSound(patch) / training.band.peak, LONGEST_SOUND * Math.max(...lengths));
  const forcing = { solid: forced, fluid: (sound * forced) / shortest };
  const guess = Math.max(
    ...elements.map(({ nx, nz }, i) =>
      Math.min(
        2 * (nx + 1) * (nz + 1),
        (shortest / forced) ** ROUGH_GROWTH *
          expectedFunctions((nx * dx) / wavelengths[i], (nz * dz) / wavelengths[i], training.size),
      ),
    ),
  );
  const loss = training.lossy && trainingLoss(contents.loss!, training.band);
  // If the guess proves short, train again for longer.
  for (let round = 1, expected = guess; ; round++) {
    const snapshots = Math.ceil((SNAPSHOTS_PER_FUNCTION * expected) / 8) * 8;
    const bases = machine.arena.scoped(() => {
      // The explicit stepper has only the tuned element, whose waves serve the standard one as well.
      const frames = film(machine, { ...patch, element: 'tuned' }, training.band, forcing, snapshots, loss);
      return elements.map((rect) =>
        machine.arena.scoped(() => decompose(machine, patch, rect, frames, training)),
      );
    });
    const found = Math.max(...bases.map((basis) => basis.size));
    const isLast = round === MOST_ROUNDS || expected === MOST_GROWTH * guess;
    if (isLast || 0.85 * SNAPSHOTS_PER_FUNCTION * found <= snapshots) return bases;
    expected = Math.min(1.15 * found, MOST_GROWTH * guess);
  }
}
