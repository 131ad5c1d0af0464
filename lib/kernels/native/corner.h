/* The corner between two ladders. ../wasm/assembly/corner.ts has the same parts, with their equations. */
typedef struct {
  uint32_t columns[2], values[2], state, work;
  float k11, k13, k15, k33, k35, k55, kappa, ratio;
} Corner;

/* The numbers from one component to the next, from one node to the next along x and along z, and in a whole vector. */
typedef struct {
  const Column *column[2];
  size_t width, step[2], size;
} CornerShape;

INLINE CornerShape shape_of(char *arena, const Corner *corner, size_t lanes) {
  const Column *x = AT(Column, corner->columns[0]), *z = AT(Column, corner->columns[1]);
  const size_t width = lanes < 16 ? 16 : lanes, down = 2 * width * (x->cells + 1);
  return (CornerShape){{x, z}, width, {2 * width, down}, down * (z->cells + 1)};
}

INLINE void corner_forces(char *arena, const SweepPlan *plan, const Corner *corner, size_t lanes) {
  const CornerShape shape = shape_of(arena, corner, lanes);
  const Corner k = *corner;
  const size_t width = shape.width, right = shape.step[0], down = shape.step[1], nx = shape.column[0]->cells, nz = shape.column[1]->cells;
  const int damped = plan->stage != CORRECT;
  const float *v = AT(float, k.state) + shape.size, *x = damped ? v - shape.size : v + shape.size;
  float *forces = AT(float, k.work), *edge = forces + shape.size;
  memset(forces, 0, shape.size * sizeof *forces);
  for (size_t m = 0; m < nz; m++) {
    const float *fz = AT(float, shape.column[1]->factors) + m * lanes;
    const float slope_z = fz[0], root_z = 2 * fz[shape.column[1]->length], rate_z = fz[2 * shape.column[1]->length];
    for (size_t n = 0; n < nx; n++) {
      const float *fx = AT(float, shape.column[0]->factors) + n * lanes;
      const float slope_x = fx[0], root_x = 2 * fx[shape.column[0]->length], rate_x = fx[2 * shape.column[0]->length];
      const float on_x = slope_x * root_z, on_z = root_x * slope_z, kappa = k.kappa * (slope_x * slope_z) * (slope_x * slope_z);
      const float rate = (rate_x * root_z * root_z + rate_z * root_x * root_x) / 4;
      EACH(i, lanes) {
        const size_t at = m * down + n * right + i;
        Floats gx[2], gz[2], h[2];
        UNROLL for (int c = 0; c < 2; c++) {
          const float *p = x + at + c * width;
          const Floats a = FLOATS(p), b = FLOATS(p + right), e = FLOATS(p + down), d = FLOATS(p + down + right);
          gx[c] = on_x * ((d - a) + (b - e)), gz[c] = on_z * ((d - a) - (b - e)), h[c] = kappa * ((a + d) - (b + e));
        }
        const Floats shear = k.ratio * gz[0] + gx[1], sxz = k.k15 * gx[0] + k.k35 * gz[1] + k.k55 * shear;
        const Floats sx[2] = {k.k11 * gx[0] + k.k13 * gz[1] + k.k15 * shear, sxz};
        const Floats sz[2] = {k.ratio * sxz, k.k13 * gx[0] + k.k33 * gz[1] + k.k35 * shear};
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
  for (int axis = 0; axis < 2; axis++) {
    const Column *own = shape.column[axis], *other = shape.column[1 - axis];
    const size_t step = shape.step[axis], aside = shape.step[1 - axis];
    memset(edge, 0, 2 * other->stride * sizeof *edge);
    for (int c = 0; c < 2; c++) {
      const float *couplings = couplings_of(arena, own, c != axis), *undo = couplings_of(arena, other, c == axis);
      float *f = forces + c * width;
      for (size_t n = own->cells; n > 0; n--)
        for (size_t m = axis; m <= other->cells; m++)
          EACH(i, lanes) FLOATS(f + (n - 1) * step + m * aside + i) -= couplings[n] * FLOATS(f + n * step + m * aside + i);
      float *to = edge + c * other->stride;
      for (size_t m = axis; m <= other->cells; m++) {
        copy_lanes(to + m * lanes, f + m * aside, lanes);
        if (axis) for (size_t i = 0; i < lanes; i++) to[(m - 1) * lanes + i] += undo[m] * f[m * aside + i];
      }
    }
    gemm32(other->modes, other->stride, 2, AT(float, k.values[1 - axis]), 1, other->modes, edge, other->stride, AT(float, other->work),
           other->stride, 1, (char *)edge);
  }
}

INLINE void advance_corner(char *arena, const SweepPlan *plan, const Corner *corner, size_t lanes) {
  const CornerShape shape = shape_of(arena, corner, lanes);
  const size_t right = shape.step[0], down = shape.step[1], nx = shape.column[0]->cells, nz = shape.column[1]->cells, stage = plan->stage;
  float *u = AT(float, corner->state), *v = u + shape.size, *a = v + shape.size;
  float *forces = AT(float, corner->work), *edge = forces + shape.size, *change = stage == ACCELERATE ? a : forces;
  for (int axis = 0; axis < 2; axis++) {
    const Column *column = shape.column[axis];
    const size_t stride = column->stride;
    const float *x = AT(float, column->state) + (stage == ACCELERATE ? 2 * column->modes * stride : 0);
    gemm32(2, stride, column->modes, AT(float, corner->values[axis]), column->modes, 1, x, stride, edge, stride, 0, (char *)edge);
    for (size_t node = 0; node < 2 * (column->cells + 1); node++) {
      const float *from = edge + node % 2 * stride + node / 2 * lanes;
      for (size_t i = 0, k = node / 2 * shape.step[axis] + node % 2 * shape.width; i < lanes; i++, k++)
        change[k] = stage == ACCELERATE ? from[i] : from[i] - u[k] - v[k] - a[k];
    }
  }
  for (int c = 0; c < 2; c++) {
    const float *cx = couplings_of(arena, shape.column[0], c), *cz = couplings_of(arena, shape.column[1], 1 - c);
    for (size_t m = 1; m <= nz; m++) EACH(i, lanes) {
      const float scale = (stage == CORRECT ? -1.0f / 12 : -1) * cz[nz + 1 + m];
      size_t k = m * down + c * shape.width + i;
      Floats running = FLOATS(change + k) + cz[m] * FLOATS(change + k - down);
      for (size_t n = 1; n <= nx; n++) {
        k += right;
        running = scale * cx[nx + 1 + n] * FLOATS(forces + k) - cx[n] * running;
        FLOATS(change + k) = running - cz[m] * FLOATS(change + k - down);
      }
    }
  }
  if (stage != ACCELERATE)
    for (size_t k = 0; k < shape.size; k += shape.width)
      EACH(i, lanes) FLOATS(u + k + i) += FLOATS(v + k + i) += FLOATS(a + k + i) + FLOATS(change + k + i);
}
