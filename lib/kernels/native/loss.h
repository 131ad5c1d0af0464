/* An element of lossy rock. ../wasm/assembly/loss.ts has the same parts, with their equations. */
INLINE size_t mode_count(const Element *element) {
  return element->faces[0].modes + element->faces[1].modes + element->faces[2].modes + element->faces[3].modes;
}

INLINE float *scratch_vector(char *arena, const SweepPlan *plan, int which) {
  return AT(float, plan->scratch + which * plan->scratch_stride);
}

/* Visits a vector with each function's compliance. */
#define EACH_COMPLIANCE(i) \
  for (size_t row = 0; row < size; row += lanes == 1 ? LANES : 1) \
    for (size_t i = row * lanes; i < (row + 1) * lanes; i += LANES)
#define COMPLIANCE factor_of(AT(float, element->compliance) + row, lanes)

/* w comes as the faces' pull, which y gains, and leaves as F ũ. */
INLINE void remember(const size_t count, char *arena, const Relaxation *relaxation, const Element *element, float *y, float *w, size_t lanes) {
  const size_t size = element->size, length = (size * lanes + 15) & ~15;
  const Relaxation f = held(count, relaxation);
  float *u = AT(float, element->state), *past = u + 3 * length;
  EACH_COMPLIANCE(i) {
    const Floats pull = FLOATS(w + i), lifted = FLOATS(u + i) + COMPLIANCE * pull;
    FLOATS(y + i) += pull;
    FLOATS(w + i) = f.instant * lifted + FLOATS(past + i);
    Floats sum = {0};
    UNROLL for (size_t l = 0; l < 8; l++) {
      if (l == count) break;
      float *memory = past + (l + 1) * length + i;
      sum += f.mechanisms[l].gain * (FLOATS(memory) -= f.mechanisms[l].decay * (FLOATS(memory) + lifted));
    }
    FLOATS(past + i) = sum;
  }
}

INLINE void add_lossy_forces(char *arena, const SweepPlan *plan, const Element *element, const Element *next, float *y, size_t lanes) {
  const size_t size = element->size, length = (size * lanes + 15) & ~15, modes = mode_count(element);
  float *on_jumps = scratch_vector(arena, plan, 0), *on_tractions = scratch_vector(arena, plan, 2), *w = scratch_vector(arena, plan, 3);
  size_t done = 0;
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t count = face->modes * lanes;
    const float *j = AT(float, plan->faces_in + face->offset), *out = AT(float, plan->faces_out + face->offset), gamma = face->gamma;
    EACH(i, count) {
      const Floats jump = FLOATS(j + i);
      FLOATS(on_jumps + done + i) = gamma * jump - FLOATS(j + count + i), FLOATS(on_tractions + done + i) = -jump;
      if (lanes > 1 && i % 16 == 0) prefetch(out + 2 * i, 32);
    }
    done += count;
  }
  const float *tractions = AT(float, element->traction_matrix);
  const float *past = AT(float, element->state) + 3 * length;
  if (plan->stage == CORRECT) {
    lift(y, AT(float, element->face_matrix), modes, size, on_jumps, lanes, AT(char, next->face_matrix));
    return lift(y, tractions, modes, size, on_tractions, lanes, AT(char, next->traction_matrix));
  }
  lift(y, AT(float, element->face_matrix), modes, size, on_jumps, lanes, (char *)past);
  apply(w, tractions, modes, size, on_tractions, lanes, 0, past + 2 * length);
  const Relaxation *relaxation = AT(Relaxation, plan->relaxation);
  BY_COUNT(relaxation->count, remember, arena, relaxation, element, y, w, lanes);
  lift(y, AT(float, element->loss), size, size, w, lanes, AT(char, next->face_matrix));
}

INLINE void post_lossy_shares(char *arena, const SweepPlan *plan, const Element *element, const Element *next, size_t lanes) {
  const size_t size = element->size, length = (size * lanes + 15) & ~15, modes = mode_count(element);
  float *jumps = scratch_vector(arena, plan, 0), *tractions = scratch_vector(arena, plan, 2);
  const float *x = AT(float, element->state) + (plan->stage == ACCELERATE ? 2 * length : 0), *stressed = x;
  if (plan->stage != ACCELERATE) {
    const float instant = AT(Relaxation, plan->relaxation)->instant;
    float *w = scratch_vector(arena, plan, 1), *sum = scratch_vector(arena, plan, 3);
    EACH(i, length) FLOATS(w + i) = instant * FLOATS(x + i) + FLOATS(x + 3 * length + i);
    apply(sum, AT(float, element->loss), size, size, w, lanes, 0, AT(float, next->loss));
    EACH_COMPLIANCE(i) FLOATS(sum + i) = FLOATS(x + i) + COMPLIANCE * FLOATS(sum + i);
    stressed = sum;
  }
  project(jumps, AT(float, element->face_matrix), modes, size, x, lanes, AT(char, lanes == 1 ? next->face_matrix : next->state));
  project(tractions, AT(float, element->traction_matrix), modes, size, stressed, lanes, AT(char, next->traction_matrix));
  const float floor = plan->floor;
  for (const Face *face = element->faces; face < element->faces + 4; face++) {
    const size_t count = face->modes * lanes;
    float *to = AT(float, plan->faces_out + face->offset);
    if (lanes > 1) post_share(plan, face, to, jumps, count), post_share(plan, face, to + count, tractions, count);
    else for (size_t i = 0; i < 2 * count; i++) to[i] = (face->adds ? to[i] : 0) + (((i < count ? jumps[i] : tractions[i - count]) + floor) - floor);
    jumps += count, tractions += count;
  }
}

#undef EACH_COMPLIANCE
#undef COMPLIANCE
