/* Time steps of the fine grid. ../wasm/assembly/fine.ts explains the passes and the wavefront. */
typedef struct {
  uint32_t rows, stride, planes, tilted, u, v, keep, keep_varies, load, load_first, load_end, amplitudes, scratch, corrected;
  float ratio, fourth;
} FinePlan;

enum { K11 = 0, K13 = 16, K33 = 32, K55 = 48, KAPPA = 64, MASS = 80, INVERSE_MASS = 96, K15 = 112, K35 = 128 };

INLINE void cell_row(const int tilted, const int second, const int last, char *arena, const FinePlan *plan, size_t row,
                     const float *top, const float *bottom, float *carry, float *out, const float *amplitudes) {
  const size_t z = plan->stride, line = tilted ? 144 : 112, offset = row * 2 * z;
  float *u = AT(float, plan->u) + offset, *v = AT(float, plan->v) + offset;
  const float *keep = AT(float, plan->keep) + offset * plan->keep_varies;
  const int loaded = row >= plan->load_first && row < plan->load_end;
  const float *load = AT(float, plan->load) + (loaded ? row - plan->load_first : 0) * 4 * z;
  const float *planes = AT(float, plan->planes) + row * (z / 16) * line, ratio = plan->ratio;
  const float factor = second ? plan->fourth : amplitudes[0], other = second ? 0 : amplitudes[1];
  Floats upper[2] = {{0}, {0}}, lower[2] = {{0}, {0}};

  for (size_t i = 0; i < z; i += LANES) {
    const float *cell = planes + i / 16 * line + i % 16;
    Floats a[2], gx[2], gz[2], h[2];
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      const Floats b = FLOATS(top + j + 1), c = FLOATS(bottom + j), d = FLOATS(bottom + j + 1);
      a[n] = FLOATS(top + j);
      gx[n] = (d - a[n]) + (b - c), gz[n] = (d - a[n]) - (b - c), h[n] = (a[n] + d) - (b + c);
    }
    const Floats shear = ratio * gz[0] + gx[1], k13 = FLOATS(cell + K13);
    Floats sxx = FLOATS(cell + K11) * gx[0] + k13 * gz[1], szz = k13 * gx[0] + FLOATS(cell + K33) * gz[1];
    Floats sxz = FLOATS(cell + K55) * shear, kappa = FLOATS(cell + KAPPA);
    if (tilted) {
      const Floats k15 = FLOATS(cell + K15), k35 = FLOATS(cell + K35);
      sxx += k15 * shear, szz += k35 * shear, sxz += k15 * gx[0], sxz += k35 * gz[1];
    }
    Floats sx[2] = {sxx, sxz}, sz[2] = {ratio * sxz, szz};
    if (second) {
      const Floats mass = FLOATS(cell + MASS);
      UNROLL for (int n = 0; n < 2; n++) sx[n] = factor * sx[n] - mass * gx[n], sz[n] = factor * sz[n] - mass * gz[n];
      kappa = factor * kappa - mass * (5.0f / 3);
    }
    const Floats inverse_mass = FLOATS(cell + INVERSE_MASS);
    UNROLL for (int n = 0; n < 2; n++) {
      const size_t j = i + n * z;
      const Floats twist = kappa * h[n], p = sx[n] + sz[n], q = sx[n] - sz[n], b = q - twist, d = twist + p;
      const Floats force = FLOATS(carry + j) + (twist - p) + shift(upper[n], b);
      FLOATS(carry + j) = shift(lower[n], d) - (q + twist);
      upper[n] = b, lower[n] = d;
      if (!second) a[n] = (Floats){0};
      if (!second && loaded) a[n] = factor * FLOATS(load + j) + other * FLOATS(load + j + 2 * z);
      const Floats next = a[n] - inverse_mass * force;
      if (last) {
        const Floats kept = FLOATS(keep + j), increment = kept * (kept * FLOATS(v + j) + next);
        FLOATS(v + j) = increment;
        FLOATS(u + j) += increment;
      } else {
        FLOATS(out + j) = next;
      }
    }
  }
}

INLINE void wavefront(const int tilted, char *arena, const FinePlan *plan, long steps) {
  const long length = 2 * (long)plan->stride, rows = plan->rows, lag = plan->corrected ? 2 : 1;
  float *scratch = AT(float, plan->scratch);
  memset(scratch, 0, steps * 4 * length * sizeof(float));
  for (long front = 0; front < rows + lag * steps; front++) {
    for (long step = 0; step < steps; step++) {
      const long row = front - lag * step;
      if (row < 0 || row > rows) continue;
      float *work = scratch + 4 * step * length;
      const float *u = AT(float, plan->u) + row * length, *amplitudes = AT(float, plan->amplitudes) + 2 * step;
      if (plan->corrected) {
        float *b = work + (2 + row % 2) * length, *above = work + (3 - row % 2) * length;
        if (row < rows) cell_row(tilted, 0, 0, arena, plan, row, u, u + length, work, b, amplitudes);
        if (row > 0) cell_row(tilted, 1, 1, arena, plan, row - 1, above, b, work + length, NULL, NULL);
      } else if (row < rows) {
        cell_row(tilted, 0, 1, arena, plan, row, u, u + length, work, NULL, amplitudes);
      }
    }
  }
}

static void fine_steps(char *arena, const double *arguments) {
  const FinePlan plan = *AT(FinePlan, arguments[0]);
  if (plan.tilted) wavefront(1, arena, &plan, arguments[1]);
  else wavefront(0, arena, &plan, arguments[1]);
}
