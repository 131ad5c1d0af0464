import type { Capture } from '../../../workers/stepping-commands.js';
import { SNAPSHOT_POINTS } from '../../stepping/clock.js';
import { stencilAt } from '../../survey/interpolation.js';
import type { Shot } from '../../survey/survey.js';
import {
  type Captured,
  type Engine,
  type PreparedBatch,
  snapshotLength,
  snapshotShape,
} from '../engines/engine.js';
import type { Snapshot } from '../solver.js';

/** Snapshots wait until they would fill this many bytes, since drawing any number costs one read of the basis. */
const WAITING_BYTES = 128e6;

/** Shared arrays are used again and again, because one is freed only when every thread has collected it. */
export class SharedArrays {
  private readonly spare: Float32Array[] = [];

  take(length: number): Float32Array {
    const index = this.spare.findIndex((array) => array.length === length);
    return index < 0
      ? new Float32Array(new SharedArrayBuffer(4 * length))
      : this.spare.splice(index, 1)[0].fill(0);
  }

  give(arrays: readonly Float32Array[]): void {
    this.spare.push(...arrays);
  }
}

interface Order extends Omit<Capture, 'into'> {
  index: number;
  time: number;
  into?: Float32Array;
}

/** A batch's snapshots, from being asked for to being handed over, holding only a few at a time. */
export class SnapshotQueue {
  /** In order of time. */
  private readonly ahead: Order[];
  private readonly captured: (Captured & { index: number })[] = [];

  constructor(
    private readonly engine: Engine,
    shots: readonly Shot[],
    private readonly prepared: PreparedBatch,
    private readonly arrays: SharedArrays,
  ) {
    const { timeStep, stepsPerSample, peak } = engine.clock;
    this.ahead = shots
      .flatMap(({ snapshots }, lane) =>
        snapshots.map(({ time, stride }, index) => {
          const { first, weights } = stencilAt(time, timeStep * stepsPerSample, SNAPSHOT_POINTS);
          return {
            lane,
            index,
            time,
            stride,
            first,
            weights: weights.map((weight) => weight * peak * prepared.units[lane]),
          };
        }),
      )
      .sort((a, b) => a.time - b.time);
  }

  /** The sample at which the next snapshot is complete. */
  get nextComplete(): number {
    return this.ahead.length > 0 ? this.ahead[0].first + SNAPSHOT_POINTS - 1 : Infinity;
  }

  /** What the workers must capture on their way to a sample. */
  capturesUntil(sample: number): Capture[] {
    return this.ahead
      .filter(({ first }) => first <= sample)
      .map((order) => ({
        ...order,
        into: (order.into ??= this.arrays.take(this.engine.captureLength(order.stride))),
      }));
  }

  /** Notes that a sample has been reached, and hands over what is complete if that is much, or all. */
  async reached(
    sample: number,
    deliver: (lane: number, index: number, snapshot: Snapshot) => Promise<void>,
  ): Promise<void> {
    const { domain } = this.engine;
    while (this.nextComplete <= sample) {
      const { lane, index, time, stride, into } = this.ahead.shift()!;
      this.captured.push({ lane, index, time, stride, values: into! });
      const bytes = this.captured.reduce(
        (sum, { values, stride }) => sum + 4 * (values.length + snapshotLength(domain, stride)),
        0,
      );
      if (bytes < WAITING_BYTES && this.ahead.length > 0) continue;
      const captured = this.captured.splice(0);
      const drawn = captured.map(({ stride }) => this.arrays.take(snapshotLength(domain, stride)));
      await this.prepared.draw(captured, drawn);
      for (const [i, { lane, index, stride }] of captured.entries()) {
        await deliver(lane, index, { ...snapshotShape(domain, stride), values: drawn[i].slice() });
      }
      this.arrays.give([...drawn, ...captured.map(({ values }) => values)]);
    }
  }
}
