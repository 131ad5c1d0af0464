// The two solves behind a near field: see near-field.ts.
import { fromRows, toRows } from '../algebra/matrix.js';
import { elementRect } from '../basis/mesh.js';
import type { CoarseOperator } from '../coarse/operator.js';
import { type CoarseWeights, projectFunctional, type Space, weigh } from '../coarse/space.js';
import { clamp, extract, SIDES } from '../fine/domain.js';
import { applyForm, highestFineFrequency } from '../fine/element.js';
import { FINE_STABILITY, GridStepper } from '../fine/grid-stepper.js';
import type { Functional } from '../fine/points.js';
import type { Machine } from '../kernels/machine.js';
import { fineUnit, loadSource } from './fine-subdomain.js';
import {
  alongTheLine,
  type ElementBlock,
  elementsIn,
  nearBlock,
  type Resolved,
  SECOND_FACTOR,
  SECOND_SHIFT,
  shiftFor,
} from './near-field.js';
import { OwnedBlocks } from './owned-blocks.js';
import { loadUnit, Sweeper } from './sweeper.js';

/** The load grows by e this many times. The start's transient is by then small, and the same in both solutions. */
export const GROWTH = 5;

/**
 * A load that grows as exp(s t) drives the field w exp(s t), so the time steppers solve (K + s² M) w = f.
 * These are its amplitudes: eased in, and growing to 1 just after the last step at the rate that makes that exact.
 */
function growingLoad(s: number, timeStep: number): Float32Array {
  const rate = 2 * Math.asinh((s * timeStep) / 2);
  const steps = Math.ceil(GROWTH / rate);
  return new Float32Array(steps).map((_, step) => {
    const behind = rate * (steps - step);
    return Math.exp(-behind) * Math.sin((Math.PI / 2) * clamp((GROWTH - behind) / 2, 0, 1)) ** 2;
  });
}

/** The fine and the coarse problem around one block of elements. */
class LocalProblem {
  private readonly rect;
  private readonly fineStep: number;
  private readonly fine: GridStepper;
  private readonly blocks: OwnedBlocks;
  private readonly coarse: Sweeper;

  constructor(
    private readonly machine: Machine,
    private readonly space: Space,
    operator: CoarseOperator,
    private readonly near: ElementBlock,
    private readonly frequency: number,
  ) {
    const s = shiftFor(frequency, SECOND_SHIFT);
    const { domain, mesh } = space;
    const grown = (range: number[], count: number): [number, number] => [
      Math.max(0, range[0] - 1),
      Math.min(count - 1, range[1] + 1),
    ];
    const { x, z } = { x: grown(near.x, mesh.nx), z: grown(near.z, mesh.nz) };
    const elements = elementsIn({ x, z }, mesh.nx);
    this.rect = elementRect(mesh, elements[0], x[1] - x[0] + 1, z[1] - z[0] + 1);
    const patch = extract(domain, this.rect);
    this.fineStep = Math.min((0.99 * FINE_STABILITY[2]) / highestFineFrequency(patch), 0.1 / s);
    // Where the patch reaches an absorbing side, both problems have its ladder.
    const reaches = {
      left: x[0] === 0,
      right: x[1] === mesh.nx - 1,
      top: z[0] === 0,
      bottom: z[1] === mesh.nz - 1,
    };
    const ladders = Object.fromEntries(
      SIDES.filter((side) => reaches[side]).map((side) => [side, domain.ladders[side]]),
    );
    this.fine = new GridStepper(machine, patch, this.fineStep, 2, ladders);
    const owners = new Int32Array(mesh.nx * mesh.nz).fill(1);
    for (const element of elements) owners[element] = 0;
    this.blocks = new OwnedBlocks(
      machine,
      mesh,
      operator,
      { owners, rank: 0 },
      Math.min(1 / (operator.ladders ?? operator).highestFrequency, 0.1 / s),
      false,
    );
    this.coarse = new Sweeper(machine, this.blocks, 1);
  }

  /** With `asSource`, it also finds what the coefficients miss. */
  resolve(functional: Functional, asSource: boolean): Resolved {
    const { machine, space, frequency } = this;
    const s = shiftFor(frequency);
    const resolved: Resolved = { weights: projectFunctional(space, functional) };
    const { deltas } = this.solve(functional, resolved, s, 0);
    if (functional.strain) {
      const inertia: CoarseWeights = (resolved.inertia = new Map());
      for (const [element, delta] of deltas) {
        const { functions, size } = space.basisOf(element);
        const rock = extract(space.domain, elementRect(space.mesh, element));
        const forces = machine.arena.scoped(() =>
          toRows(
            new Float64Array(delta.length),
            applyForm(machine, rock, s * s, 0, fromRows(machine, delta, 1)),
          ),
        );
        inertia.set(
          element,
          weigh({ unknowns: Array.from(forces.keys()), weights: [...forces] }, functions, size),
        );
      }
    }
    if (!asSource) return resolved;

    const second = this.solve(functional, resolved, shiftFor(frequency, SECOND_SHIFT), SECOND_FACTOR);
    const missing = new Map<number, Float32Array>();
    const [[a, b], [c, d]] = [alongTheLine(1, 0, frequency), alongTheLine(0, 1, frequency)];
    for (const [element, delta] of deltas) {
      const other = second.deltas.get(element)!;
      const parts = new Float32Array(2 * delta.length);
      for (let i = 0; i < delta.length; i++) {
        parts[2 * i] = a * delta[i] + c * other[i];
        parts[2 * i + 1] = b * delta[i] + d * other[i];
      }
      missing.set(element, parts);
    }
    return { ...resolved, missing, response: second.response };
  }

  /** The coarse solution at one s, and δ, on the elements near the point. */
  private solve(
    functional: Functional,
    source: Resolved,
    s: number,
    inertiaFactor: number,
  ): { response: CoarseWeights; deltas: Map<number, Float64Array> } {
    const { space, fine, coarse, rect, fineStep } = this;
    const { domain, mesh } = space;
    fine.reset();
    loadSource(fine, domain, rect, functional, fineStep);
    fine.step(growingLoad(s, fineStep));
    coarse.reset();
    coarse.load([source]);
    for (const amplitude of growingLoad(s, this.blocks.timeStep))
      coarse.step(2, [amplitude, inertiaFactor * amplitude]);

    const units = [fineUnit(domain, functional, fineStep), loadUnit(source.weights, this.blocks.timeStep)];
    const [response, deltas] = [0, 1].map(() => new Map<number, Float64Array>());
    for (const element of elementsIn(this.near, mesh.nx)) {
      const own = elementRect(mesh, element);
      response.set(
        element,
        new Float64Array(coarse.elements.get(element)!.u).map((value) => value * units[1]),
      );
      deltas.set(element, fine.nodesOf({ ...own, x0: own.x0 - rect.x0, z0: own.z0 - rect.z0 }, units[0]));
      subtractProduct(deltas.get(element)!, space.basisOf(element).functions, response.get(element)!);
    }
    return { response, deltas };
  }
}

/** field −= Φ coefficients. */
function subtractProduct(field: Float64Array, functions: Float32Array, coefficients: Float64Array): void {
  const size = coefficients.length;
  for (let i = 0; i < field.length; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += functions[i * size + j] * coefficients[j];
    field[i] -= sum;
  }
}

/** Functionals that have the same `nearBlock`, each with its near field. */
export function resolveNearby(
  machine: Machine,
  space: Space,
  operator: CoarseOperator,
  functionals: readonly Functional[],
  { frequency, asSources }: { frequency: number; asSources: boolean },
): Resolved[] {
  return machine.arena.scoped(() => {
    const local = new LocalProblem(
      machine,
      space,
      operator,
      nearBlock(space, functionals[0], frequency),
      frequency,
    );
    return functionals.map((functional) => machine.arena.scoped(() => local.resolve(functional, asSources)));
  });
}
