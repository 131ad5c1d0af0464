/**
 * Weights that give the `derivative`-th derivative at `position` of the polynomial through `count` samples
 * at 0, 1, …, count − 1. Centred on the position, this is the maximally flat band-limited interpolator.
 */
export function lagrangeWeights(count: number, position: number, derivative: 0 | 1 | 2): Float64Array {
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    // The product rule, carried through the factors of the i-th Lagrange polynomial.
    let value = 1;
    let slope = 0;
    let curvature = 0;
    for (let j = 0; j < count; j++) {
      if (j === i) continue;
      const factor = (position - j) / (i - j);
      curvature = curvature * factor + (2 * slope) / (i - j);
      slope = slope * factor + value / (i - j);
      value *= factor;
    }
    weights[i] = [value, slope, curvature][derivative];
  }
  return weights;
}

/** The samples around a time and their weights. `first` is negative near the start of a signal. */
export interface Stencil {
  first: number;
  weights: Float64Array;
}

/** A centred stencil of an even number of `points` for a signal sampled at k × `interval`. */
export function stencilAt(
  time: number,
  interval: number,
  points: number,
  derivative: 0 | 1 | 2 = 0,
): Stencil {
  const position = time / interval;
  const first = Math.floor(position) + 1 - points / 2;
  const weights = lagrangeWeights(points, position - first, derivative);
  return { first, weights: weights.map((weight) => weight / interval ** derivative) };
}
