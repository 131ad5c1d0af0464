import { roundUp } from '../kernels/kernels.js';
import type { Machine } from '../kernels/machine.js';
import { add, block, copy, gram, identity, innerProduct, type Matrix, product, zeros } from './matrix.js';

/** Overwrites a symmetric positive definite A with the upper triangular U for which A = Uᵀ U. */
export function factorise({ data, stride, rows: n }: Matrix): void {
  for (let k = 0; k < n; k++) {
    const row = k * stride;
    // Four earlier rows are taken at a time, so that this one is read and written less often.
    let i = 0;
    for (; i + 4 <= k; i += 4) {
      const a = i * stride,
        b = a + stride,
        c = b + stride,
        d = c + stride;
      const p = data[a + k],
        q = data[b + k],
        r = data[c + k],
        s = data[d + k];
      if (p === 0 && q === 0 && r === 0 && s === 0) continue;
      for (let j = k; j < n; j++)
        data[row + j] -= p * data[a + j] + q * data[b + j] + (r * data[c + j] + s * data[d + j]);
    }
    for (let a = i * stride; a < row; a += stride) {
      const p = data[a + k];
      for (let j = k; j < n; j++) data[row + j] -= p * data[a + j];
    }
    const pivot = Math.sqrt(data[row + k]);
    if (!(pivot > 0)) throw new Error('A matrix that must be positive definite is not.');
    data.fill(0, row, row + k);
    for (let j = k; j < n; j++) data[row + j] /= pivot;
  }
}

/** x ← U⁻ᵀ x. */
export function solveLower({ data, stride, columns }: Matrix, u: Matrix): void {
  for (let i = 0; i < u.rows; i++) {
    for (let j = 0; j < i; j++) {
      const factor = u.data[j * u.stride + i];
      if (factor === 0) continue;
      for (let c = 0; c < columns; c++) data[i * stride + c] -= factor * data[j * stride + c];
    }
    for (let c = 0; c < columns; c++) data[i * stride + c] /= u.data[i * u.stride + i];
  }
}

/** Matrices up to this size are factorised by plain loops, and larger ones by halves and products. */
const SMALL = 16;

/** The lower triangular G for which G A Gᵀ = I, so that A⁻¹ = Gᵀ G. */
export function inverseFactor(machine: Machine, a: Matrix): Matrix {
  const n = a.rows;
  const g = n <= SMALL ? identity(machine, n) : zeros(machine, n, n);
  machine.arena.scoped(() => {
    if (n <= SMALL) {
      const upper = copy(machine, a);
      factorise(upper);
      return solveLower(g, upper);
    }
    const half = roundUp(n / 2, 8);
    const { first, coupling, remainder } = eliminate(machine, a, half);
    const second = inverseFactor(machine, remainder);
    add(g, first);
    add(block(g, half, n - half, half), second);
    add(block(g, half, n - half), product(machine, second, coupling));
  });
  return g;
}

/**
 * Eliminates the first `count` unknowns of a symmetric positive definite A. `first` is the `inverseFactor` G of
 * their block, `coupling` is −A21 A11⁻¹, and `remainder` is the Schur complement on the other unknowns.
 */
export function eliminate(
  machine: Machine,
  a: Matrix,
  count: number,
): { first: Matrix; coupling: Matrix; remainder: Matrix } {
  const rest = a.rows - count;
  const first = inverseFactor(machine, block(a, 0, count, 0, count));
  const whitened = product(machine, first, copy(machine, block(a, 0, count, count), -1));
  const remainder = add(copy(machine, block(a, count, rest, count)), gram(machine, whitened, whitened), -1);
  return { first, coupling: innerProduct(machine, whitened, first), remainder };
}

export function inverse(machine: Machine, a: Matrix): Matrix {
  const g = inverseFactor(machine, a);
  return gram(machine, g, g);
}
