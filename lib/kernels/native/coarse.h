/* One stage of a coarse time step. ../wasm/assembly/coarse.ts has the same parts, with their equations. */
typedef struct {
  uint32_t columns, column_count, corners, corner_count, inverse_mass;
} Ladder;

INLINE void gather_fluxes(char *arena, const SweepPlan *plan, const Element *element, float *to, size_t lanes) {
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t length = face->modes * lanes;
    const float *j = AT(float, plan->faces_in + face->offset), gamma = face->gamma;
    if (lanes > 1) {
      /* The lines that this element's share will go to are asked for meanwhile. */
      const float *out = AT(float, plan->faces_out + face->offset), eta = plan->eta;
      EACH(i, length) {
        const Floats jump = FLOATS(j + i);
        FLOATS(to + i) = gamma * jump - FLOATS(j + length + i), FLOATS(to + length + i) = -eta * jump;
        if (i % 16 == 0) prefetch(out + 2 * i, 32);
      }
    } else {
      EACH(i, length) FLOATS(to + i) = gamma * FLOATS(j + i) - FLOATS(j + length + i);
      EACH(i, length) FLOATS(to + length + i) = -plan->eta * FLOATS(j + i);
    }
    to += 2 * length;
  }
}

INLINE void scatter_shares(char *arena, const SweepPlan *plan, const Element *element, const float *from, size_t lanes) {
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t length = 2 * face->modes * lanes;
    post_share(plan, face, AT(float, plan->faces_out + face->offset), from, length);
    from += length;
  }
}

INLINE void add_ladder_forces(char *arena, const SweepPlan *plan, const Element *element, float *y, size_t lanes) {
  const Ladder *ladder = AT(Ladder, element->ladder);
  const Column *columns = AT(Column, ladder->columns);
  for (const Column *column = columns; column < columns + ladder->column_count; column++)
    if (column->mixing) memset(AT(float, column->work), 0, vector_length(column) * sizeof(float));
  for (size_t i = 0; i < ladder->corner_count; i++) corner_forces(arena, plan, AT(Corner, ladder->corners) + i, lanes);
  for (const Column *column = columns; column < columns + ladder->column_count; column++) {
    column_forces(arena, plan, column, lanes);
    lift(y, AT(float, column->projection), column->modes, element->size, AT(float, column->work), lanes, AT(char, ladder->inverse_mass));
  }
}

INLINE void advance_ladder(char *arena, const SweepPlan *plan, const Element *element, const float *x, size_t lanes) {
  const Ladder *ladder = AT(Ladder, element->ladder);
  const Column *columns = AT(Column, ladder->columns);
  for (size_t i = 0; i < ladder->column_count; i++) {
    project(AT(float, columns[i].work), AT(float, columns[i].projection), columns[i].modes, element->size, x, lanes, (char *)x);
    advance_column(arena, plan, columns + i, lanes);
  }
  for (size_t i = 0; i < ladder->corner_count; i++) advance_corner(arena, plan, AT(Corner, ladder->corners) + i, lanes);
}

static int is_stirred(char *arena, const SweepPlan *plan, const Face *faces, int count, size_t length) {
  uint32_t bits = 0;
  for (const Face *face = faces; face < faces + count; face++) {
    const uint32_t *numbers = AT(uint32_t, plan->faces_in + face->offset);
    const size_t total = 2 * face->modes * length;
    for (size_t i = 0; i + 16 <= total; i += 16) UNROLL for (int j = 0; j < 16; j++) bits |= numbers[i + j];
    for (size_t i = total & ~15; i < total; i++) bits |= numbers[i];
  }
  return bits != 0;
}

static int wakes(char *arena, const SweepPlan *plan, const Element *element) {
  if (plan->floor == 0 || element->load || is_stirred(arena, plan, element->faces, 4, plan->lanes)) return 1;
  const Ladder *ladder = AT(Ladder, element->ladder);
  for (size_t i = 0; element->ladder && i < ladder->column_count; i++) {
    const Column *column = AT(Column, ladder->columns) + i;
    if (is_stirred(arena, plan, column->faces, 2, column->cells * plan->lanes)) return 1;
  }
  return 0;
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
    if (!element->loss) gather_fluxes(arena, plan, element, faces, lanes);
    if (lanes == 1) EACH(i, length) FLOATS(y + i) = FLOATS(diagonal + i) * FLOATS(x + i);
    else for (size_t row = 0; row < size; row++) EACH(i, lanes) FLOATS(y + row * lanes + i) = diagonal[row] * FLOATS(x + row * lanes + i);
    if (element->loss) add_lossy_forces(arena, plan, element, next, y, lanes);
    else lift(y, matrix, rows, size, faces, lanes, AT(char, next->face_matrix));
    const float *load = AT(float, element->load);
    if (element->load && stage != CORRECT)
      EACH(i, length) FLOATS(y + i) -= plan->amplitude * FLOATS(load + i) + plan->second_amplitude * FLOATS(load + length + i);
    if (element->ladder) {
      add_ladder_forces(arena, plan, element, y, lanes);
      EACH(i, length) FLOATS(faces + i) = FLOATS(y + i), FLOATS(y + i) = (Floats){0};
      lift(y, AT(float, AT(Ladder, element->ladder)->inverse_mass), size, size, faces, lanes, (char *)y);
    }
    float *to = stage == ACCELERATE ? a : y;
    if (stage == CORRECT) EACH(i, length) FLOATS(y + i) = FLOATS(a + i) - (1.0f / 12) * FLOATS(y + i);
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
    if (element->ladder) advance_ladder(arena, plan, element, stage == ACCELERATE ? a : u, lanes);
  }
  if (element->loss) return post_lossy_shares(arena, plan, element, next, lanes);
  project(faces, matrix, rows, size, stage == ACCELERATE ? a : u, lanes, AT(char, lanes == 1 ? next->face_matrix : next->state));
  scatter_shares(arena, plan, element, faces, lanes);
}

static void coarse_sweep(char *arena, const double *arguments) {
  const SweepPlan plan = *AT(SweepPlan, arguments[0]);
  Element *element = AT(Element, arguments[1]), *end = element + (size_t)arguments[2];
  for (; element < end; element++) {
    if (!element->awake && !(element->awake = wakes(arena, &plan, element))) continue;
    const Element *next = element + (element + 1 < end);
    if (plan.lanes == 1) sweep_element(arena, &plan, element, next, 1);
    else if (plan.lanes == WIDE) sweep_element(arena, &plan, element, next, WIDE);
    else sweep_element(arena, &plan, element, next, plan.lanes);
  }
}
