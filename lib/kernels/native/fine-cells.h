/* The fine grid's forces along one row. ../wasm/assembly/fine-cells.ts explains them. */
typedef struct {
  uint32_t rows, stride, lines, tilted, u, v, keep;
  float uniform_keep;
  uint32_t load, load_first, load_end, amplitudes, scratch, corrected;
  float ratio, fourth;
  uint32_t left, right, left_scans, right_scans, top, bottom, row_factors, ladder_scratch, seams;
} FinePlan;

enum { K11 = 0, K13 = 16, K33 = 32, K55 = 48, KAPPA = 64, MASS = 80, INVERSE_MASS = 96, K15 = 112, K35 = 128 };
enum { RATIO = 0, MASS_Z = 16, MASS_H = 32, DRAG = 48 };

/* One pass over one row. */
typedef struct {
  size_t row;
  const float *top, *bottom, *amplitudes;
  float *carry, *out, *seam;
} FineRow;

/* A row of the fields that a step changes. */
typedef struct {
  float *u, *v;
  const float *keep;
  Floats uniform_keep;
} FineState;

INLINE FineState state_of(char *arena, const FinePlan *plan, size_t row) {
  const size_t offset = row * 2 * plan->stride;
  return (FineState){AT(float, plan->u) + offset, AT(float, plan->v) + offset,
                     plan->keep ? AT(float, plan->keep) + offset : NULL, splat(plan->uniform_keep)};
}

INLINE void advance_nodes(const FineState *state, size_t j, Floats acceleration) {
  const Floats kept = state->keep ? FLOATS(state->keep + j) : state->uniform_keep;
  const Floats increment = kept * (kept * FLOATS(state->v + j) + acceleration);
  FLOATS(state->v + j) = increment;
  FLOATS(state->u + j) += increment;
}

INLINE void cell_span(const int tilted, const int second, const int last, const int stretched, char *arena,
                      const FinePlan *plan, const FineRow *pass, size_t from, size_t to) {
  if (from >= to) return;
  const size_t z = plan->stride, row = pass->row;
  const float *top = pass->top, *bottom = pass->bottom;
  float *carry = pass->carry, *out = pass->out, *seam = pass->seam;
  const FineState state = state_of(arena, plan, row);
  const int loaded = !second && row >= plan->load_first && row < plan->load_end;
  const float *load = AT(float, plan->load) + (loaded ? row - plan->load_first : 0) * 4 * z;
  const uint32_t *lines = AT(uint32_t, plan->lines) + row * (z / 16);
  const float factor = second ? plan->fourth : pass->amplitudes[0], other = second ? 0 : pass->amplitudes[1];
  const Floats plain_ratio = splat(plan->ratio);
  Floats upper[2] = {splat(seam[0]), splat(seam[1])}, lower[2] = {splat(seam[2]), splat(seam[3])};

  for (size_t i = from; i < to; i += LANES) {
    const float *cell = AT(float, lines[i / 16]) + (LANES == 16 ? 0 : i % 16), *extra = cell + (tilted ? 144 : 112);
    Floats a[2], gx[2], gz[2], h[2];
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      const Floats b = FLOATS(top + j + 1), c = FLOATS(bottom + j), d = FLOATS(bottom + j + 1);
      a[n] = FLOATS(top + j);
      gx[n] = (d - a[n]) + (b - c), gz[n] = (d - a[n]) - (b - c), h[n] = (a[n] + d) - (b + c);
    }
    const Floats ratio = stretched ? FLOATS(extra + RATIO) : plain_ratio;
    const Floats shear = ratio * gz[0] + gx[1], k13 = FLOATS(cell + K13);
    Floats sxx = FLOATS(cell + K11) * gx[0] + k13 * gz[1], szz = k13 * gx[0] + FLOATS(cell + K33) * gz[1];
    Floats sxz = FLOATS(cell + K55) * shear, kappa = FLOATS(cell + KAPPA);
    if (tilted) {
      const Floats k15 = FLOATS(cell + K15), k35 = FLOATS(cell + K35);
      sxx += k15 * shear, szz += k35 * shear, sxz += k15 * gx[0], sxz += k35 * gz[1];
    }
    Floats sx[2] = {sxx, sxz}, sz[2] = {ratio * sxz, szz};
    if (second) {
      Floats mass = FLOATS(cell + MASS), mass_z = mass, mass_h = mass * (5.0f / 3);
      if (stretched) mass_z = FLOATS(extra + MASS_Z), mass_h = FLOATS(extra + MASS_H);
      UNROLL for (int n = 0; n < 2; n++) sx[n] = factor * sx[n] - mass * gx[n], sz[n] = factor * sz[n] - mass_z * gz[n];
      kappa = factor * kappa - mass_h;
    }
    const Floats inverse_mass = FLOATS(cell + INVERSE_MASS);
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      Floats even = kappa * h[n], odd = even;
      if (stretched && !second) {
        const float *v = state.v + j, *below = v + 2 * z;
        const Floats drag = FLOATS(extra + DRAG) * ((FLOATS(v) + FLOATS(v + 1)) + (FLOATS(below) + FLOATS(below + 1)));
        even += drag, odd -= drag;
      }
      const Floats p = sx[n] + sz[n], q = sx[n] - sz[n], b = q - odd, d = even + p;
      const Floats force = FLOATS(carry + j) + (even - p) + shift(upper[n], b);
      FLOATS(carry + j) = shift(lower[n], d) - (q + odd);
      upper[n] = b, lower[n] = d;
      if (!second || stretched) a[n] = (Floats){0};
      if (loaded) a[n] = factor * FLOATS(load + j) + other * FLOATS(load + j + 2 * z);
      const Floats next = a[n] - inverse_mass * force;
      if (last && !stretched) advance_nodes(&state, j, next);
      else FLOATS(out + j) = next;
    }
  }
  UNROLL for (int n = 0; n < 2; n++) seam[n] = upper[n][LANES - 1], seam[2 + n] = lower[n][LANES - 1];
}
