import type { CoarseOperator } from '../coarse/operator.js';
import { type ElementWeights, type Space, splitByElement, weigh } from '../coarse/space.js';
import type { Functional } from '../fine/points.js';
import type { Team } from '../parallel/team.js';
import { elementsIn, nearBlock, type Resolved } from '../stepping/near-field.js';

/** Puts sources and probes into the coarse space, on the workers. A probe is done once, whatever the batches. */
export class PointResolver {
  private readonly probes = new WeakMap<Functional, Resolved>();
  private readonly parts = new WeakMap<Functional, Map<number, ElementWeights>>();

  constructor(
    private readonly team: Team,
    private readonly space: Pick<Space, 'domain' | 'mesh'>,
    private readonly operator: CoarseOperator,
    private readonly frequency: number,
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
      const near = elementsIn(nearBlock(this.space, source, this.frequency), this.space.mesh.nx);
      const { probes, inSnapshot } = seen[lane];
      return (
        source.strain ||
        inSnapshot ||
        probes.some((probe) => near.some((element) => this.partsOf(probe).has(element)))
      );
    };
    return this.resolve(sources, isNeeded, true);
  }

  /** What a probe's reading lacks of a source's near field, for a wavelet of 1. */
  missing(source: Resolved, probe: Functional): number {
    let sum = 0;
    for (const [element, part] of this.partsOf(probe)) {
      const field = source.missing?.get(element);
      if (field) sum += weigh(part, field, 1)[0];
    }
    // The probe's K b stands for −b u″, which beside the source also holds the load.
    for (const [element, b] of this.probes.get(probe)!.inertia ?? []) {
      source.weights.get(element)?.forEach((load, j) => (sum -= b[j] * load));
    }
    return sum;
  }

  private partsOf(probe: Functional): Map<number, ElementWeights> {
    if (!this.parts.has(probe))
      this.parts.set(probe, splitByElement(this.space.domain, this.space.mesh, probe));
    return this.parts.get(probe)!;
  }

  /** Points that share their surroundings go to a worker together. */
  private async resolve(
    functionals: readonly Functional[],
    needsNearField: (functional: Functional, index: number) => boolean,
    fields: boolean,
  ): Promise<Resolved[]> {
    const groups = new Map<string, { frequency?: number; indices: number[] }>();
    functionals.forEach((functional, index) => {
      const frequency = needsNearField(functional, index) ? this.frequency : undefined;
      const key = JSON.stringify([frequency, nearBlock(this.space, functional, this.frequency)]);
      if (!groups.has(key)) groups.set(key, { frequency, indices: [] });
      groups.get(key)!.indices.push(index);
    });
    const orders = [...groups.values()];
    const results = await this.team.map(
      'resolvePoints',
      orders.map(({ frequency, indices }) => ({
        operator: this.operator,
        functionals: indices.map((i) => functionals[i]),
        frequency,
        fields,
      })),
    );
    const resolved: Resolved[] = [];
    orders.forEach(({ indices }, order) =>
      indices.forEach((index, i) => (resolved[index] = results[order][i])),
    );
    return resolved;
  }
}
