/* The terms on a free side. ../wasm/assembly/fine-surface.ts explains them. */
INLINE void pull_along_row(const float *springs, const float *top, float *carry, size_t z) {
  Floats before = {0};
  for (size_t i = 0; i < z; i += LANES) {
    const Floats tension = FLOATS(springs + i) * (FLOATS(top + i + 1) - FLOATS(top + i));
    FLOATS(carry + i) += shift(before, tension) - tension;
    before = tension;
  }
}

INLINE void scale_row(const float *factors, float *out, size_t z) {
  for (size_t i = 0; i < z; i += LANES) FLOATS(out + i) *= FLOATS(factors + i);
}

/* Where a row keeps uz on one of the four columns. */
INLINE size_t surface_column(const FinePlan *plan, int k) {
  return plan->stride + (k < 2 ? k : plan->last_column + k - 3);
}

INLINE Quad pull_down_columns(const FinePlan *plan, const float *springs, const FineRow *pass) {
  Quad tension;
  UNROLL for (int k = 0; k < 4; k++) {
    const size_t j = surface_column(plan, k);
    tension[k] = springs[k] * (pass->bottom[j] - pass->top[j]);
    pass->carry[j] -= tension[k];
  }
  return tension;
}

INLINE void finish_columns(const FinePlan *plan, const float *factors, Quad tension, const FineRow *pass) {
  UNROLL for (int k = 0; k < 4; k++) {
    const size_t j = surface_column(plan, k);
    pass->carry[j] += tension[k];
    if (factors[k] != 1) pass->out[j] *= factors[k];
  }
}
