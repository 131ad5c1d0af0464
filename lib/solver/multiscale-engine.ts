import { coefficientStarts, type CoarseOperator } from '../coarse/operator.js';
import type { Domain } from '../fine/domain.js';
import { LINE } from '../kernels/kernels.js';
import type { Backend } from '../kernels/machine.js';
import type { Team } from '../parallel/team.js';
import {
  automaticStep,
  type Clock,
  longestSampleInterval,
  makeClock,
  requireStable,
  waveletPair,
} from '../stepping/clock.js';
import { findBorders, loadUnit } from '../stepping/sweeper.js';
import type { StoredSpace } from '../store/space.js';
import { waveletAt, waveletBand } from '../survey/wavelet.js';
import type { Engine } from './engine.js';
import { PointResolver } from './point-resolver.js';
import type { Problem } from './problem.js';
import { planTiling, provideBasis } from './provide-basis.js';
import { decompose, provideOperator } from './provide-operator.js';
import type { Runtime } from './solver.js';

/** The time error's share of the tolerance. */
const TIME_ERROR = 0.25;
/**
 * The largest stable ω dt is 2, or √12 at fourth order. The margin covers what Lanczos may miss, and keeps the
 * fastest modes, which near √12 step as if they were slow, out of the wavelet's band.
 */
const STABILITY = { 2: 0.98 * 2, 4: 0.96 * Math.sqrt(12) };

function coarseClock({ wavelet, duration, solver }: Problem, highestFrequency: number): Clock {
  const band = waveletBand(wavelet);
  const stable = STABILITY[solver.timeOrder] / highestFrequency;
  if (solver.timeStep !== 'auto') requireStable(solver.timeStep, stable);
  const timeStep =
    solver.timeStep === 'auto'
      ? automaticStep(stable, band, duration, solver.timeOrder, TIME_ERROR * solver.tolerance)
      : solver.timeStep;
  return makeClock(
    wavelet,
    duration,
    timeStep,
    solver.timeOrder,
    Math.max(1, Math.floor(longestSampleInterval(band) / 1.4 / timeStep)),
  );
}

/** A line of lanes costs as much as a few shots alone, so fewer than this go one at a time. */
const WORTH_A_LINE = { native: 4, wasm: 6 };

function preparer(
  team: Team,
  { wavelet }: Problem,
  clock: Clock,
  space: StoredSpace,
  operator: CoarseOperator,
): Engine['prepare'] {
  const starts = coefficientStarts(operator);
  const resolver = new PointResolver(team, space, operator, waveletBand(wavelet).peak);
  const isActing = (time: number): boolean =>
    [-1, 1].some((side) => Math.abs(waveletAt(wavelet, time + side * clock.timeStep)) > 1e-6 * clock.peak);
  return async ({ sources, probes, wanted }) => {
    const reading = await resolver.resolveProbes(probes);
    const loading = await resolver.resolveSources(
      sources,
      wanted.map((shot) => ({
        probes: shot.probes.map((probe) => probes[probe]),
        inSnapshot: shot.times.some(isActing),
      })),
    );
    return {
      sources: loading.map(({ weights }) => weights),
      probes: reading.map(({ weights }) => weights),
      units: loading.map(({ weights }) => loadUnit(weights, clock.timeStep)),
      missing: (lane, probe) => resolver.missing(loading[lane], probes[probe]),
      async draw(captured, into) {
        const snapshots = captured.map(({ values, lane, time, stride }, i) => {
          const fields = loading[lane].missing;
          const extra =
            fields && isActing(time) ? { fields, factors: waveletPair(wavelet, clock, time) } : undefined;
          return { coefficients: values, extra, stride, into: into[i] };
        });
        for (const parity of [0, 1]) {
          const rows = Array.from({ length: space.mesh.nz }, (_, row) => row).filter(
            (row) => row % 2 === parity,
          );
          await team.map(
            'recoverRow',
            rows.map((row) => ({ starts, row, snapshots })),
          );
        }
      },
    };
  };
}

/** Discontinuous Galerkin on the coarse mesh, with a multiscale basis in each element. */
export async function multiscaleEngine(
  team: Team,
  problem: Problem,
  domain: Domain,
  backend: Backend,
  runtime: Runtime,
): Promise<Engine> {
  const tiling = planTiling(problem, domain);
  const { mesh } = tiling;
  const basis = await provideBasis(team, tiling, runtime);
  await team.all('useSpace', basis.space);
  const operator = await provideOperator(team, basis, tiling.recipe.band.peak, runtime);
  const clock = coarseClock(problem, operator.highestFrequency);
  const { owners, subdomains } = decompose(mesh, operator, team.size);
  await team.each(
    'ownElements',
    Array.from({ length: subdomains }, (_, rank) => ({ operator, owners, rank, timeStep: clock.timeStep })),
  );

  const unknowns = coefficientStarts(operator).at(-1)!;
  const sizes = operator.sizes.toSorted();
  return {
    domain,
    clock,
    subdomains,
    figures: {
      unknowns,
      basis: {
        elements: { x: mesh.nx, z: mesh.nz },
        coarseCells: tiling.cells,
        functions: { min: sizes[0], mean: unknowns / sizes.length, max: sizes.at(-1)! },
        tiles: { built: basis.built, reused: basis.space.tiles.length - basis.built },
      },
    },
    lanesFor: (shots, asked) =>
      asked < WORTH_A_LINE[backend.kernels]
        ? 1
        : shots > LINE && backend.kernels === 'native'
          ? 2 * LINE
          : LINE,
    borders: (lanes) => findBorders(mesh, operator, owners, lanes),
    captureLength: () => unknowns,
    prepare: preparer(team, problem, clock, basis.space, operator),
  };
}
