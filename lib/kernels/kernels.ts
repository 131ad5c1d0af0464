/**
 * The hot loops. Every pointer is a byte offset into one worker's arena, and every stride counts numbers.
 * WebAssembly implements them all, and the native addon replaces those in `NativeKernels`.
 */
export interface Kernels extends NativeKernels {
  /** Copies whole lines of float32. JavaScript copies shared memory a word at a time. */
  copyLines(from: number, to: number, length: number): void;
  /** to[i · columns + j] = from[i · fromStride + j], narrowing float64 to float32. It may write one number more. */
  narrowRows(rows: number, columns: number, from: number, fromStride: number, to: number): void;
  /** to[i · toStride + j] = from[j · fromStride + i], widening float32 to float64. */
  widenTransposed(
    rows: number,
    columns: number,
    from: number,
    fromStride: number,
    to: number,
    toStride: number,
  ): void;
}

/**
 * C = A B, or C += A B. A(i, l) is at i · aRow + l · aColumn, so that it may be a transpose. B and C are
 * row-major, and their n columns fill a whole number of 64-byte lines.
 */
type Gemm = (
  m: number,
  n: number,
  k: number,
  a: number,
  aRow: number,
  aColumn: number,
  b: number,
  bStride: number,
  c: number,
  cStride: number,
  accumulate: 0 | 1,
) => void;

export interface NativeKernels {
  gemm32: Gemm;
  gemm64: Gemm;
  /**
   * Eigenpairs of the symmetric n × n float64 matrix at `matrix`, which is destroyed. Row i of `vectors` belongs to
   * `values[i]`, in no order. Rows are padded with zeros, and `work` holds two. If the iteration fails, `values[0]` is NaN.
   */
  eigen(n: number, matrix: number, vectors: number, stride: number, values: number, work: number): void;
  /** y = A x, or Aᵀ x, in float64. */
  gemv(
    rows: number,
    columns: number,
    a: number,
    stride: number,
    x: number,
    y: number,
    transposed: 0 | 1,
  ): void;
  /** Takes `steps` time steps in one pass over the rows of a `FINE_PLAN`. */
  fineSteps(plan: number, steps: number): void;
  /** Applies one `SWEEP` stage to `count` consecutive `ELEMENT_RECORD`s, with the settings in a `SWEEP_PLAN`. */
  coarseSweep(plan: number, records: number, count: number): void;
  /**
   * y += A x on nx × nz cells, where A is given by `CELL_FORM` numbers for each cell. x and y are float64
   * [z node, x node, component, column], with `columns` a multiple of 8.
   */
  applyCells(
    forms: number,
    nx: number,
    nz: number,
    ratio: number,
    x: number,
    y: number,
    columns: number,
  ): void;
}

/** Numbers in a 64-byte line of float32: the unit in which rows and batches of shots are padded. */
export const LINE = 16;

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
