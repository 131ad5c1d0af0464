import { seededRandom } from '../support/random.js';

/**
 * From a random start, m steps miss the top of a spectrum by about (ln √size / 2m)² at worst: under 0.5% for a
 * million unknowns.
 */
const STEPS = 60;

/** The largest eigenvalue of a tridiagonal matrix, by bisection on the signs of its pivots. */
function topOfTridiagonal(diagonal: readonly number[], beside: readonly number[]): number {
  let low = 0;
  let high = Math.max(...diagonal) + 2 * Math.max(...beside);
  for (let halving = 0; halving < 50; halving++) {
    const shift = (low + high) / 2;
    let pivot = 1;
    const above = diagonal.every(
      (value, i) => (pivot = shift - value - (i ? beside[i - 1] ** 2 / pivot : 0)) > 0,
    );
    if (above) high = shift;
    else low = shift;
  }
  return high;
}

/** The largest eigenvalue of the symmetric operator that `apply` computes in place on `vector`. */
export async function largestEigenvalue(
  vector: Float32Array,
  apply: () => Promise<unknown>,
): Promise<number> {
  const size = vector.length;
  const random = seededRandom(1);
  let current = new Float64Array(size).map(() => (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(size));
  let previous = new Float64Array(size);
  const diagonal: number[] = [];
  const beside: number[] = [];
  let beta = 0;
  while (diagonal.length < STEPS) {
    vector.set(current);
    await apply();
    let alpha = 0;
    for (let i = 0; i < size; i++) alpha += vector[i] * current[i];
    let squares = 0;
    for (let i = 0; i < size; i++) {
      previous[i] = vector[i] - alpha * current[i] - beta * previous[i];
      squares += previous[i] ** 2;
    }
    beta = Math.sqrt(squares);
    diagonal.push(alpha);
    beside.push(beta);
    if (!(beta > 1e-6 * Math.abs(alpha))) break;
    for (let i = 0; i < size; i++) previous[i] /= beta;
    [current, previous] = [previous, current];
  }
  return topOfTridiagonal(diagonal, beside);
}
