/** Richardson's estimate of an error that goes as C / refine^p, from runs at three values of `refine`. */

export type Levels = readonly [number, number, number];

/**
 * Where the differences do not fall, the order is taken as the slowest, which makes the error large and not infinite.
 * The fastest that is trusted beyond the finest run is the element's own.
 */
export const ORDERS = { slowest: 0.5, trusted: 2, fastest: 4 };
/** Two signals of one size that have nothing in common are this far apart. */
const UNRELATED = Math.SQRT2;

export interface Convergence {
  /** p. */
  order: number;
  /** The relative L2 error at each level. */
  errors: number[];
}

/** The cheapest three that tell an order: each is a whole `refine`, and the last is at least twice the first. */
export function levelsFrom(refine: number): Levels {
  return refine === 1 ? [1, 2, 3] : [refine, Math.floor(1.5 * refine), 2 * refine];
}

/** `apart` holds the relative L2 differences of the first run from the second, the second from the third, and the first from the third. */
export function converge(levels: Levels, apart: readonly number[]): Convergence {
  const sizes = (order: number): number[] => levels.map((refine) => (levels[0] / refine) ** order);
  // The ratio of successive differences rises with the order.
  let [order, above] = [ORDERS.slowest, ORDERS.fastest];
  while (above - order > 1e-6) {
    const middle = (order + above) / 2;
    const [a, b, c] = sizes(middle);
    if ((a - b) * apart[1] < (b - c) * apart[0]) order = middle;
    else above = middle;
  }
  const [, b, c] = sizes(order);
  const first = apart[2] / (1 - c);
  // The finer levels' errors come from their own difference, since the first may have lost the phase.
  const errors = [first, (apart[1] * b) / (b - c), (apart[1] * c) / (b - c)];
  return { order, errors: errors.map((error) => Math.min(UNRELATED, error)) };
}

/** The error to expect at a `refine` of the first level or more. */
export function errorAt(levels: Levels, { order, errors }: Convergence, refine: number): number {
  const from = levels.findLastIndex((level) => level <= refine);
  return errors[from] * (levels[from] / refine) ** Math.min(order, ORDERS.trusted);
}
