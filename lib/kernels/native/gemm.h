/* C = A B or C += A B in REAL numbers. Included once for each precision.
 * While it computes it fetches the memory from `ahead` on, a line at a time, for whatever the caller does next. */
#define WIDTH ((int)(sizeof(VECTOR) / sizeof(REAL)))
/* Rows of a block two vectors wide that the registers hold: AVX2 has 16, the others 32. */
#define MOST_ROWS (LANES == 8 ? 6 : 12)

INLINE void NAMED(block)(const int rows, const int vectors, size_t k, const REAL *a, size_t a_row, size_t a_column,
                         const REAL *b, size_t b_stride, REAL *c, size_t c_stride, int accumulate, const char *ahead) {
  VECTOR sum[MOST_ROWS][2];
  UNROLL for (int i = 0; i < rows; i++) UNROLL for (int j = 0; j < vectors; j++)
    sum[i][j] = accumulate ? *(VECTOR *)(c + i * c_stride + j * WIDTH) : (VECTOR){0};
  for (; k > 0; k--, a += a_column, b += b_stride, ahead += 64) {
    __builtin_prefetch(ahead, 0, 2);
    UNROLL for (int i = 0; i < rows; i++) UNROLL for (int j = 0; j < vectors; j++)
      sum[i][j] += a[i * a_row] * *(const VECTOR *)(b + j * WIDTH);
  }
  UNROLL for (int i = 0; i < rows; i++) UNROLL for (int j = 0; j < vectors; j++)
    *(VECTOR *)(c + i * c_stride + j * WIDTH) = sum[i][j];
}

/* The rows are dealt evenly among the blocks: a short last block would wait on the latency of its sums. */
INLINE void NAMED(panel)(const int vectors, size_t m, size_t k, const REAL *a, size_t a_row, size_t a_column,
                         const REAL *b, size_t b_stride, REAL *c, size_t c_stride, int accumulate, const char *ahead) {
  for (unsigned blocks = (m + MOST_ROWS - 1) / MOST_ROWS; blocks > 0; blocks--) {
    const unsigned rows = (unsigned)m / blocks;
    switch (rows) {
#define ROWS(count) \
  case count: \
    if (count <= MOST_ROWS) NAMED(block)(count, vectors, k, a, a_row, a_column, b, b_stride, c, c_stride, accumulate, ahead); \
    break;
      ROWS(1) ROWS(2) ROWS(3) ROWS(4) ROWS(5) ROWS(6) ROWS(7) ROWS(8) ROWS(9) ROWS(10) ROWS(11) ROWS(12)
#undef ROWS
    }
    m -= rows, a += rows * a_row, c += rows * c_stride, ahead += 64 * k;
  }
}

INLINE void NAMED(panels)(size_t m, size_t n, size_t k, const REAL *a, size_t a_row, size_t a_column,
                          const REAL *b, size_t b_stride, REAL *c, size_t c_stride, int accumulate, const char *ahead) {
  size_t j = 0;
  for (; j + 2 * WIDTH <= n; j += 2 * WIDTH)
    NAMED(panel)(2, m, k, a, a_row, a_column, b + j, b_stride, c + j, c_stride, accumulate, ahead);
  if (LANES == 16 && j < n) NAMED(panel)(1, m, k, a, a_row, a_column, b + j, b_stride, c + j, c_stride, accumulate, ahead);
}

static void NAMED(gemm)(size_t m, size_t n, size_t k, const REAL *a, size_t a_row, size_t a_column, const REAL *b,
                        size_t b_stride, REAL *c, size_t c_stride, int accumulate, const char *ahead) {
  /* The depth of one pass, so that its panel of B stays in the first-level cache. */
  const size_t most = 192;
  do {
    const size_t depth = k < most ? k : most;
    /* A transposed A has its block's rows side by side, which saves the registers that would address them. */
    if (a_row == 1) NAMED(panels)(m, n, depth, a, 1, a_column, b, b_stride, c, c_stride, accumulate, ahead);
    else NAMED(panels)(m, n, depth, a, a_row, a_column, b, b_stride, c, c_stride, accumulate, ahead);
    k -= depth, a += depth * a_column, b += depth * b_stride, accumulate = 1;
  } while (k > 0);
}

static void NAMED(gemm_kernel)(char *arena, const double *x) {
  NAMED(gemm)(x[0], x[1], x[2], AT(REAL, x[3]), x[4], x[5], AT(REAL, x[6]), x[7], AT(REAL, x[8]), x[9], x[10], AT(char, x[6]));
}

#undef WIDTH
#undef MOST_ROWS
#undef REAL
#undef VECTOR
#undef NAMED
