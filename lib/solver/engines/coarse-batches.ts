import type { Space } from '../../coarse/space.js';
import type { Team } from '../../parallel/team.js';
import { type Clock, waveletPair } from '../../stepping/clock.js';
import { alongTheLine, inertiaSignal } from '../../stepping/near-field.js';
import { loadUnit } from '../../stepping/sweeper.js';
import { waveletAt } from '../../survey/wavelet.js';
import type { Engine } from './engine.js';
import { PointResolver } from '../recording/point-resolver.js';
import type { Plan } from '../plan.js';

/**
 * Prepares batches for any method that steps coefficients, each element's from `starts` on. With `hasNearFields`,
 * sources and receivers get their near fields.
 */
export function coarseBatches(
  team: Team,
  { wavelet, band, solver }: Plan,
  clock: Clock,
  { domain, mesh, starts }: Pick<Space, 'domain' | 'mesh'> & { starts: Int32Array },
  hasNearFields = false,
): Engine['prepare'] {
  const resolver = new PointResolver(
    team,
    { domain, mesh },
    hasNearFields ? { frequency: band.peak, tolerance: solver.tolerance } : undefined,
  );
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
    // Each inertia is read as a probe of its own, after all the others.
    const read = reading.map(({ weights }) => weights);
    const inertias = reading.map(({ inertia }) => inertia && read.push(inertia) - 1);
    return {
      sources: loading.map(({ weights, inertia }) => ({ weights, inertia })),
      probes: read,
      signal(probe, readingOf) {
        if (inertias[probe] === undefined) return readingOf(probe);
        const signal = inertiaSignal(
          readingOf(inertias[probe]),
          clock.timeStep * clock.stepsPerSample,
          clock.frequency,
        );
        readingOf(probe).forEach((value, i) => (signal[i] += value));
        return signal;
      },
      units: loading.map(({ weights }) => loadUnit(weights, clock.timeStep)),
      missing: (lane, probe) => resolver.missing(loading[lane], probes[probe]),
      async draw(captured, into) {
        const snapshots = captured.map(({ values, lane, time, stride }, i) => {
          const { nearField } = loading[lane];
          if (!nearField || !isActing(time)) return { coefficients: values, stride, into: into[i] };
          // The fine solutions take the place of the coarse ones.
          const [plain, curved] = waveletPair(wavelet, clock, time);
          const factors = [alongTheLine(1, 0, band.peak), alongTheLine(0, 1, band.peak)].map(
            ([a, b]) => a * plain + b * curved,
          );
          const fields = new Map<number, Float32Array>();
          for (const [element, { fine, coarse }] of nearField) {
            fields.set(element, fine);
            coarse[0].forEach(
              (y, j) => (values[starts[element] + j] -= factors[0] * y + factors[1] * coarse[1][j]),
            );
          }
          return { coefficients: values, extra: { fields, factors }, stride, into: into[i] };
        });
        for (const parity of [0, 1]) {
          const rows = Array.from({ length: mesh.nz }, (_, row) => row).filter((row) => row % 2 === parity);
          await team.map(
            'recoverRow',
            rows.map((row) => ({ starts, row, snapshots })),
          );
        }
      },
    };
  };
}
