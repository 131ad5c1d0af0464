import type { Patch } from '../../fine/domain.js';
import type { GridStepper } from '../../fine/grid-stepper.js';
import type { Block } from '../../kernels/arena.js';
import { LINE, roundUp } from '../../kernels/kernels.js';
import type { Machine } from '../../kernels/machine.js';
import { seededRandom } from '../../support/random.js';
import type { Band } from '../../survey/band.js';
import { fitToMatter } from './random-pressures.js';

/** The forcing goes this far past the band, whose tail the accelerations from a moment tensor still hold. */
const BEYOND = 1.1;

/** The forcing's amplitude at a frequency: f w^0.3, with w the wavelet's spectrum, held at 1 below its peak. */
function amplitudeAt({ peak, highest, spectrum }: Band, frequency: number): number {
  const weight =
    frequency < peak ? 1 : spectrum[Math.round(Math.min(1, frequency / highest) * (spectrum.length - 1))];
  return (frequency / peak) * weight ** 0.3;
}

/** Independent band-limited signals as [time, signal], each a sum of sines with random amplitudes. */
function randomSignals(
  { arena, kernels }: Machine,
  band: Band,
  count: number,
  times: number,
  interval: number,
): Block<Float32Array> {
  const signals = arena.float32(times * count);
  arena.scoped(() => {
    const terms = 2 * Math.max(1, Math.floor(BEYOND * band.highest * times * interval));
    const sines = arena.float32(times * terms);
    // They are ramped in over a period.
    const ramp = new Float64Array(times).map(
      (_, time) => Math.sin((Math.PI / 2) * Math.min(1, time * interval * band.peak)) ** 2,
    );
    for (let term = 0; term < terms; term += 2) {
      const frequency = ((term / 2 + 1) * BEYOND * band.highest) / (terms / 2);
      const turn = 2 * Math.PI * frequency * interval;
      const [c, s] = [Math.cos(turn), Math.sin(turn)];
      // A sine and its cosine are turned together from each instant to the next.
      let [sine, cosine] = [0, amplitudeAt(band, frequency) / Math.sqrt(terms)];
      for (let time = 0; time < times; time++) {
        sines.data[time * terms + term] = ramp[time] * sine;
        sines.data[time * terms + term + 1] = ramp[time] * cosine;
        const next = c * sine + s * cosine;
        cosine = c * cosine - s * sine;
        sine = next;
      }
    }
    const random = seededRandom(1);
    const weights = arena.float32(terms * count);
    for (let i = 0; i < weights.data.length; i++) weights.data[i] = 2 * random.uniform() - 1;
    kernels.gemm32(times, count, terms, sines.at, terms, 1, weights.at, count, signals.at, count, 0);
  });
  return signals;
}

/** [lattice point, node]: Gaussians of σ = 0.7 of their spacing, which is at most `spacing` cells. */
function gaussians(
  { arena }: Machine,
  cells: number,
  spacing: number,
  stride: number,
): { at: number; points: number } {
  const gaps = Math.ceil(cells / Math.max(1, spacing));
  const { at, data } = arena.float32((gaps + 1) * stride);
  for (let point = 0; point <= gaps; point++) {
    for (let node = 0; node <= cells; node++) {
      const distance = ((node * gaps) / cells - point) / 0.7;
      if (Math.abs(distance) < 6) data[point * stride + node] = Math.exp(-(distance ** 2) / 2);
    }
  }
  return { at, points: gaps + 1 };
}

/**
 * Smooth random accelerations all over a grid, from signals on a lattice `spacing` metres apart. Returns a
 * function that makes those at one of `times` instants, `interval` seconds apart, the stepper's first load
 * if the instant is even, and its second if it is odd.
 */
export function randomForcing(
  machine: Machine,
  stepper: GridStepper,
  patch: Patch,
  { band, spacing, times, interval }: { band: Band; spacing: number; times: number; interval: number },
): (time: number) => void {
  const { stride, rows } = stepper;
  const { nx, nz, dx, dz } = patch.grid;
  const across = gaussians(machine, nx, spacing / dx, stride);
  const down = gaussians(machine, nz, spacing / dz, rows);
  const count = roundUp(2 * across.points * down.points, LINE);
  const signals = randomSignals(machine, band, count, times, interval);
  const lines = machine.arena.float32(2 * down.points * stride);
  const load = stepper.allocateLoads(0, rows);
  const fit = fitToMatter(stepper, patch, spacing);
  return (time) => {
    const { gemm32 } = machine.kernels;
    gemm32(
      2 * down.points,
      stride,
      across.points,
      signals.at + 4 * time * count,
      across.points,
      1,
      across.at,
      stride,
      lines.at,
      stride,
      0,
    );
    gemm32(
      rows,
      2 * stride,
      down.points,
      down.at,
      1,
      rows,
      lines.at,
      2 * stride,
      load.at + 4 * (time & 1) * 2 * stride,
      4 * stride,
      0,
    );
    fit?.(load.data.subarray((time & 1) * 2 * stride));
  };
}
