/* One stage of a coarse time step. ../wasm/assembly/coarse.ts has the same parts, with their equations. */
typedef struct {
  uint32_t stage, lanes, faces_in, faces_out, readings, scratch, scratch_stride;
  float amplitude, eta;
} SweepPlan;

typedef struct {
  uint32_t modes, offset, adds;
  float gamma;
} Face;

typedef struct {
  uint32_t size, face_matrix, diagonal, state, damping, load, probe_matrix, probes, reading_offset;
  Face faces[4];
} Element;

enum { TRACE, ACCELERATE, CORRECT };
#define EACH(i, length) for (size_t i = 0; i < (length); i += LANES)

/* With one lane a vector runs past the end of a row, so y's padding is put back to zero. */
INLINE void lift(float *y, const float *matrix, size_t rows, size_t size, const float *x, size_t lanes, const char *ahead) {
  const size_t stride = (size + 3) & ~3;
  if (lanes > 1) return gemm32(size, lanes, rows, matrix, 1, stride, x, lanes, y, lanes, 1, ahead);
  EACH(i, size) {
    Floats sum[4] = {FLOATS(y + i)};
    for (size_t row = 0; row < rows; row += 4)
      UNROLL for (int r = 0; r < 4; r++) sum[r] += x[row + r] * FLOATS(matrix + (row + r) * stride + i);
    Floats total = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    static const float mask[32] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    if (i + LANES > size) total *= FLOATS(mask + 16 - (size - i));
    FLOATS(y + i) = total;
  }
}

INLINE void project(float *y, const float *matrix, size_t rows, size_t size, const float *x, size_t lanes, const char *ahead) {
  const size_t stride = (size + 3) & ~3;
  if (lanes > 1) return gemm32(rows, lanes, size, matrix, stride, 1, x, lanes, y, lanes, 0, ahead);
  for (size_t row = 0; row < rows; row += 4) {
    Floats sum[4] = {{0}};
    EACH(i, size) UNROLL for (int r = 0; r < 4; r++) {
      if (r < LANES / 4) __builtin_prefetch(ahead, 0, 2), ahead += 64;
      sum[r] += FLOATS(x + i) * FLOATS(matrix + (row + r) * stride + i);
    }
    /* Two rounds of adding pairs leave each group of four lanes with a part of all four sums. */
    const Floats parts = add_pairs(add_pairs(sum[0], sum[1]), add_pairs(sum[2], sum[3]));
    Quad total = {0};
    UNROLL for (int i = 0; i < LANES; i += 4) total += (Quad){parts[i], parts[i + 1], parts[i + 2], parts[i + 3]};
    *(Quad *)(y + row) = total;
  }
}

INLINE void gather_fluxes(char *arena, const SweepPlan *plan, const Element *element, float *to, size_t lanes) {
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t length = face->modes * lanes;
    const float *j = AT(float, plan->faces_in + face->offset), gamma = face->gamma;
    EACH(i, length) FLOATS(to + i) = gamma * FLOATS(j + i) - FLOATS(j + length + i);
    EACH(i, length) FLOATS(to + length + i) = -plan->eta * FLOATS(j + i);
    to += 2 * length;
  }
}

INLINE void scatter_shares(char *arena, const SweepPlan *plan, const Element *element, const float *from, size_t lanes) {
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t length = 2 * face->modes * lanes;
    float *to = AT(float, plan->faces_out + face->offset);
    if (face->adds) EACH(i, length) FLOATS(to + i) += FLOATS(from + i);
    else EACH(i, length) FLOATS(to + i) = FLOATS(from + i);
    from += length;
  }
}

INLINE void sweep_element(char *arena, const SweepPlan *plan, const Element *element, const Element *next, const size_t lanes) {
  const size_t size = element->size, length = (size * lanes + 15) & ~15, stage = plan->stage;
  const float *matrix = AT(float, element->face_matrix), *diagonal = AT(float, element->diagonal);
  float *u = AT(float, element->state), *v = u + length, *a = v + length;
  float *faces = AT(float, plan->scratch), *y = AT(float, plan->scratch + plan->scratch_stride);
  size_t rows = 0;
  for (int side = 0; side < 4; side++) rows += 2 * element->faces[side].modes;

  if (stage != TRACE) {
    const float *x = stage == CORRECT ? a : u;
    gather_fluxes(arena, plan, element, faces, lanes);
    if (lanes == 1) EACH(i, length) FLOATS(y + i) = FLOATS(diagonal + i) * FLOATS(x + i);
    else for (size_t row = 0; row < size; row++) EACH(i, lanes) FLOATS(y + row * lanes + i) = diagonal[row] * FLOATS(x + row * lanes + i);
    lift(y, matrix, rows, size, faces, lanes, AT(char, next->face_matrix));
    float *to = stage == ACCELERATE ? a : y;
    if (stage == CORRECT) EACH(i, length) FLOATS(y + i) = FLOATS(a + i) - (1.0f / 12) * FLOATS(y + i);
    else if (element->load) EACH(i, length) FLOATS(to + i) = plan->amplitude * FLOATS(AT(float, element->load) + i) - FLOATS(y + i);
    else EACH(i, length) FLOATS(to + i) = -FLOATS(y + i);
    if (stage != ACCELERATE) {
      if (element->damping) {
        EACH(i, length) FLOATS(y + i) += 2 * FLOATS(v + i), FLOATS(v + i) = -FLOATS(v + i);
        lift(v, AT(float, element->damping), size, size, y, lanes, AT(char, next->damping));
        EACH(i, length) FLOATS(u + i) += FLOATS(v + i);
      } else {
        EACH(i, length) FLOATS(u + i) += FLOATS(v + i) += FLOATS(y + i);
      }
      if (element->probes)
        project(AT(float, plan->readings + element->reading_offset), AT(float, element->probe_matrix), element->probes, size, u, lanes, AT(char, next->state));
    }
  }
  project(faces, matrix, rows, size, stage == ACCELERATE ? a : u, lanes, AT(char, lanes == 1 ? next->face_matrix : next->state));
  scatter_shares(arena, plan, element, faces, lanes);
}

static void coarse_sweep(char *arena, const double *arguments) {
  const SweepPlan plan = *AT(SweepPlan, arguments[0]);
  const Element *element = AT(Element, arguments[1]), *end = element + (size_t)arguments[2];
  for (; element < end; element++) {
    const Element *next = element + (element + 1 < end);
    if (plan.lanes == 1) sweep_element(arena, &plan, element, next, 1);
    else sweep_element(arena, &plan, element, next, plan.lanes);
  }
}
