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

INLINE void scan(const int components, const int leftwards, float *row, size_t z, const float *tables, size_t width) {
  const float *table = tables + leftwards * SCAN_LEVELS * width;
  const int whole = __builtin_ctz(LANES);
  Floats seen[2][SCAN_LEVELS] = {{{0}}};
  for (size_t done = 0; done < width; done += LANES) {
    const size_t i = leftwards ? width - LANES - done : done;
    UNROLL for (int n = 0; n < 2; n++) {
      if (n == components) break;
      Floats y = FLOATS(row + i + n * z);
      SCAN_LEVEL(0, 1) SCAN_LEVEL(1, 2) SCAN_LEVEL(2, 4) SCAN_LEVEL(3, 8)
      FLOATS(row + i + n * z) = seen[n][whole] = y + FLOATS(table + whole * width + i) * seen[n][whole];
    }
  }
}

static void solve_left(int components, char *arena, const FinePlan *plan, float *row) {
  scan(components, 0, row, plan->stride, AT(float, plan->left_scans), plan->left);
  scan(components, 1, row, plan->stride, AT(float, plan->left_scans), plan->left);
}

static void solve_right(int components, char *arena, const FinePlan *plan, float *row) {
  row += plan->stride - plan->right;
  scan(components, 1, row, plan->stride, AT(float, plan->right_scans), plan->right);
  scan(components, 0, row, plan->stride, AT(float, plan->right_scans), plan->right);
}

INLINE void add_row(float *row, float factor, const float *other, size_t from, size_t to) {
  for (size_t i = from; i < to; i += LANES) FLOATS(row + i) += factor * FLOATS(other + i);
}

static void solve_band(size_t component, char *arena, const FinePlan *plan, float *out, size_t first, long count) {
  const size_t from = component * plan->stride, length = 2 * plan->stride;
  const long inwards = first ? -1 : 1, outermost = first ? count - 1 : 0, apart = inwards * (long)length;
  const float *factors = AT(float, plan->row_factors) + 2 * first;
  for (long depth = 1; depth < count; depth++) {
    const long k = outermost + inwards * depth;
    add_row(out + k * length, factors[2 * k], out + k * length - apart, from, length);
  }
  for (long depth = count - 2; depth >= 0; depth--) {
    const long k = outermost + inwards * depth;
    add_row(out + k * length, factors[2 * k + 1], out + k * length + apart, from, length);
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
