import { coefficientStarts, type CoarseOperator } from '../coarse/operator.js';
import { splitByElement, weigh } from '../coarse/space.js';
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
} from '../stepping/clock.js';
import { coarseUnit } from '../stepping/coarse-subdomain.js';
import { correctedElements, type NearField } from '../stepping/near-field.js';
import { findBorders } from '../stepping/sweeper.js';
import type { StoredSpace } from '../store/space.js';
import { waveletAt, waveletBand } from '../survey/wavelet.js';
import type { Engine } from './engine.js';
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

function finisher(
  team: Team,
  { wavelet }: Problem,
  space: StoredSpace,
  operator: CoarseOperator,
): Engine['finisher'] {
  const starts = coefficientStarts(operator);
  const frequency = waveletBand(wavelet).peak;
  return async ({ sources, probes, clock }, wanted) => {
    const parts = probes.map((probe) => [...splitByElement(space.domain, space.mesh, probe)]);
    const lanes = [...sources.keys()].filter((lane) => {
      const near = new Set(correctedElements(space, sources[lane]));
      return (
        wanted[lane].probes.some((probe) => parts[probe].some(([element]) => near.has(element))) ||
        wanted[lane].times.some((time) => Math.abs(waveletAt(wavelet, time)) > 1e-6 * clock.peak)
      );
    });
    const found = await team.map(
      'nearField',
      lanes.map((lane) => ({ operator, source: sources[lane], frequency })),
    );
    const fields = new Map<number, NearField>(lanes.map((lane, i) => [lane, found[i]]));
    return {
      missing: (lane, probe) =>
        parts[probe].reduce((sum, [element, part]) => {
          const field = fields.get(lane)?.get(element);
          return field ? sum + weigh(part, field, 1)[0] : sum;
        }, 0),
      async draw(captured, into) {
        const snapshots = captured.map(({ values, lane, time, stride }, i) => {
          const near = fields.get(lane);
          return {
            coefficients: values,
            extra: near && { fields: near, factor: waveletAt(wavelet, time) },
            stride,
            into: into[i],
          };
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
    lanesFor: (shots) =>
      shots < WORTH_A_LINE[backend.kernels]
        ? 1
        : shots > LINE && backend.kernels === 'native'
          ? 2 * LINE
          : LINE,
    borders: (lanes) => findBorders(mesh, operator, owners, lanes),
    unit: (source) => coarseUnit(basis.space, source, clock.timeStep),
    captureLength: () => unknowns,
    finisher: finisher(team, problem, basis.space, operator),
  };
}
