import type { Matrix } from './matrix.js';

/** Overwrites a symmetric positive definite A with the upper triangular U for which A = Uᵀ U. */
export function factorise({ data, stride, rows: n }: Matrix): void {
  for (let k = 0; k < n; k++) {
    const row = k * stride;
    const pivot = Math.sqrt(data[row + k]);
    if (!(pivot > 0)) throw new Error('A matrix that must be positive definite is not.');
    data.fill(0, row, row + k);
    for (let j = k; j < n; j++) data[row + j] /= pivot;
    for (let i = k + 1; i < n; i++) {
      const factor = data[row + i];
      for (let j = i; j < n; j++) data[i * stride + j] -= factor * data[row + j];
    }
  }
}

/** x ← U⁻ᵀ x. */
export function solveLower({ data, stride, columns }: Matrix, u: Matrix): void {
  for (let i = 0; i < u.rows; i++) {
    for (let j = 0; j < i; j++) {
      const factor = u.data[j * u.stride + i];
      for (let c = 0; c < columns; c++) data[i * stride + c] -= factor * data[j * stride + c];
    }
    for (let c = 0; c < columns; c++) data[i * stride + c] /= u.data[i * u.stride + i];
  }
}
