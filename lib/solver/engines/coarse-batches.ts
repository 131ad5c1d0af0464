import type { Space } from '../../coarse/space.js';
import type { Functional } from '../../fine/points.js';
import type { Team } from '../../parallel/team.js';
import { type Clock, waveletPair } from '../../stepping/clock.js';
import { alongTheLine, inertiaSignal } from '../../stepping/near-field.js';
import { nearPairs } from '../../stepping/near-loss.js';
import { loadUnit } from '../../stepping/sweeper.js';
import { remembered } from '../../support/remembered.js';
import { waveletAt } from '../../survey/wavelet.js';
import type { BatchOrder, Engine } from './engine.js';
import type { Blend } from '../recording/blends.js';
import type { Channel, Mix } from '../recording/mixer.js';
import { PointResolver } from '../recording/point-resolver.js';
import { aimOf, type Plan } from '../plan.js';

/** How one gather is recorded. */
interface Layout {
  blends: (Blend<Functional> & Pick<Mix, 'receivers'>)[];
  /** The probes that are read, and those whose inertias are. */
  plain: Functional[];
  inertial: Functional[];
}

/**
 * Prepares batches for any method that steps coefficients, each element's from `starts` on. With `hasNearFields`,
 * sources and receivers get their near fields.
 */
export function coarseBatches(
  team: Team,
  plan: Plan,
  clock: Clock,
  { domain, mesh, starts }: Pick<Space, 'domain' | 'mesh'> & { starts: Int32Array },
  hasNearFields = false,
): Pick<Engine, 'countReadings' | 'prepare'> {
  const { wavelet, band } = plan;
  const resolver = new PointResolver(
    team,
    { domain, mesh },
    hasNearFields ? { frequency: band.peak, tolerance: aimOf(plan) } : undefined,
  );
  const isActing = (time: number): boolean =>
    [-1, 1].some((side) => Math.abs(waveletAt(wavelet, time + side * clock.timeStep)) > 1e-6 * clock.peak);
  const interval = clock.timeStep * clock.stepsPerSample;

  /** Each shot's layouts, and all that they read. */
  const layOut = async ({ probes, wanted }: BatchOrder) => {
    await resolver.project(probes);
    const known = new Map<readonly number[], Layout>();
    const shots = wanted.map(({ gathers }) =>
      gathers.map((gather) =>
        remembered(known, gather, () => layoutOf(gather.map((probe) => probes[probe]))),
      ),
    );
    const all = (part: 'plain' | 'inertial'): Functional[] => [
      ...new Set([...known.values()].flatMap((layout) => layout[part])),
    ];
    return { shots, plain: all('plain'), inertial: all('inertial') };
  };
  const layoutOf = (gather: Functional[]): Layout => {
    const blends = resolver.blendsOf(gather);
    const receivers = new Map(
      blends.flatMap(({ members }) => members.map((probe) => [probe, [] as number[]])),
    );
    gather.forEach((probe, receiver) => receivers.get(probe)?.push(receiver));
    return {
      blends: blends.map((blend) => ({
        ...blend,
        receivers: blend.members.map((probe) => receivers.get(probe)!),
      })),
      plain: [
        ...gather.filter((probe) => !receivers.has(probe)),
        ...blends.flatMap(({ anchors }) => anchors),
      ],
      inertial: blends.flatMap(({ anchors, inertias }) => anchors.slice(0, inertias)),
    };
  };

  const prepare: Engine['prepare'] = async (order) => {
    const { sources, probes, wanted } = order;
    const { shots, plain, inertial } = await layOut(order);
    await resolver.findInertias(inertial);
    const loading = await resolver.resolveSources(
      sources,
      shots.map((layouts, lane) => {
        const read = new Set<number>();
        for (const layout of layouts)
          for (const weights of [
            ...layout.plain.map(resolver.weightsOf),
            ...layout.inertial.map(resolver.inertiaOf),
          ])
            for (const element of weights.keys()) read.add(element);
        return { read, inSnapshot: wanted[lane].times.some(isActing) };
      }),
    );
    // Each inertia is read as a probe of its own, after all the others.
    const places = new Map(plain.map((probe, i) => [probe, i]));
    const inertiaPlaces = new Map(inertial.map((probe, i) => [probe, plain.length + i]));
    return {
      sources: loading.map(({ weights, inertia }) => ({ weights, inertia })),
      probes: [...plain.map(resolver.weightsOf), ...inertial.map(resolver.inertiaOf)],
      placeOf: (probe) => places.get(probes[probe])!,
      mixes: (lane, gather) =>
        shots[lane][gather].blends.map(({ members, receivers, anchors, inertias, weights }): Mix => {
          const source = loading[lane];
          const isNear = [...resolver.weightsOf(members[0]).keys()].some((element) =>
            source.nearField?.has(element),
          );
          const readings = anchors.map((probe): Channel => ({
            signal: (readingOf) => readingOf(places.get(probe)!),
            missing: [0, 0],
          }));
          const corrections = anchors.slice(0, inertias).map((probe): Channel => ({
            signal: (readingOf) =>
              inertiaSignal(readingOf(inertiaPlaces.get(probe)!), interval, clock.frequency),
            missing: resolver.inertiaError(source, probe),
          }));
          return {
            receivers,
            channels: [...readings, ...corrections],
            weights,
            missing: isNear
              ? Float32Array.from(members.flatMap((probe) => resolver.missing(source, probe)))
              : undefined,
          };
        }),
      units: loading.map(({ weights }) => loadUnit(weights, clock.timeStep)),
      missing: (lane, probe) => resolver.missing(loading[lane], probes[probe]),
      nearLoss: (lane) => loading[lane].nearLoss,
      async draw(captured, into) {
        const snapshots = captured.map(({ values, lane, time, stride }, i) => {
          const { nearField, nearLoss } = loading[lane];
          if (!nearField || !isActing(time)) return { coefficients: values, stride, into: into[i] };
          // The fine solutions take the place of the coarse ones.
          const [plain, curved] = nearLoss
            ? nearPairs(wavelet, clock, time, nearLoss).subarray(-2)
            : waveletPair(wavelet, clock, time);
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
  return {
    prepare,
    async countReadings(order) {
      const { plain, inertial } = await layOut(order);
      return plain.length + inertial.length;
    },
  };
}
