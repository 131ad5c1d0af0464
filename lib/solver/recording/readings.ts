import type { Domain } from '../../fine/domain.js';
import { type Functional, probeFunctional } from '../../fine/points.js';
import { remembered } from '../../support/remembered.js';
import { type Clock, TRACE_POINTS } from '../../stepping/clock.js';
import type { Readings } from '../../stepping/subdomain.js';
import { stencilAt } from '../../survey/interpolation.js';
import type { Shot } from '../../survey/survey.js';

/** The distinct things that a batch's shots record. Those of the batch `before` keep their identity. */
export class Probes {
  readonly functionals: Functional[] = [];
  /** For each shot and gather, the probe of each receiver. */
  readonly wanted: number[][][];
  private readonly known = new Map<string, number>();

  constructor(domain: Domain, shots: readonly Shot[], before?: Probes) {
    this.wanted = shots.map(({ gathers }) =>
      gathers.map(({ quantity, receivers }) =>
        receivers.map((receiver) => {
          const key = `${quantity} ${receiver.x} ${receiver.z} ${receiver.fibre && JSON.stringify(receiver.fibre)}`;
          return remembered(this.known, key, () => {
            const old = before?.functionals[before.known.get(key) ?? -1];
            return this.functionals.push(old ?? probeFunctional(domain, quantity, receiver)) - 1;
          });
        }),
      ),
    );
  }
}

/** Takes signals from the clock's samples to the times that the user asked for. */
export class Resampler {
  /** Where each output's stencil starts, in a signal that has TRACE_POINTS of rest before it. */
  private readonly firsts: Int32Array;
  /** [derivative][output, point]. */
  private readonly weights: Float64Array[];

  constructor(
    { timeStep, stepsPerSample }: Clock,
    interval: number,
    readonly outputs: number,
  ) {
    this.firsts = new Int32Array(outputs);
    this.weights = ([0, 1, 2] as const).map((derivative) => {
      const all = new Float64Array(outputs * TRACE_POINTS);
      for (let k = 0; k < outputs; k++) {
        const { first, weights } = stencilAt(
          k * interval,
          timeStep * stepsPerSample,
          TRACE_POINTS,
          derivative,
        );
        this.firsts[k] = first + TRACE_POINTS;
        all.set(weights, k * TRACE_POINTS);
      }
      return all;
    });
  }

  resample(into: Float32Array, signal: Float64Array, derivative: number): void {
    const { firsts } = this;
    const weights = this.weights[derivative];
    for (let k = 0; k < into.length; k++) {
      let sum = 0;
      for (let i = 0; i < TRACE_POINTS; i++) sum += weights[k * TRACE_POINTS + i] * signal[firsts[k] + i];
      into[k] = sum;
    }
  }
}

/** What all the subdomains read in a batch. */
export class BatchReadings {
  /** For each probe, its pieces in order, each as [lane, sample]. */
  private readonly pieces: { rank: number; values: Float32Array }[][] = [];
  private readonly sum: Float32Array;

  constructor(readings: readonly Readings[], samples: number) {
    this.sum = new Float32Array(samples + 1);
    for (const { pieces, values } of readings) {
      const length = values.length / pieces.length;
      pieces.forEach(({ probe, rank }, i) =>
        (this.pieces[probe] ??= []).push({ rank, values: values.subarray(i * length, (i + 1) * length) }),
      );
    }
    this.pieces.forEach((pieces) => pieces.sort((a, b) => a.rank - b.rank));
  }

  /** A probe's reading in one lane. The array is used again by the next call. */
  of(probe: number, lane: number): Float32Array {
    const { sum } = this;
    sum.fill(0);
    for (const { values } of this.pieces[probe] ?? []) {
      for (let i = 0; i < sum.length; i++) sum[i] += values[lane * sum.length + i];
    }
    return sum;
  }
}
