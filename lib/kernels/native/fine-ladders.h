/* The recurrences that invert the ladders' mass. ../wasm/assembly/fine-ladders.ts explains them. */
enum { SCAN_LEVELS = 5 };

/* One doubling within a vector. It is a macro because a shuffle's lanes must be constants. */
#define SCAN_LEVEL(level, by)                                                                              \
  if (by < LANES) {                                                                                        \
    const Floats before = seen[n][level];                                                                  \
    const Floats behind = leftwards ? SLIDE(y, before, by % LANES) : SLIDE(before, y, LANES - by % LANES); \
    seen[n][level] = y;                                                                                    \
    y += FLOATS(table + level * width + i) * behind;                                                       \
  }

INLINE void scan(const int leftwards, float *row, size_t z, const float *tables, size_t width) {
  const float *table = tables + leftwards * SCAN_LEVELS * width;
  const int whole = __builtin_ctz(LANES);
  Floats seen[2][SCAN_LEVELS] = {{{0}}};
  for (size_t done = 0; done < width; done += LANES) {
    const size_t i = leftwards ? width - LANES - done : done;
    UNROLL for (int n = 0; n < 2; n++) {
      Floats y = FLOATS(row + i + n * z);
      SCAN_LEVEL(0, 1) SCAN_LEVEL(1, 2) SCAN_LEVEL(2, 4) SCAN_LEVEL(3, 8)
      FLOATS(row + i + n * z) = seen[n][whole] = y + FLOATS(table + whole * width + i) * seen[n][whole];
    }
  }
}

static void solve_left(char *arena, const FinePlan *plan, float *row) {
  scan(0, row, plan->stride, AT(float, plan->left_scans), plan->left);
  scan(1, row, plan->stride, AT(float, plan->left_scans), plan->left);
}

static void solve_right(char *arena, const FinePlan *plan, float *row) {
  row += plan->stride - plan->right;
  scan(1, row, plan->stride, AT(float, plan->right_scans), plan->right);
  scan(0, row, plan->stride, AT(float, plan->right_scans), plan->right);
}

INLINE void add_row(float *row, float factor, const float *other, size_t z, size_t from, size_t to) {
  for (size_t i = from; i < to; i += LANES) {
    UNROLL for (int n = 0; n < 2; n++) FLOATS(row + i + n * z) += factor * FLOATS(other + i + n * z);
  }
}

/* Advances part of a row by its `solved` acceleration, plus b if there is one. */
INLINE void advance_span(char *arena, const FinePlan *plan, size_t row, const float *solved, const float *b,
                         size_t from, size_t to) {
  const FineState state = state_of(arena, plan, row);
  const size_t z = plan->stride;
  for (size_t i = from; i < to; i += LANES) {
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      Floats acceleration = FLOATS(solved + j);
      if (b) acceleration += FLOATS(b + j);
      advance_nodes(&state, j, acceleration);
    }
  }
}
