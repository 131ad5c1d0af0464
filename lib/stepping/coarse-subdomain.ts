import { elementRect } from '../coarse/mesh.js';
import { coefficientStarts } from '../coarse/operator.js';
import { type ElementWeights, type Space, splitByElement, weigh } from '../coarse/space.js';
import { type Functional, magnitude } from '../fine/points.js';
import type { Block } from '../kernels/arena.js';
import { roundUp } from '../kernels/kernels.js';
import type { Machine } from '../kernels/machine.js';
import { type OwnedBlocks, placeMatrix } from './owned-blocks.js';
import {
  type Batch,
  type Exchange,
  largestOf,
  type Piece,
  type Readings,
  type Subdomain,
} from './subdomain.js';
import { Sweeper } from './sweeper.js';

/** The SI value of a unit of the coarse coefficients, chosen so that a source's load is of order one. */
export function coarseUnit(
  { domain, mesh }: Pick<Space, 'domain' | 'mesh'>,
  source: Functional,
  timeStep: number,
): number {
  const { rho, grid } = domain.medium;
  const { nx, nz } = elementRect(mesh, 0);
  return (magnitude(source) * timeStep ** 2) / Math.sqrt(rho[0] * nx * grid.dx * nz * grid.dz);
}

/** For each element, the parts of the functionals that fall in it, with their places in the list. */
function sortByElement(
  { domain, mesh }: Space,
  functionals: readonly Functional[],
): Map<number, [number, ElementWeights][]> {
  const sorted = new Map<number, [number, ElementWeights][]>();
  functionals.forEach((functional, index) => {
    for (const [element, part] of splitByElement(domain, mesh, functional)) {
      if (!sorted.has(element)) sorted.set(element, []);
      sorted.get(element)!.push([index, part]);
    }
  });
  return sorted;
}

/** Gives each lane its source. */
export function loadSources(
  machine: Machine,
  space: Space,
  blocks: OwnedBlocks,
  sweeper: Sweeper,
  { sources, lanes }: Pick<Batch, 'sources' | 'lanes'>,
): void {
  const sorted = sortByElement(space, sources);
  const scales = sources.map((source) => blocks.timeStep ** 2 / coarseUnit(space, source, blocks.timeStep));
  blocks.elements.forEach(({ element, size }, i) => {
    if (!sorted.has(element)) return;
    const { functions } = space.basisOf(element);
    const load = machine.arena.float32(size * lanes);
    for (const [lane, part] of sorted.get(element)!) {
      weigh(part, functions, size).forEach(
        (value, j) => (load.data[j * lanes + lane] = value * scales[lane]),
      );
    }
    sweeper.elements[i].record.set({ load: load.at });
  });
}

/** A batch of shots on one subdomain of the coarse mesh. */
export class CoarseSubdomain implements Subdomain {
  private readonly sweeper: Sweeper;
  private readonly starts: Int32Array;
  /** Each piece of a probe, and its row in `latest`. */
  private readonly pieces: (Piece & { row: number })[] = [];
  /** What the probes read in the last few steps: [step, row, lane]. */
  private readonly latest: Block<Float32Array>;
  private readonly values: Float32Array;

  constructor(
    machine: Machine,
    space: Space,
    private readonly blocks: OwnedBlocks,
    private readonly batch: Batch,
    exchange: Exchange,
  ) {
    this.sweeper = new Sweeper(machine, blocks, batch.lanes, exchange);
    this.starts = coefficientStarts(blocks.operator);
    loadSources(machine, space, blocks, this.sweeper, batch);
    const sorted = sortByElement(space, batch.probes);
    let rows = 0;
    blocks.elements.forEach(({ element, size }, i) => {
      const parts = sorted.get(element);
      if (!parts) return;
      const { functions } = space.basisOf(element);
      const matrix = new Float64Array(parts.length * size);
      parts.forEach(([probe, part], row) => {
        matrix.set(weigh(part, functions, size), row * size);
        this.pieces.push({ probe, rank: element, row: rows + row });
      });
      const probeMatrix = placeMatrix(machine, matrix, size);
      this.sweeper.elements[i].record.set({
        probeMatrix,
        probes: parts.length,
        readingOffset: 4 * rows * batch.lanes,
      });
      rows += roundUp(parts.length, 4);
    });
    this.latest = machine.arena.float32(HELD * rows * batch.lanes);
    this.values = new Float32Array(this.pieces.length * batch.sources.length * (batch.clock.samples + 1));
  }

  advance(sample: number): void {
    const { amplitudes, order, stepsPerSample, samples } = this.batch.clock;
    const readings = this.latest.at + (sample % HELD) * (this.latest.data.byteLength / HELD);
    for (let step = (sample - 1) * stepsPerSample; step < sample * stepsPerSample; step++) {
      this.sweeper.step(order, amplitudes[step], readings);
    }
    if (sample % HELD === HELD - 1 || sample === samples)
      this.keepReadings(sample - (sample % HELD), (sample % HELD) + 1);
  }

  accumulate(into: Float32Array, weight: number, lane: number): void {
    const { lanes } = this.batch;
    this.blocks.elements.forEach(({ element, size }, i) => {
      const { u } = this.sweeper.elements[i];
      for (let j = 0; j < size; j++) into[this.starts[element] + j] += weight * u[j * lanes + lane];
    });
  }

  largest(): number {
    return largestOf(this.sweeper.state);
  }

  readings(): Readings {
    return { pieces: this.pieces.map(({ probe, rank }) => ({ probe, rank })), values: this.values };
  }

  private keepReadings(first: number, count: number): void {
    const { lanes, sources, clock } = this.batch;
    const { values } = this;
    const latest = this.latest.data;
    const perSample = latest.length / HELD;
    this.pieces.forEach(({ row }, piece) => {
      for (let lane = 0; lane < sources.length; lane++) {
        const to = (piece * sources.length + lane) * (clock.samples + 1) + first;
        for (let i = 0; i < count; i++) values[to + i] = latest[i * perSample + row * lanes + lane];
      }
    });
  }
}

/** Readings are turned into traces this many samples at a time, so that whole cache lines are written. */
const HELD = 16;

/** Multiplies a whole coarse vector by dt² K in place, on a subdomain's own elements. All subdomains must call it. */
export function stiffnessMultiplier(
  machine: Machine,
  blocks: OwnedBlocks,
  exchange: Exchange,
): (vector: Float32Array) => void {
  const sweeper = new Sweeper(machine, blocks, 1, exchange, false);
  const starts = coefficientStarts(blocks.operator);
  return (vector) => {
    sweeper.state.fill(0);
    blocks.elements.forEach(({ element, size }, i) => {
      for (let j = 0; j < size; j++) sweeper.elements[i].u[j] = -vector[starts[element] + j];
    });
    sweeper.refreshFaces();
    sweeper.step(2, 0);
    blocks.elements.forEach(({ element }, i) => vector.set(sweeper.elements[i].v, starts[element]));
  };
}
