/* One column of a ladder. ../wasm/assembly/column.ts has the same parts, with their equations. */
typedef struct {
  uint32_t modes, across, cells, length, stride, state, work, matrix, tilted, factors, masses, projection, mixing;
  Face faces[2];
} Column;

enum { FACE_ROWS = 4, CHUNK = 32 };

INLINE float *chunk_of(char *arena, const Column *column) { return AT(float, column->work) + 2 * column->modes * column->stride; }
INLINE size_t group_of(const Column *column) { return (column->modes + FACE_ROWS) * CHUNK; }

INLINE void fill_chunk(char *arena, const Column *column, const float *x, size_t at, size_t lanes) {
  const float *slope = AT(float, column->factors) + at, *root = slope + column->length;
  const size_t modes = column->modes, across = column->across, stride = column->stride, group = group_of(column);
  float *in = chunk_of(arena, column);
  EACH(i, CHUNK) {
    const Floats on_difference = FLOATS(slope + i), on_mean = FLOATS(root + i);
    for (size_t j = 0; j < modes; j++) {
      const Floats inner = FLOATS(x + j * stride + at + i), outer = FLOATS(x + j * stride + at + i + lanes);
      const size_t d = j < across ? 0 : group;
      FLOATS(in + d + j * CHUNK + i) = on_difference * (outer - inner);
      FLOATS(in + group - d + j * CHUNK + i) = on_mean * (outer + inner);
    }
  }
}

INLINE void multiply_chunk(char *arena, const Column *column, size_t first, size_t rows, size_t depth, const float *ahead) {
  const size_t height = column->modes + FACE_ROWS, group = group_of(column);
  float *in = chunk_of(arena, column), *out = in + 2 * group;
  for (size_t g = 0; g < 2; g++) {
    const size_t skip = column->tilted ? 0 : g * height;
    /* The matrix is symmetric, so its transpose serves. */
    gemm32(rows, CHUNK, column->tilted ? height + depth : depth, AT(float, column->matrix) + skip * 2 * height + g * height + first, 1,
           2 * height, in + skip * CHUNK, CHUNK, out + g * group + first * CHUNK, CHUNK, 0, (const char *)ahead);
  }
}

INLINE void column_forces(char *arena, const SweepPlan *plan, const Column *column, size_t lanes) {
  const size_t modes = column->modes, across = column->across, length = column->length, stride = column->stride, group = group_of(column);
  const float *u = AT(float, column->state), *v = u + modes * stride, *slope = AT(float, column->factors);
  const int damped = plan->stage != CORRECT;
  float *inner = AT(float, column->work), *outer = inner + modes * stride, *in = chunk_of(arena, column), *out = in + 2 * group;
  for (size_t at = 0; at < length; at += CHUNK) {
    fill_chunk(arena, column, damped ? u : v + modes * stride, at, lanes);
    for (size_t row = 0; row < 4; row++) {
      const Face *face = column->faces + row % 2;
      const float *j = AT(float, plan->faces_in + face->offset) + row / 2 * 2 * length + at;
      float *to = in + row / 2 * group + (modes + row % 2 * 2) * CHUNK;
      if (!face->modes) memset(to, 0, 2 * CHUNK * sizeof *to);
      else EACH(i, CHUNK) FLOATS(to + i) = face->gamma * FLOATS(j + i) - FLOATS(j + length + i), FLOATS(to + CHUNK + i) = -FLOATS(j + i);
    }
    multiply_chunk(arena, column, 0, modes, modes + FACE_ROWS, in);
    EACH(i, CHUNK) {
      const Floats on_difference = FLOATS(slope + at + i), on_mean = FLOATS(slope + length + at + i), rate = FLOATS(slope + 2 * length + at + i);
      for (size_t j = 0, k = at + i; j < modes; j++, k += stride) {
        const size_t d = j < across ? 0 : group;
        const Floats difference = on_difference * FLOATS(out + d + j * CHUNK + i);
        Floats mean = on_mean * FLOATS(out + group - d + j * CHUNK + i);
        if (damped) mean += rate * (FLOATS(v + k) + FLOATS(v + k + lanes));
        FLOATS(inner + k) = mean - difference, FLOATS(outer + k) = mean + difference;
      }
    }
  }
  for (size_t j = 0; j < modes; j++) EACH(i, stride - length) FLOATS(inner + j * stride + length + i) = (Floats){0};
}

/* The couplings of the component across the side, or of the one along it. One over each pivot follows them. */
INLINE const float *couplings_of(char *arena, const Column *column, int along) {
  return AT(float, column->masses) + along * 2 * (column->cells + 1);
}

INLINE void eliminate_column(char *arena, const Column *column, float *edge, size_t lanes) {
  const size_t modes = column->modes, across = column->across, stride = column->stride;
  float *inner = AT(float, column->work), *outer = inner + modes * stride;
  const float *first = couplings_of(arena, column, 0), *second = couplings_of(arena, column, 1);
  for (size_t n = column->cells; n > 0; n--) {
    for (size_t j = 0, k = n * lanes; j < modes; j++, k += stride) {
      const float coupling = (j < across ? first : second)[n];
      if (lanes == 1) inner[k - 1] -= coupling * (inner[k] += outer[k - 1]);
      else EACH(i, lanes) FLOATS(inner + k - lanes + i) -= coupling * (FLOATS(inner + k + i) += FLOATS(outer + k - lanes + i));
    }
  }
  for (size_t j = 0; j < modes; j++) copy_lanes(edge + j * lanes, inner + j * stride, lanes);
}

INLINE void advance_column(char *arena, const SweepPlan *plan, const Column *column, const float *edge, size_t lanes) {
  const size_t modes = column->modes, across = column->across, stride = column->stride, length = column->length, cells = column->cells;
  const size_t size = modes * stride, stage = plan->stage;
  float *u = AT(float, column->state), *v = u + size, *a = v + size, *forces = AT(float, column->work);
  if (column->mixing) {
    gemm32(modes, stride, modes, AT(float, column->mixing), 1, modes, forces, stride, forces + size, stride, 0, (char *)u);
    forces += size;
  }
  float *change = stage == ACCELERATE ? a : forces;
  for (size_t j = 0; j < modes; j++)
    for (size_t i = 0, k = j * stride; i < lanes; i++, k++)
      change[k] = stage == ACCELERATE ? edge[j * lanes + i] : edge[j * lanes + i] - u[k] - v[k] - a[k];
  const float *first = couplings_of(arena, column, 0), *second = couplings_of(arena, column, 1), factor = stage == CORRECT ? -1.0f / 12 : -1;
  for (size_t n = 1; n <= cells; n++) {
    for (size_t j = 0, k = n * lanes; j < modes; j++, k += stride) {
      const float *mass = (j < across ? first : second) + n, coupling = mass[0], scale = factor * mass[cells + 1];
      if (lanes == 1) change[k] = scale * forces[k] - coupling * change[k - 1];
      else EACH(i, lanes) FLOATS(change + k + i) = scale * FLOATS(forces + k + i) - coupling * FLOATS(change + k - lanes + i);
    }
  }
  if (stage != ACCELERATE) EACH(i, size) FLOATS(u + i) += FLOATS(v + i) += FLOATS(a + i) + FLOATS(change + i);

  const float *out = chunk_of(arena, column) + 2 * group_of(column) + modes * CHUNK;
  for (size_t at = 0; at < length; at += CHUNK) {
    fill_chunk(arena, column, stage == ACCELERATE ? a : u, at, lanes);
    multiply_chunk(arena, column, modes, FACE_ROWS, modes, out);
    for (size_t row = 0; row < 8; row++) {
      const Face *face = column->faces + row / 4;
      const float *from = out + row / 2 % 2 * group_of(column) + (row / 4 * 2 + row % 2) * CHUNK;
      if (face->modes) post_share(plan, face, AT(float, plan->faces_out + face->offset) + row % 4 * length + at, from, CHUNK);
    }
  }
}
