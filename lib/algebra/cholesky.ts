import type { Matrix } from './matrix.js';

/** Overwrites the upper triangle of A with U, where A = Uᵀ U and A(i, j) = 0 for j > i + `band`. */
export function factorise(a: Matrix, band = a.rows): void {
  const { data, stride, rows: n } = a;
  for (let k = 0; k < n; k++) {
    const row = k * stride;
    const end = Math.min(n, k + band + 1);
    const pivot = Math.sqrt(data[row + k]);
    if (!(pivot > 0)) throw new Error('A matrix that must be positive definite is not.');
    for (let j = k; j < end; j++) data[row + j] /= pivot;
    for (let i = k + 1; i < end; i++) {
      const factor = data[row + i];
      for (let j = i; j < end; j++) data[i * stride + j] -= factor * data[row + j];
    }
  }
}

/** Row i of x ← `keep` × itself + `factor` × row j. */
function combine(
  { data, stride, columns }: Matrix,
  i: number,
  keep: number,
  j: number,
  factor: number,
): void {
  for (let c = 0; c < columns; c++)
    data[i * stride + c] = keep * data[i * stride + c] + factor * data[j * stride + c];
}

/** x ← U x. */
export function multiplyUpper(x: Matrix, u: Matrix, band = u.rows): void {
  for (let i = 0; i < u.rows; i++) {
    combine(x, i, u.data[i * u.stride + i], i, 0);
    for (let j = i + 1; j < Math.min(u.rows, i + band + 1); j++)
      combine(x, i, 1, j, u.data[i * u.stride + j]);
  }
}

/** x ← U⁻ᵀ x. */
export function solveLower(x: Matrix, u: Matrix, band = u.rows): void {
  for (let i = 0; i < u.rows; i++) {
    for (let j = Math.max(0, i - band); j < i; j++) combine(x, i, 1, j, -u.data[j * u.stride + i]);
    combine(x, i, 1 / u.data[i * u.stride + i], i, 0);
  }
}
