import type { Matrix } from '../algebra/matrix.js';
import type { CoarseWeights } from '../coarse/space.js';
import type { Front } from '../continuous/dissection.js';
import type { Factor, Factors } from '../continuous/factors.js';
import type { Block } from '../kernels/arena.js';
import type { Machine } from '../kernels/machine.js';
import type { Batch, Exchange, Piece, Readings, Subdomain } from './subdomain.js';
import { loadUnit } from './sweeper.js';

/** A front with where its vector starts in the work array. Another worker's has only its leftovers there. */
interface Slot {
  front: Front;
  factor?: Factor;
  at: number;
  children: Slot[];
}

/** Each element keeps its own copy of the unknowns that it shares: u, v and a, one after another. */
interface Leaf extends Slot {
  state: number;
  size: number;
}

/**
 * One shot on one worker's part of a continuous space:
 * (M + dt E / 2) a = dt² (f − K u) − dt E v, v ← v + a, u ← u + v.
 */
export class ContinuousSubdomain implements Subdomain {
  private readonly work: Block<Float64Array>;
  private readonly scratch: number;
  private readonly leaves = new Map<number, Leaf>();
  /** This worker's fronts by depth, and for each neighbour the front that lies between the two. */
  private readonly levels: Slot[][] = [];
  private readonly crossings = new Map<number, Slot>();
  /** Fronts deeper than this never have a parent elsewhere. */
  private readonly deepestCrossing: number;
  private readonly pieces: (Piece & { leaf: Leaf; weights: Float64Array })[];
  private readonly values: Float32Array;
  private readonly loadScale: number;

  constructor(
    private readonly machine: Machine,
    { fronts, rank, byKind, timeStep }: Factors,
    private readonly starts: Int32Array,
    private readonly batch: Batch<CoarseWeights>,
    private readonly exchange: Exchange,
  ) {
    const slots = new Map<Front, Slot>();
    let [length, longest, deepest] = [0, 0, 0];
    const reserve = (size: number): number => (length += size) - size;
    const slotOf = (front: Front): Slot =>
      slots.get(front) ?? { front, at: reserve(front.eliminated + front.left), children: [] };
    for (const front of fronts) {
      const crossing = front.children.find((child) => child.rank !== front.rank);
      if (crossing) deepest = Math.max(deepest, crossing.depth);
      if (crossing?.rank === rank) this.crossings.set(front.rank, slotOf(crossing));
      if (front.rank !== rank) continue;
      const size = front.eliminated + front.left;
      const slot = { ...slotOf(front), factor: byKind.get(front.kind), children: front.children.map(slotOf) };
      slots.set(front, slot);
      (this.levels[front.depth] ??= []).push(slot);
      if (crossing) this.crossings.set(crossing.rank, slot.children[1]);
      if (front.children.length === 0)
        this.leaves.set(front.element, { ...slot, size, state: reserve(3 * size) });
      longest = Math.max(longest, size);
    }
    this.deepestCrossing = deepest;
    this.scratch = reserve(longest);
    this.work = machine.arena.float64(length);
    this.loadScale = timeStep ** 2 / loadUnit(batch.sources[0], timeStep);
    this.pieces = batch.probes.flatMap((parts, probe) =>
      [...parts]
        .filter(([element]) => this.leaves.has(element))
        .map(([element, weights]) => ({ probe, rank: element, weights, leaf: this.leaves.get(element)! })),
    );
    this.values = new Float32Array(this.pieces.length * (batch.clock.samples + 1));
  }

  advance(sample: number): void {
    const { amplitudes, stepsPerSample, samples } = this.batch.clock;
    for (let step = (sample - 1) * stepsPerSample; step < sample * stepsPerSample; step++)
      this.step(amplitudes[step]);
    this.pieces.forEach(({ leaf, weights }, piece) => {
      this.values[piece * (samples + 1) + sample] = weights.reduce(
        (sum, weight, j) => sum + weight * this.work.data[leaf.state + j],
        0,
      );
    });
  }

  accumulate(into: Float32Array, weight: number): void {
    for (const [element, { state, size }] of this.leaves) {
      for (let j = 0; j < size; j++) into[this.starts[element] + j] += weight * this.work.data[state + j];
    }
  }

  largest(): number {
    return [...this.leaves.values()].reduce(
      (most, { state }) => Math.max(most, Math.abs(this.work.data[state])),
      0,
    );
  }

  readings(): Readings {
    return { pieces: this.pieces.map(({ probe, rank }) => ({ probe, rank })), values: this.values };
  }

  private step(amplitude: number): void {
    const w = this.work.data;
    for (const [element, leaf] of this.leaves) {
      const { at, state, size, factor, front } = leaf;
      w.fill(0, at, at + size);
      this.batch.sources[0]
        .get(element)
        ?.forEach((load, j) => (w[at + front.places[0][j]] = amplitude * this.loadScale * load));
      this.addForce(leaf, factor!.stiffness, state, -1);
      this.addForce(leaf, factor!.damping, state + size, -1);
    }
    this.solve();
    if (this.batch.clock.order === 4) {
      for (const leaf of this.leaves.values()) {
        const { at, state, size, factor, front } = leaf;
        for (let j = 0; j < size; j++)
          w[state + size + j] += w[state + 2 * size + j] = w[at + front.places[0][j]];
        w.fill(0, at, at + size);
        this.addForce(leaf, factor!.stiffness, state + 2 * size, -1 / 12);
      }
      this.solve();
    }
    for (const { at, state, size, front } of this.leaves.values()) {
      const [places] = front.places;
      for (let j = 0; j < size; j++) w[state + j] += w[state + size + j] += w[at + places[j]];
    }
  }

  /** scratch ← A, or Aᵀ, times the vector at `from`. */
  private multiply({ rows, columns, at, stride }: Matrix, from: number, transposed: 0 | 1): void {
    this.machine.kernels.gemv(
      rows,
      columns,
      at,
      stride,
      this.work.at + 8 * from,
      this.work.at + 8 * this.scratch,
      transposed,
    );
  }

  private addForce(
    { at, size, front }: Leaf,
    matrix: Matrix | undefined,
    from: number,
    factor: number,
  ): void {
    if (!matrix) return;
    const [w, places, scratch] = [this.work.data, front.places[0], this.scratch];
    this.multiply(matrix, from, 1);
    for (let j = 0; j < size; j++) w[at + places[j]] += factor * w[scratch + j];
  }

  /** Turns the forces on the leaves into accelerations: up the tree to eliminate, and down it to substitute. */
  private solve(): void {
    const { levels, scratch, deepestCrossing } = this;
    const w = this.work.data;
    const deepest = Math.max(levels.length - 1, deepestCrossing);
    for (let depth = deepest; depth >= 0; depth--) {
      for (const { front, factor, at, children } of levels[depth] ?? []) {
        const { eliminated, left, places } = front;
        if (children.length > 0) w.fill(0, at, at + eliminated + left);
        for (let c = 0; c < children.length; c++) {
          const [from, to] = [children[c].at + children[c].front.eliminated, places[c]];
          for (let i = 0; i < to.length; i++) w[at + to[i]] += w[from + i];
        }
        if (eliminated === 0) continue;
        this.multiply(factor!.solver, at, 0);
        for (let i = 0; i < eliminated; i++) w[at + i] = w[scratch + i];
        for (let i = eliminated; i < eliminated + left; i++) w[at + i] += w[scratch + i];
      }
      if (depth > 0 && depth <= deepestCrossing) this.pass(depth, true);
    }
    for (let depth = 0; depth <= deepest; depth++) {
      if (depth > 0 && depth <= deepestCrossing) this.pass(depth, false);
      for (const { front, factor, at, children } of levels[depth] ?? []) {
        if (front.eliminated > 0) this.multiply(factor!.solver, at, 1);
        for (let i = 0; i < front.eliminated; i++) w[at + i] = w[scratch + i];
        for (let c = 0; c < children.length; c++) {
          const [to, from] = [children[c].at + children[c].front.eliminated, front.places[c]];
          for (let i = 0; i < from.length; i++) w[to + i] = w[at + from[i]];
        }
      }
    }
  }

  /** Passes the leftovers of the fronts at a depth up to parents that are elsewhere, or back down. */
  private pass(depth: number, upwards: boolean): void {
    const transfer = (sending: boolean) => (peer: number, buffer: Float32Array) => {
      const { front, factor, at } = this.crossings.get(peer)!;
      const isChild = factor !== undefined;
      if (front.depth !== depth || (isChild === upwards) !== sending) return;
      const ours = this.work.data.subarray(at + front.eliminated, at + front.eliminated + front.left);
      const theirs = new Float64Array(buffer.buffer, buffer.byteOffset, front.left);
      if (sending) theirs.set(ours);
      else ours.set(theirs);
    };
    this.exchange.post(transfer(true));
    this.exchange.receive(transfer(false));
  }
}
