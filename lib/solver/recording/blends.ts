// Receivers in one element see the same few functions, so their weights Φᵀ p are sums of those of a few among them.
// The same sums give their readings. Their inertias, each of which would take a fine solve, are only a small
// correction, and for those a looser fit to fewer receivers is enough.
import { findSkeleton } from '../../algebra/skeleton.js';
import type { CoarseWeights } from '../../coarse/space.js';

/** The fit's error, as a multiple of the tolerance. The inertias' is over (vp / vs)², by which pressure magnifies it. */
const FIT = { reading: 0.01, inertia: 10 };

/** Probes of strain that lie in the same elements, as sums of some of them. */
export interface Blend<Probe> {
  members: Probe[];
  /** The members that are read. The first `inertias` of them have their inertias read too. */
  anchors: Probe[];
  inertias: number;
  /** [member, each anchor's reading and then each inertia's]. */
  weights: Float32Array;
}

/** The blends of probes that all weigh the same elements. `softness` is the greatest (vp / vs)² among them. */
export function blend<Probe>(
  members: Probe[],
  weightsOf: (probe: Probe) => CoarseWeights,
  tolerance: number,
  softness: number,
): Blend<Probe>[] {
  const elements = [...weightsOf(members[0]).keys()];
  const vectors = members.map((probe) =>
    Float64Array.from(elements.flatMap((element) => [...weightsOf(probe).get(element)!])),
  );
  const { chosen, countFor, weightsOf: fit } = findSkeleton(vectors, FIT.reading * tolerance);
  const inertias = Math.min(
    chosen.length,
    countFor(Math.min(0.1, (FIT.inertia * tolerance) / Math.max(3, softness))),
  );
  // Any vectors fit once there are as many as there are functions, which says nothing of what the functions lack.
  if (inertias > Math.max(1, vectors[0].length / 2)) {
    const half = members.length >> 1;
    return [members.slice(0, half), members.slice(half)].flatMap((part) =>
      blend(part, weightsOf, tolerance, softness),
    );
  }
  const width = chosen.length + inertias;
  const weights = new Float32Array(members.length * width);
  members.forEach((_, i) => {
    weights.set(fit(i, chosen.length), i * width);
    weights.set(fit(i, inertias), i * width + chosen.length);
  });
  return [{ members, anchors: chosen.map((i) => members[i]), inertias, weights }];
}
