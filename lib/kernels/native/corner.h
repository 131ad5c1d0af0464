/* The corner between two ladders. ../wasm/assembly/corner.ts has the same parts, with their equations. */
typedef struct {
  uint32_t columns[2], values[2], factors[2], state, work, form, loss_form;
  float stiffening, ratio;
} Corner;

typedef struct {
  float k11, k13, k15, k33, k35, k55, kappa;
} CornerForm;

typedef struct {
  float slope, root, rate, coupling[2], inverse_pivot[2];
} Rung;

/* The numbers from one component to the next, from one node to the next along x and along z, and in a whole vector. */
typedef struct {
  const Column *column[2];
  const Rung *rungs[2];
  size_t width, step[2], size;
} CornerShape;

INLINE CornerShape shape_of(char *arena, const Corner *corner, size_t lanes) {
  const Column *x = AT(Column, corner->columns[0]), *z = AT(Column, corner->columns[1]);
  const size_t width = lanes < 16 ? 16 : lanes, down = 2 * width * (x->cells + 1);
  return (CornerShape){{x, z}, {AT(Rung, corner->factors[0]), AT(Rung, corner->factors[1])}, width, {2 * width, down}, down * (z->cells + 1)};
}

INLINE void corner_cells(char *arena, const Corner *corner, uint32_t form, float scale, const float *x, int damped, size_t lanes) {
  const CornerShape shape = shape_of(arena, corner, lanes);
  const CornerForm own = *AT(CornerForm, form);
  const CornerForm k = {scale * own.k11, scale * own.k13, scale * own.k15, scale * own.k33, scale * own.k35, scale * own.k55, scale * own.kappa};
  const size_t width = shape.width, right = shape.step[0], down = shape.step[1], nx = shape.column[0]->cells, nz = shape.column[1]->cells;
  const float *v = AT(float, corner->state) + shape.size, ratio = corner->ratio;
  float *forces = AT(float, corner->work);
  for (size_t m = 0; m < nz; m++) {
    const Rung z = shape.rungs[1][m + 1];
    for (size_t n = 0; n < nx; n++) {
      const Rung *along = shape.rungs[0] + n + 1;
      const float on_x = along->slope * z.root, on_z = along->root * z.slope, twist = along->slope * z.slope, kappa = k.kappa * twist * twist;
      const float rate = along->rate * z.root * z.root + z.rate * along->root * along->root;
      EACH(i, lanes) {
        const size_t at = m * down + n * right + i;
        Floats gx[2], gz[2], h[2];
        UNROLL for (int c = 0; c < 2; c++) {
          const float *p = x + at + c * width;
          const Floats a = FLOATS(p), b = FLOATS(p + right), e = FLOATS(p + down), d = FLOATS(p + down + right);
          gx[c] = on_x * ((d - a) + (b - e)), gz[c] = on_z * ((d - a) - (b - e)), h[c] = kappa * ((a + d) - (b + e));
        }
        const Floats shear = ratio * gz[0] + gx[1], sxz = k.k15 * gx[0] + k.k35 * gz[1] + k.k55 * shear;
        const Floats sx[2] = {k.k11 * gx[0] + k.k13 * gz[1] + k.k15 * shear, sxz};
        const Floats sz[2] = {ratio * sxz, k.k13 * gx[0] + k.k33 * gz[1] + k.k35 * shear};
        UNROLL for (int c = 0; c < 2; c++) {
          const float *w = v + at + c * width;
          float *f = forces + at + c * width;
          Floats s = {0};
          if (damped) s = rate * ((FLOATS(w) + FLOATS(w + right)) + (FLOATS(w + down) + FLOATS(w + down + right)));
          const Floats p = on_x * sx[c] + on_z * sz[c], q = on_x * sx[c] - on_z * sz[c], even = s + h[c], odd = s - h[c];
          FLOATS(f) += even - p, FLOATS(f + right) += odd + q, FLOATS(f + down) += odd - q, FLOATS(f + down + right) += even + p;
        }
      }
    }
  }
}

INLINE void corner_forces(char *arena, const SweepPlan *plan, const Corner *corner, size_t lanes) {
  const CornerShape shape = shape_of(arena, corner, lanes);
  const size_t width = shape.width, size = shape.size;
  const int damped = plan->stage != CORRECT;
  float *u = AT(float, corner->state), *forces = AT(float, corner->work), *edge = forces + size, *filtered = edge + 4 * width;
  memset(forces, 0, size * sizeof *forces);
  corner_cells(arena, corner, corner->form, damped ? 1 : corner->stiffening, damped ? u : u + 2 * size, damped, lanes);
  if (corner->loss_form && damped) {
    relax(AT(Relaxation, plan->relaxation), filtered, u, u + size, u + 3 * size, size, size);
    corner_cells(arena, corner, corner->loss_form, 1, filtered, 0, lanes);
  }
  for (int axis = 0; axis < 2; axis++) {
    const Column *own = shape.column[axis], *other = shape.column[1 - axis];
    const size_t step = shape.step[axis], aside = shape.step[1 - axis];
    for (size_t n = own->cells; n > 0; n--) {
      for (size_t m = axis; m <= other->cells; m++) UNROLL for (int c = 0; c < 2; c++) {
        float *f = forces + n * step + m * aside + c * width;
        EACH(i, lanes) FLOATS(f - step + i) -= shape.rungs[axis][n].coupling[c] * FLOATS(f + i);
      }
    }
    for (size_t m = 0; m <= other->cells; m++) {
      const size_t next = m < other->cells ? m + 1 : m;
      for (int c = 0; c < 2; c++) {
        const float *f = forces + c * width, undo = axis && next > m ? shape.rungs[0][next].coupling[c] : 0;
        blend_lanes(edge + c * lanes, m >= axis, f + m * aside, undo, f + next * aside, lanes);
      }
      lift(AT(float, other->work) + m * other->node, AT(float, corner->values[1 - axis]), 2, other->modes, edge, lanes, (char *)edge);
    }
  }
}

INLINE void advance_corner(char *arena, const SweepPlan *plan, const Corner *corner, size_t lanes) {
  const CornerShape shape = shape_of(arena, corner, lanes);
  const size_t right = shape.step[0], down = shape.step[1], nx = shape.column[0]->cells, nz = shape.column[1]->cells, stage = plan->stage;
  float *u = AT(float, corner->state), *v = u + shape.size, *a = v + shape.size;
  float *forces = AT(float, corner->work), *edge = forces + shape.size, *change = stage == ACCELERATE ? a : forces;
  for (int axis = 0; axis < 2; axis++) {
    const Column *column = shape.column[axis];
    const float *x = AT(float, column->state) + (stage == ACCELERATE ? 2 * vector_length(column) : 0);
    for (size_t n = 0; n <= column->cells; n++) {
      project(edge, AT(float, corner->values[axis]), 2, column->modes, x + n * column->node, lanes, (char *)edge);
      for (size_t c = 0, k = n * shape.step[axis]; c < 2; c++, k += shape.width) {
        blend_lanes(change + k, 1, edge + c * lanes, stage == ACCELERATE ? 0 : -1, u + k, lanes);
        if (stage != ACCELERATE) EACH(i, lanes) FLOATS(change + k + i) = FLOATS(change + k + i) - FLOATS(v + k + i) - FLOATS(a + k + i);
      }
    }
  }
  for (size_t m = 1; m <= nz; m++) {
    const Rung z = shape.rungs[1][m];
    const float factor = stage == CORRECT ? -1.0f / 12 : -1;
    EACH(i, lanes) {
      Floats running[2];
      for (size_t n = 0; n <= nx; n++) UNROLL for (int c = 0; c < 2; c++) {
        const size_t k = m * down + n * right + c * shape.width + i;
        const Rung *x = shape.rungs[0] + n;
        const Floats inside = z.coupling[c] * FLOATS(change + k - down);
        if (n == 0) running[c] = FLOATS(change + k) + inside;
        else FLOATS(change + k) = (running[c] = factor * z.inverse_pivot[c] * x->inverse_pivot[c] * FLOATS(forces + k) - x->coupling[c] * running[c]) - inside;
      }
    }
  }
  if (stage != ACCELERATE)
    for (size_t k = 0; k < shape.size; k += shape.width)
      EACH(i, lanes) FLOATS(u + k + i) += FLOATS(v + k + i) += FLOATS(a + k + i) + FLOATS(change + k + i);
}
