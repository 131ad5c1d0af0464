/* The fluid's edges. ../wasm/assembly/fine-fluid.ts explains them. */
enum { ROOT_X = 0, ROOT_Z = 16, EXCESS_X = 32, EXCESS_Z = 48, INVERSE_X = 64, INVERSE_Z = 80 };
enum { WALL_LEFT = 96, WALL_RIGHT = 112, WALL_TOP = 128, WALL_BOTTOM = 144, FLUID_DRAG = 160, FLUID_LOSS = 176 };

typedef struct {
  Floats left, right, top, bottom;
} Edges;

INLINE Edges edges_of(const float *cell, size_t z, const float *own, const float *below, const float *top, const float *bottom) {
  return (Edges){
      FLOATS(own) + FLOATS(cell + WALL_LEFT) * (FLOATS(top) + FLOATS(bottom)),
      FLOATS(own + 1) + FLOATS(cell + WALL_RIGHT) * (FLOATS(top + 1) + FLOATS(bottom + 1)),
      FLOATS(own + z) + FLOATS(cell + WALL_TOP) * (FLOATS(top + z) + FLOATS(top + z + 1)),
      FLOATS(below + z) + FLOATS(cell + WALL_BOTTOM) * (FLOATS(bottom + z) + FLOATS(bottom + z + 1)),
  };
}

static void fluid_row(int second, char *arena, const FinePlan *plan, size_t step, const FineRow *pass, float *out) {
  const FinePlan *edges = AT(FinePlan, plan->edges);
  const size_t z = edges->stride, length = 2 * z, row = pass->row;
  const float *own = second ? b_row(arena, edges, step, row) : AT(float, edges->u) + row * length;
  const float *below = second ? b_row(arena, edges, step, row + 1) : own + length;
  const float *v = AT(float, edges->v) + row * length, *nodes = AT(float, plan->v) + row * length;
  const float *top = pass->top, *bottom = pass->bottom;
  float *carry = AT(float, edges->scratch) + (4 * step + second) * length, *walls = pass->carry;
  const uint32_t *lines = AT(uint32_t, edges->lines) + row * (z / 16);
  const int loaded = !second && row >= edges->load_first && row < edges->load_end, stiff = !second || edges->order == 4;
  const float *load = AT(float, edges->load) + (loaded ? row - edges->load_first : 0) * 4 * z;
  const float amplitude = pass->amplitudes[0], other = pass->amplitudes[1], factor = second ? -1.0f / 12 : -1;
  const size_t left = row < edges->top || row >= edges->rows - edges->bottom ? z : edges->left, right = z - edges->right;
  const int lossy = !second && plan->relaxation;
  const float *filtered[4] = {filtered_row(arena, edges, step, row), filtered_row(arena, edges, step, row + 1),
                              filtered_row(arena, plan, step, row), filtered_row(arena, plan, step, row + 1)};
  Floats pushed = {0}, lifted = {0};
  for (size_t i = 0; i < z; i += LANES) {
    if (!lines[i / 16]) {
      FLOATS(out + i) = FLOATS(out + i + z) = pushed = lifted = (Floats){0};
      continue;
    }
    const float *cell = AT(float, lines[i / 16]) + i % 16;
    const Edges u = edges_of(cell, z, own + i, below + i, top + i, bottom + i);
    const Floats wide = u.right - u.left, tall = u.bottom - u.top;
    Floats across = {0}, down = {0}, drag_x = {0}, drag_z = {0};
    if (stiff) {
      Floats swelling = FLOATS(cell + ROOT_X) * wide + FLOATS(cell + ROOT_Z) * tall;
      if (lossy) {
        const Edges w = edges_of(cell, z, filtered[0] + i, filtered[1] + i, filtered[2] + i, filtered[3] + i);
        swelling += FLOATS(cell + FLUID_LOSS) * (FLOATS(cell + ROOT_X) * (w.right - w.left) + FLOATS(cell + ROOT_Z) * (w.bottom - w.top));
      }
      across = FLOATS(cell + ROOT_X) * swelling, down = FLOATS(cell + ROOT_Z) * swelling;
    }
    if (second) across -= FLOATS(cell + EXCESS_X) * wide, down -= FLOATS(cell + EXCESS_Z) * tall;
    else if (i < left || i >= right) {
      const Edges speed = edges_of(cell, z, v + i, v + length + i, nodes + i, nodes + length + i);
      drag_x = FLOATS(cell + FLUID_DRAG) * (speed.left + speed.right), drag_z = FLOATS(cell + FLUID_DRAG) * (speed.top + speed.bottom);
    }
    const Floats force_x = shift(pushed, drag_x + across) + (drag_x - across), force_z = FLOATS(carry + i + z) + (drag_z - down);
    const Floats on_x = FLOATS(cell + WALL_LEFT) * force_x, on_z = FLOATS(cell + WALL_TOP) * force_z;
    FLOATS(walls + i) += FLOATS(carry + i) + on_x, FLOATS(walls + i + z) += shift(lifted, on_z) + on_z;
    FLOATS(carry + i) = on_x, FLOATS(carry + i + z) = drag_z + down;
    pushed = drag_x + across, lifted = on_z;
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      Floats next = factor * FLOATS(cell + INVERSE_X + 16 * n) * (n ? force_z : force_x);
      if (loaded) next += amplitude * FLOATS(load + j) + other * FLOATS(load + j + length);
      FLOATS(out + j) = next;
    }
  }
  if (edges->left_scans) solve_left(1, arena, edges, out);
  if (edges->right_scans) solve_right(1, arena, edges, out);
}

static void finish_fluid(int second, int last, char *arena, const FinePlan *edges, size_t step, size_t first, size_t count) {
  float *out = solved_rows(arena, edges, last, step, first);
  solve_band(1, arena, edges, out, first, count);
  for (size_t k = 0; last && k < count; k++)
    advance_span(arena, edges, first + k, out + k * 2 * edges->stride, second ? b_row(arena, edges, step, first + k) : NULL, 0, edges->stride);
}
