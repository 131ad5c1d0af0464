import { type ElementWeights, type Space, splitByElement, weigh } from '../../coarse/space.js';
import type { Functional } from '../../fine/points.js';
import type { Team } from '../../parallel/team.js';
import { remembered } from '../../support/remembered.js';
import { elementsIn, inertiaError, nearBlock, type Resolved } from '../../stepping/near-field.js';

/** Puts sources and probes into the coarse space, on the workers. A probe is done once, whatever the batches. */
export class PointResolver {
  private readonly probes = new WeakMap<Functional, Resolved>();
  private readonly parts = new WeakMap<Functional, Map<number, ElementWeights>>();

  constructor(
    private readonly team: Team,
    private readonly space: Pick<Space, 'domain' | 'mesh'>,
    /** Without this the points are only projected, as in the paper. */
    private readonly near?: { frequency: number },
  ) {}

  async resolveProbes(probes: readonly Functional[]): Promise<Resolved[]> {
    const fresh = probes.filter((probe) => !this.probes.has(probe));
    const resolved = await this.resolve(fresh, (probe) => probe.strain, false);
    fresh.forEach((probe, i) => this.probes.set(probe, resolved[i]));
    return probes.map((probe) => this.probes.get(probe)!);
  }

  /** A force's near field is found only if it will be seen: in one of its `probes`, or in a snapshot. */
  resolveSources(
    sources: readonly Functional[],
    seen: readonly { probes: readonly Functional[]; inSnapshot: boolean }[],
  ): Promise<Resolved[]> {
    const isNeeded = (source: Functional, lane: number): boolean => {
      const near = elementsIn(nearBlock(this.space, source, this.near!.frequency), this.space.mesh.nx);
      const { probes, inSnapshot } = seen[lane];
      return (
        source.strain ||
        inSnapshot ||
        probes.some((probe) => near.some((element) => this.partsOf(probe).has(element)))
      );
    };
    return this.resolve(sources, isNeeded, true);
  }

  /** What a probe's reading lacks of a source's near field: the factors on the wavelet and its second derivative. */
  missing(source: Resolved, probe: Functional): number[] {
    const { inertia } = this.probes.get(probe)!;
    const factors = inertia ? inertiaError(source, inertia, this.near!.frequency) : [0, 0];
    for (const [element, part] of this.partsOf(probe)) {
      const fields = source.missing?.get(element);
      if (fields) weigh(part, fields, 2).forEach((value, i) => (factors[i] += value));
    }
    return factors;
  }

  private partsOf(probe: Functional): Map<number, ElementWeights> {
    return remembered(this.parts, probe, () => splitByElement(this.space.domain, this.space.mesh, probe));
  }

  /** Points that share their surroundings go to a worker together. */
  private async resolve(
    functionals: readonly Functional[],
    needsNearField: (functional: Functional, index: number) => boolean,
    asSources: boolean,
  ): Promise<Resolved[]> {
    const { team, space, near } = this;
    const groups = new Map<string, number[]>();
    functionals.forEach((functional, index) => {
      // Plain points are grouped too, loosely, so that a basis is read once for those that lie in it.
      const key =
        near && needsNearField(functional, index)
          ? JSON.stringify(nearBlock(space, functional, near.frequency))
          : `${index >> 5}`;
      remembered(groups, key, () => []).push(index);
    });
    const resolved: Resolved[] = [];
    for (const plain of [true, false]) {
      const orders = [...groups]
        .filter(([key]) => key.startsWith('{') !== plain)
        .map(([, indices]) => indices);
      const lists = orders.map((indices) => indices.map((index) => functionals[index]));
      const results = await (plain
        ? team.map('projectPoints', lists)
        : team.map(
            'resolveNearby',
            lists.map((list) => ({ ...near!, functionals: list, asSources })),
          ));
      orders.forEach((indices, order) =>
        indices.forEach((index, i) => (resolved[index] = results[order][i])),
      );
    }
    return resolved;
  }
}
