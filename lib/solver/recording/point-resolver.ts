import { type ElementWeights, type Space, splitByElement } from '../../coarse/space.js';
import type { Functional } from '../../fine/points.js';
import type { Team } from '../../parallel/team.js';
import { remembered } from '../../support/remembered.js';
import type { NearPoint } from '../../stepping/local-problem.js';
import {
  elementsIn,
  missedBy,
  type NearSettings,
  patchBlock,
  nearBlock,
  type Resolved,
} from '../../stepping/near-field.js';

/** Puts sources and probes into the coarse space, on the workers. A probe is done once, whatever the batches. */
export class PointResolver {
  private readonly probes = new WeakMap<Functional, Resolved>();
  private readonly parts = new WeakMap<Functional, Map<number, ElementWeights>>();

  constructor(
    private readonly team: Team,
    private readonly space: Pick<Space, 'domain' | 'mesh'>,
    /** Without this the points are only projected, as in the paper. */
    private readonly near?: NearSettings,
  ) {}

  async resolveProbes(probes: readonly Functional[]): Promise<Resolved[]> {
    const fresh = probes.filter((probe) => !this.probes.has(probe));
    const resolved = await this.resolve(fresh.map((functional) => ({ functional })));
    fresh.forEach((probe, i) => this.probes.set(probe, resolved[i]));
    return probes.map((probe) => this.probes.get(probe)!);
  }

  /** A force's near field is found only where it will be seen: by one of its `probes`, or in a snapshot. */
  resolveSources(
    sources: readonly Functional[],
    watchers: readonly { probes: readonly Functional[]; inSnapshot: boolean }[],
  ): Promise<Resolved[]> {
    const { space, near } = this;
    return this.resolve(
      sources.map((functional, lane) => {
        if (!near) return { functional };
        const { probes, inSnapshot } = watchers[lane];
        const read = new Set<number>();
        for (const probe of probes) {
          const { weights, inertia } = this.probes.get(probe)!;
          for (const element of (inertia ?? weights).keys()) read.add(element);
        }
        const around = elementsIn(nearBlock(space, functional, near.frequency), space.mesh.nx);
        return { functional, seen: around.filter((element) => inSnapshot || read.has(element)) };
      }),
    );
  }

  /** What a probe's reading lacks of a source's near field: the factors on the wavelet and its second derivative. */
  missing(source: Resolved, probe: Functional): number[] {
    if (!source.nearField) return [0, 0];
    return missedBy(this.probes.get(probe)!, this.partsOf(probe), source, this.near!.frequency);
  }

  private partsOf(probe: Functional): Map<number, ElementWeights> {
    return remembered(this.parts, probe, () => splitByElement(this.space.domain, this.space.mesh, probe));
  }

  /** Points that share their surroundings go to a worker together. */
  private async resolve(points: readonly NearPoint[]): Promise<Resolved[]> {
    const { team, space, near } = this;
    const groups = new Map<string, number[]>();
    points.forEach(({ functional, seen }, index) => {
      // Plain points are grouped too, loosely, so that a basis is read once for those that lie in it.
      const key =
        near && (functional.strain || seen?.length)
          ? JSON.stringify({ ...patchBlock(space, functional, near.frequency), strain: functional.strain })
          : `${index >> 5}`;
      remembered(groups, key, () => []).push(index);
    });
    const resolved: Resolved[] = [];
    for (const plain of [true, false]) {
      const orders = [...groups]
        .filter(([key]) => key.startsWith('{') !== plain)
        .map(([, indices]) => indices);
      const lists = orders.map((indices) => indices.map((index) => points[index]));
      const results = await (plain
        ? team.map(
            'projectPoints',
            lists.map((list) => list.map(({ functional }) => functional)),
          )
        : team.map(
            'resolveNearby',
            lists.map((list) => ({ ...near!, points: list })),
          ));
      orders.forEach((indices, order) =>
        indices.forEach((index, i) => (resolved[index] = results[order][i])),
      );
    }
    return resolved;
  }
}
