/** A symmetric matrix by the `width` entries from the diagonal rightwards: (i, j) is at i · width + j − i. */
export interface Banded {
  width: number;
  entries: Float64Array;
}

/** x ← A⁻¹ x, by Lᵀ D L without pivoting, which destroys A. It need not be definite. */
export function solveBanded({ width, entries }: Banded, x: Float64Array): void {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    for (let j = 1; j < Math.min(width, n - i); j++) {
      const factor = entries[i * width + j] / entries[i * width];
      for (let k = j; k < width; k++) entries[(i + j) * width + k - j] -= factor * entries[i * width + k];
      x[i + j] -= factor * x[i];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let j = 1; j < Math.min(width, n - i); j++) x[i] -= entries[i * width + j] * x[i + j];
    x[i] /= entries[i * width];
  }
}
