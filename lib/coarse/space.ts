import type { ElementBasis } from '../basis/element-basis.js';
import type { Domain } from '../fine/domain.js';
import { forEachWeight, type Functional } from '../fine/points.js';
import { type CoarseMesh, elementAt, elementRect } from './mesh.js';

/** The multiscale space: a basis on every coarse element. */
export interface Space {
  domain: Domain;
  mesh: CoarseMesh;
  /** The same for elements that have the same rock and functions. */
  kindOf(element: number): number;
  basisOf(element: number): ElementBasis;
}

/** A functional's weights on one element's fine unknowns, numbered [z node, x node, component]. */
export interface ElementWeights {
  unknowns: number[];
  weights: number[];
}

export function splitByElement(
  domain: Domain,
  mesh: CoarseMesh,
  functional: Functional,
): Map<number, ElementWeights> {
  const parts = new Map<number, ElementWeights>();
  forEachWeight(functional, domain.nx, (weight, ix, iz, component, cellX, cellZ) => {
    const element = elementAt(mesh, cellX, cellZ);
    const { x0, z0, nx } = elementRect(mesh, element);
    const part = parts.get(element) ?? { unknowns: [], weights: [] };
    parts.set(element, part);
    part.unknowns.push(2 * ((iz - z0) * (nx + 1) + ix - x0) + component);
    part.weights.push(weight);
  });
  return parts;
}

/** What the weights give for each of `count` fields stored as [fine unknown, field]: Φᵀ w for a basis. */
export function weigh(
  { unknowns, weights }: ElementWeights,
  fields: Float32Array,
  count: number,
): Float64Array {
  const sums = new Float64Array(count);
  unknowns.forEach((unknown, i) => {
    for (let j = 0; j < count; j++) sums[j] += weights[i] * fields[unknown * count + j];
  });
  return sums;
}
