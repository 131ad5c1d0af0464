import { countAbove, symmetricEigen } from '../algebra/eigen.js';
import { gram, innerProduct, type Matrix, narrowed, product } from '../algebra/matrix.js';
import type { Patch, Rect } from '../fine/domain.js';
import { applyForm } from '../fine/element.js';
import { unknownCount } from '../fine/unknowns.js';
import type { Machine } from '../kernels/machine.js';

/** Some functions on a rectangle of cells. */
export interface Functions {
  size: number;
  /** [unknown, function]: see fine/unknowns.ts. */
  functions: Float32Array;
}

/** Functions Φ with Φᵀ M Φ = I and Φᵀ K Φ diagonal. */
export interface ElementBasis extends Functions {
  /** That diagonal, ascending: squared angular frequencies. */
  stiffness: Float32Array;
}

/** An element of empty space has one function, which is zero, so that it needs no case of its own. Nothing ever wakes it. */
export function emptyBasis(rect: Rect): ElementBasis {
  return { size: 1, stiffness: new Float32Array(1), functions: new Float32Array(unknownCount(rect, 1)) };
}

/** Directions whose mass is below this share of the largest are rounding, not functions. */
const DEPENDENT = 1e-12;

/**
 * The largest share by which a direction's mass is raised. A wave needs far less. A weak function, being large in the
 * cells beyond its element, would get far more, and so ring within the band.
 */
const MOST_ADDED = 0.25;

/** Mixtures that are orthonormal in a mass, made so in that mass with `added`. */
function weighted(machine: Machine, mixtures: Matrix, added: Matrix): Matrix {
  const shares = innerProduct(machine, mixtures, product(machine, added, mixtures));
  const { vectors } = symmetricEigen(machine, shares, 'descending');
  const scale = (share: number): number => 1 / Math.sqrt(1 + Math.min(share, MOST_ADDED));
  return product(machine, mixtures, vectors(mixtures.columns, scale));
}

/** The basis for the span of some functions on an element, less any that depend on the rest. `added` adds to their mass. */
export function diagonalise(machine: Machine, element: Patch, span: Matrix, added?: Matrix): ElementBasis {
  const own = gram(machine, span, applyForm(machine, element, 1, 0, span));
  const mass = symmetricEigen(machine, own, 'descending');
  const size = countAbove(mass.values, DEPENDENT);
  const plain = mass.vectors(size, (value) => 1 / Math.sqrt(value));
  const whiten = added ? weighted(machine, plain, added) : plain;
  const stiffness = gram(machine, span, applyForm(machine, element, 0, 1, span));
  const modes = symmetricEigen(
    machine,
    innerProduct(machine, whiten, product(machine, stiffness, whiten)),
    'ascending',
  );
  const functions = product(machine, span, product(machine, whiten, modes.vectors(size)));
  return {
    size,
    stiffness: Float32Array.from(modes.values, (value) => Math.max(0, value)),
    functions: narrowed(machine, functions),
  };
}

/**
 * The same, in half the work, for a span that is orthonormal in M + `weight` K. The eigenvectors of its mass are then
 * those of its stiffness, and a mass μ leaves a stiffness of (1 − μ) / `weight`.
 */
export function diagonaliseOrthonormal(
  machine: Machine,
  element: Patch,
  span: Matrix,
  weight: number,
): ElementBasis {
  const mass = gram(machine, span, applyForm(machine, element, 1, 0, span));
  const { values, vectors } = symmetricEigen(machine, mass, 'descending');
  const size = countAbove(values, DEPENDENT);
  return {
    size,
    stiffness: Float32Array.from(values.subarray(0, size), (value) => Math.max(0, 1 / value - 1) / weight),
    functions: narrowed(
      machine,
      product(
        machine,
        span,
        vectors(size, (value) => 1 / Math.sqrt(value)),
      ),
    ),
  };
}
